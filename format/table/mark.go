package table

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format/table/internal/sheet"
)

// selected is the header of the column that an answer adds. If the table has
// a column of that name, it is "selected 2", and so on.
const selected = "selected"

// rankOpening follows that header in the column of a choice other than the best, as in "selected (rank 2)".
const rankOpening = " (rank "

func isMarkHeader(header string) bool {
	header, _, _ = strings.Cut(header, rankOpening)
	rest, found := strings.CutPrefix(strings.TrimSpace(header), selected)
	return found && strings.Trim(rest, " 0123456789") == ""
}

// markHeaders returns the headers of so many choices, given that of the best.
func markHeaders(best string, choices int) []string {
	headers := []string{best}
	for rank := 2; rank <= choices; rank++ {
		headers = append(headers, fmt.Sprintf("%s%s%d)", best, rankOpening, rank))
	}
	return headers
}

// A markColumn is where an answer's best choice goes. Any others follow to the right.
type markColumn struct {
	index  int
	header string
	// replaced is how many columns, from this one on, hold an earlier answer.
	replaced int
	note     string
}

// placeMarks chooses columns for so many choices in which no cell is lost: those of an earlier
// answer, or else free ones. Within the user's own workbook, those are the
// first free ones beside the table; otherwise they are to the right of everything.
func (t *reading) placeMarks(p knapsack.Problem, inWorkbook bool, choices int) (m markColumn, err error) {
	index, width := t.earlierMarks(p)
	if index != none && t.areFree(index+width, choices-width, inWorkbook) {
		m = markColumn{index: index, header: t.header.Text(index), replaced: width}
		m.note = fmt.Sprintf("column %s holds an earlier answer, which this one replaces in the output", t.describe(index))
		if width > 1 {
			m.note = fmt.Sprintf("the %d columns from %s hold an earlier answer, which this one replaces in the output", width, t.describe(index))
		}
	} else {
		m, err = t.freshMarks(inWorkbook, choices)
	}
	if err == nil && choices > 1 {
		err = sheet.CheckRoom(len(p.Items), m.index+choices)
	}
	return m, err
}

// freshMarks chooses free columns, and a header that the table does not have.
func (t *reading) freshMarks(inWorkbook bool, choices int) (markColumn, error) {
	m := markColumn{header: selected}
	isTaken := func(column int) bool {
		header, _, _ := strings.Cut(t.header.Text(column), rankOpening)
		return strings.EqualFold(header, m.header)
	}
	for number := 2; t.columnsWhere(isTaken) != nil; number++ {
		m.header = fmt.Sprint(selected, " ", number)
		m.note = fmt.Sprintf("the table has a column %q of its own, which is kept; the answer is in %q", selected, m.header)
	}
	var err error
	for r := range t.marked(nil, markColumn{}, &err) {
		if len(r.Cells) > 0 {
			m.index = max(m.index, r.Width(), lastFormula(r.Row)+1)
		}
	}
	tableEnd := 0
	for _, c := range t.columns {
		tableEnd = max(tableEnd, c.index+1)
	}
	if inWorkbook && err == nil {
		m.index, err = t.freeInSheet(max(tableEnd, t.name+1), choices)
	}
	return m, err
}

// freeInSheet returns the first of so many columns, not before from, that are free in the table's rows.
func (t *reading) freeInSheet(from, width int) (int, error) {
	var err error
	firstRow, lastRow := t.header.Number, t.header.Number
	for r := range t.marked(nil, markColumn{}, &err) {
		if r.isItem {
			firstRow = cmp.Or(firstRow, r.Number)
			lastRow = r.Number
		}
	}
	if err != nil {
		return 0, err
	}
	return t.grid.sheet.FreeColumns(from, width, firstRow, lastRow)
}

// areFree reports whether so many columns, from the given one on, can take marks.
func (t *reading) areFree(from, width int, inWorkbook bool) bool {
	if width <= 0 {
		return true
	}
	if inWorkbook {
		free, err := t.freeInSheet(from, width)
		return err == nil && free == from
	}
	var err error
	for r := range t.marked(nil, markColumn{}, &err) {
		if r.Width() > from {
			return false
		}
	}
	return err == nil
}

// lastFormula returns the column of a row's last formula, which may show nothing, or none.
func lastFormula(r sheet.Row) int {
	for _, c := range slices.Backward(r.Cells) {
		if c.Formula != 0 {
			return int(c.Column)
		}
	}
	return none
}

// earlierMarks returns the first column that an earlier answer was written to, or none, and how many it has.
//
// A workbook says so itself. A text cannot, and people keep
// their own choices in columns of the same name. There the columns count as
// ours only if they are the last, and no choice that weighs as little as the first is better:
// then they are an answer of ours, and can be had again.
func (t *reading) earlierMarks(p knapsack.Problem) (index, width int) {
	if t.grid.sheet != nil {
		index, ok := t.grid.sheet.OwnMarks()
		if !ok || t.usesAny(index, t.grid.sheet.OwnWidth()) {
			return none, 0
		}
		return index, t.grid.sheet.OwnWidth()
	}
	index, width = t.lastMarkHeaders()
	if index == none || t.usesAny(index, width) {
		return none, 0
	}
	items, counts, ok := t.countsIn(index, width)
	isTrivial := len(items) == 0 || len(items) == len(p.Items) && p.Quantities == nil
	if !ok || isTrivial && width == 1 || !isBestForItsWeight(p, items, counts) {
		return none, 0
	}
	return index, width
}

func (t *reading) usesAny(first, width int) bool {
	for column := first; column < first+width; column++ {
		if t.isUsed(column) {
			return true
		}
	}
	return false
}

// lastMarkHeaders returns the first of the columns that end the table with the headers of an answer, or none.
func (t *reading) lastMarkHeaders() (index, width int) {
	index = t.header.Width() - 1
	for index > 0 && strings.Contains(t.header.Text(index), rankOpening) {
		index--
	}
	if !isMarkHeader(t.header.Text(index)) {
		return none, 0
	}
	width = t.header.Width() - index
	for offset, header := range markHeaders(t.header.Text(index), width) {
		if t.header.Text(index+offset) != header {
			return none, 0
		}
	}
	return index, width
}

// countsIn returns the choice in the first of some columns, and whether they hold nothing but a count for each item.
func (t *reading) countsIn(index, width int) (items []int, counts []int64, ok bool) {
	var err error
	item := 0
	for r := range t.marked(nil, markColumn{}, &err) {
		for column := index; column < index+width; column++ {
			count, notCount := strconv.ParseInt(r.Text(column), 10, 64)
			switch {
			case r.isItem && notCount != nil:
				return nil, nil, false
			case !r.isItem && r.Number != t.header.Number && r.Text(column) != "":
				return nil, nil, false
			case r.isItem && count != 0 && column == index:
				items = append(items, item)
				counts = append(counts, count)
			}
		}
		if r.isItem {
			item++
		}
	}
	return items, counts, err == nil
}

func isBestForItsWeight(p knapsack.Problem, items []int, counts []int64) bool {
	p.Capacity, p.Tolerance = 0, 0
	for at, i := range items {
		p.Capacity += counts[at] * p.Items[i].Weight // Check finds any overflow
	}
	value, _, err := p.Check(items, counts)
	if err != nil {
		return false
	}
	const patience = time.Second // after which the column is left alone
	res, err := knapsack.Solve(context.Background(), p, knapsack.Options{Start: items, StartCounts: counts, TimeLimit: patience})
	return err == nil && res.Status == knapsack.Optimal && res.Value == value
}
