package page

import (
	"errors"
	"reflect"
	"slices"
	"strings"

	"github.com/knapsack/knapsack/format/table"
	"github.com/knapsack/knapsack/internal/answer"
	"github.com/knapsack/knapsack/internal/preview"
)

// A Table is how the file was read for a question.
type Table struct {
	// Cells is nil if the page has them already.
	Cells   *Cells           `json:"cells,omitempty"`
	Columns []preview.Column `json:"columns,omitempty"`
	Roles   preview.Roles    `json:"roles"`
	Header  int              `json:"header"`          // its position, or -1
	Items   []int            `json:"items,omitempty"` // the position of each
	IsTable bool             `json:"isTable"`
	Sheets  []string         `json:"sheets,omitempty"`
	Sheet   string           `json:"sheet"`
	// If a note is an error, no answer follows and there is no command.
	Notes   []Note `json:"notes,omitempty"`
	Command string `json:"command"`
}

// Cells are all the rows of a table, by position, each with a text for each column.
type Cells struct {
	Numbers []int      `json:"numbers,omitempty"`
	Rows    [][]string `json:"rows,omitempty"`
}

// A file is the one that the page has open.
type file struct {
	preview.File

	sheets []string
	// last is the latest reading, which a change of required rows or of runners-up can use again.
	last *reading
	// shown is the reading that the page has, with its cells.
	shown *reading
}

// A reading is what a file comes to under some fields.
type reading struct {
	fields  Reading
	input   answer.Input
	ruleIDs []int
	table   preview.Table
	// One of these is nil.
	instance *table.Instance
	err      error
}

func (f *file) read(fields Reading) *reading {
	if f.last != nil && reflect.DeepEqual(f.last.fields, fields) {
		return f.last
	}
	if f.last == nil {
		f.sheets = preview.Sheets(&f.File)
	}
	r := &reading{fields: fields}
	f.last = r
	r.input, r.ruleIDs = fields.input()
	r.instance, r.err = onlyInstance(r.input.Read(f.NewReader(), f.Name))
	if r.err == nil {
		r.table = preview.Of(r.instance)
		return r
	}
	opts := r.input.Options
	opts.Rules = strings.Join(r.ruleTexts(), "\n")
	r.table = preview.Guess(&f.File, opts)
	return r
}

func onlyInstance(instances answer.Instances) (only *table.Instance, err error) {
	for in, err := range instances {
		if err != nil {
			return nil, err
		}
		if only != nil {
			return nil, errors.New("the file holds several problems, and this page takes one; the knapsack command solves them all")
		}
		only = in
	}
	if only == nil {
		return nil, errors.New("there is no problem in the file")
	}
	return only, nil
}

func (r *reading) ruleTexts() (texts []string) {
	for _, written := range r.input.Rules {
		texts = append(texts, written.Text)
	}
	return texts
}

// ruleID returns the ID of the page's rule that made one of the problem's, or 0 if none did.
func (r *reading) ruleID(index int) int {
	written, _ := slices.BinarySearch(r.table.RuleEnds, index+1)
	if !r.table.IsTable {
		written = index - (len(r.instance.Problem.Rules) - len(r.ruleIDs)) // each makes one, after the file's own
	}
	if written < 0 || written >= len(r.ruleIDs) {
		return 0
	}
	return r.ruleIDs[written]
}

// pose returns the instance with the question's rows required and excluded, and the
// input that says so. A row that is no item is passed over. The reading is left as it is.
func (r *reading) pose(q Question) (*table.Instance, answer.Input) {
	in, input := new(*r.instance), r.input
	in.Instance = new(*in.Instance)
	add := func(items []int, positions []int) (all []int, names []string) {
		all = slices.Clip(items)
		for _, position := range positions {
			if item, isItem := slices.BinarySearch(r.table.Items, position); isItem {
				all = append(all, item)
				names = append(names, flagName(in.Instance, item))
			}
		}
		return all, names
	}
	in.Problem.Required, input.Require = add(in.Problem.Required, q.Require)
	in.Problem.Excluded, input.Exclude = add(in.Problem.Excluded, q.Exclude)
	return in, input
}

// describe returns the reading for the page, without a command. It has the cells if they have changed.
func (f *file) describe(r *reading) *Table {
	t := &Table{
		Columns: r.table.Columns, Roles: r.table.Roles, Header: r.table.Header, Items: r.table.Items,
		IsTable: r.table.IsTable, Sheets: f.sheets, Sheet: r.table.Sheet, Notes: r.notes(),
	}
	before := f.shown
	f.shown = r
	if before == r || before != nil && before.table.IsTable && r.table.IsTable && before.table.Source == r.table.Source {
		return t
	}
	t.Cells = new(Cells)
	if r.table.Rows == nil {
		return t
	}
	for number, cells := range r.table.Rows {
		t.Cells.Numbers = append(t.Cells.Numbers, number)
		t.Cells.Rows = append(t.Cells.Rows, cells)
	}
	return t
}

func (r *reading) notes() (notes []Note) {
	p := placer{columns: r.table.Columns, rules: r.ruleTexts(), ruleIDs: r.ruleIDs}
	if r.table.HasMoreColumns {
		notes = append(notes, Note{Text: "the table has more columns than are shown here; the download keeps them all"})
	}
	if r.err != nil {
		return append(notes, p.fault(r.err))
	}
	messages := r.instance.Notes
	if r.table.IsTable {
		messages = messages[1:] // the first says which columns were taken, which the page shows
	}
	for _, message := range messages {
		if !strings.HasPrefix(message, "read the sheet ") { // so does the menu of sheets
			notes = append(notes, p.note(message))
		}
	}
	return notes
}
