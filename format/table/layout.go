package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/knapsack/knapsack"
)

// headerRows is how far down the header may be.
const headerRows = 100

var errNoTable = errors.New("there is no table in it")

// A row is the cells of a line or a sheet's row. They may be overwritten by the next.
type row struct {
	number int
	cells  []string
	stored []bool // if not nil, which cells hold a number as a machine writes it
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return strings.TrimSpace(r.cells[column])
}

// width is the number of cells up to the last that holds something.
func (r row) width() int {
	n := len(r.cells)
	for n > 0 && r.cell(n-1) == "" {
		n--
	}
	return n
}

func (r row) isNumber(column int) bool { return parseCell(r.cell(column)).styles != 0 }

// usualWidth returns the number of cells that most rows have.
func usualWidth(rows []row) (width int) {
	counts := map[int]int{}
	for _, r := range rows {
		if counts[len(r.cells)]++; counts[len(r.cells)] >= counts[width] {
			width = len(r.cells)
		}
	}
	return width
}

// A layout says where the items are. Columns count from 0, and are -1 if absent.
type layout struct {
	header                       row // has no cells if there is none
	skipped                      int // rows before the first item, the header included
	value, weight, name          int
	quantity, required, excluded int
}

// describe names a column for people.
func (l *layout) describe(column int) string {
	if header := l.header.cell(column); header != "" {
		return fmt.Sprintf("%.40q", header)
	}
	return columnLetters(column)
}

// findLayout takes the first row that works as a header, given the top of a table.
func findLayout(top []row, opts Options) (layout, error) {
	positions := layout{}
	positions.ask(opts)
	if opts.Goal == knapsack.Exact && positions.value < 0 {
		if len(top) > 0 && top[0].width() == 1 && opts.Weight == "" {
			positions.weight = 0
		}
		positions.value = positions.weight
	}
	for i, r := range top {
		// Columns given by position need no header.
		if i == 0 && r.isNumber(positions.value) && r.isNumber(positions.weight) {
			return positions, nil
		}
		if l, ok := tryHeader(top, i, opts); ok {
			return l, nil
		}
	}
	return layout{}, unsure(top, opts)
}

// ask sets the columns that the options name, and reports whether all of those exist.
func (l *layout) ask(opts Options) (found bool) {
	found = true
	for column, wanted := range map[*int]string{
		&l.value: opts.Value, &l.weight: opts.Weight, &l.name: opts.Name,
		&l.quantity: opts.Quantity, &l.required: opts.Required, &l.excluded: opts.Excluded,
	} {
		*column = l.column(wanted)
		found = found && (wanted == "" || l.header.cell(*column) != "" || column == &l.name && *column >= 0)
	}
	return found
}

// column finds the column that an option names, or returns -1.
func (l *layout) column(wanted string) int {
	if wanted = strings.TrimSpace(wanted); wanted == "" {
		return -1
	}
	for _, same := range []func(header string) bool{
		func(header string) bool { return header == wanted },
		func(header string) bool { return strings.EqualFold(header, wanted) },
		func(header string) bool {
			words := wordsOf(header)
			return len(words) > 0 && slices.Equal(words, wordsOf(wanted)) && !strings.ContainsAny(wanted, "0123456789([")
		},
	} {
		if matches := l.columnsWhere(func(column int) bool { return same(l.header.cell(column)) }); len(matches) > 1 {
			return -1
		} else if len(matches) == 1 {
			return matches[0]
		}
	}
	if number, err := strconv.Atoi(wanted); err == nil {
		return max(number-1, -1)
	}
	for column := range 26 * 27 {
		if strings.EqualFold(columnLetters(column), wanted) {
			return column
		}
	}
	return -1
}

func (l *layout) columnsWhere(match func(column int) bool) (columns []int) {
	for column := range l.header.cells {
		if match(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// A guess is a row being tried as the header.
type guess struct {
	layout
	titles []title
	below  []row
}

func tryHeader(top []row, i int, opts Options) (layout, bool) {
	g := guess{layout: layout{header: top[i], skipped: i + 1}, below: top[i+1:]}
	// A single amount may have a column to itself, but not share a row with a title.
	alone := opts.Goal == knapsack.Exact && top[i].width() == 1 && len(g.below) > 0 && g.below[0].width() == 1
	if top[i].width() < 2 && !alone || !g.ask(opts) {
		return g.layout, false
	}
	// A number is a header only if it was asked for, as a year may be.
	if g.header.isNumber(g.value) && g.header.cell(g.value) != opts.Value || g.header.isNumber(g.weight) && g.header.cell(g.weight) != opts.Weight {
		return g.layout, false
	}
	for _, header := range g.header.cells {
		g.titles = append(g.titles, titleOf(header[:min(len(header), 200)]))
	}
	if !g.findAmounts() && (opts.Goal != knapsack.Exact && opts.Goal != knapsack.Cover || !g.findOneAmount()) {
		return g.layout, false
	}
	for column, m := range map[*int]meaning{&g.quantity: meansQuantity, &g.required: meansRequired, &g.excluded: meansExcluded} {
		// These change the question, so only a header that says nothing else counts.
		if found := g.columnsWhere(func(c int) bool { return g.titles[c] == title{m, true} && c != g.value && c != g.weight }); *column < 0 && found != nil {
			*column = found[0]
		}
	}
	if g.name < 0 {
		g.findName()
	}
	return g.layout, true
}

// hasNumbers reports whether a column has a number in some row under the header.
func (g *guess) hasNumbers(column int) bool {
	return slices.ContainsFunc(g.below, func(r row) bool { return r.isNumber(column) })
}

// candidates returns the unused columns of the first meaning that has any: those
// that say just that or, failing them, those that have the word and hold numbers.
func (g *guess) candidates(meanings ...meaning) []int {
	for _, m := range meanings {
		for _, exact := range []bool{true, false} {
			if found := g.columnsWhere(func(c int) bool {
				return c != g.value && c != g.weight && g.titles[c] == title{m, exact} && (exact || m >= meansName || g.hasNumbers(c))
			}); found != nil {
				return found
			}
		}
	}
	return nil
}

// findAmounts fills in the value and the weight, and reports whether it is sure of them.
func (g *guess) findAmounts() bool {
	values, weights, costs := g.candidates(meansValue), g.candidates(meansWeight), g.candidates(meansCost)
	switch {
	case g.value >= 0 && g.weight >= 0:
		return true
	case g.weight >= 0:
		if weights = []int{g.weight}; values == nil {
			values = g.candidates(meansCost, meansAmount)
		}
	case g.value >= 0 || values != nil:
		if g.value >= 0 {
			values = []int{g.value}
		}
		// With both a weight and a cost, either could be what is limited.
		if weights = append(weights, costs...); weights == nil {
			weights = append(g.candidates(meansSize), g.candidates(meansAmount)...)
		}
	default:
		values, weights = g.candidates(meansCost, meansAmount), g.candidates(meansWeight, meansSize)
	}
	if len(values) != 1 || len(weights) != 1 {
		return false
	}
	g.value, g.weight = values[0], weights[0]
	return true
}

// findOneAmount makes the only column of amounts both the value and the weight.
func (g *guess) findOneAmount() bool {
	found := []int{max(g.value, g.weight)}
	if found[0] < 0 {
		found = slices.Concat(g.candidates(meansValue), g.candidates(meansWeight), g.candidates(meansCost), g.candidates(meansAmount))
	}
	if len(found) == 0 {
		found = g.columnsWhere(func(c int) bool {
			return g.header.cell(c) != "" && !g.header.isNumber(c) && g.titles[c].meaning == meansNothing && len(g.below) > 0 && g.below[0].isNumber(c)
		})
	}
	if len(found) == 1 {
		g.value, g.weight = found[0], found[0]
	}
	return len(found) == 1
}

// findName takes a column called so, or else the first of text, or else one of identifiers.
func (g *guess) findName() {
	named := g.candidates(meansName)
	text := g.columnsWhere(func(c int) bool {
		return c != g.value && c != g.weight && c != g.required && c != g.excluded && c != g.quantity && slices.ContainsFunc(g.below[:min(len(g.below), 3)], func(r row) bool { return r.cell(c) != "" && !r.isNumber(c) })
	})
	if all := slices.Concat(named, text, g.candidates(meansID)); all != nil {
		g.name = all[0]
	}
}

// unsure lists the columns of the likeliest header.
func unsure(top []row, opts Options) error {
	width := 0
	for _, r := range top {
		width = max(width, r.width())
	}
	if width < 2 {
		return errNoTable
	}
	// The header is the first row that is nearly as full as any.
	header := top[slices.IndexFunc(top, func(r row) bool { return r.width() > max(1, width/2) })]
	l := layout{header: header}
	var columns []string
	for column := range min(header.width(), 40) {
		columns = append(columns, fmt.Sprintf("%d %.40q", column+1, header.cell(column)))
	}
	problem := "cannot tell which column is the value and which the weight"
	for _, wanted := range []string{opts.Value, opts.Weight, opts.Name, opts.Quantity, opts.Required, opts.Excluded} {
		if column := l.column(wanted); wanted != "" && (column < 0 || column >= width) {
			problem = fmt.Sprintf("there is no single column %q", wanted)
		}
	}
	return fmt.Errorf("%s; the columns are %s; choose by name or number with --value and --weight", problem, strings.Join(columns, ", "))
}
