package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
	"github.com/knapsack/knapsack/internal/decimal"
)

// selected is the header of the column that an answer adds.
const selected = "selected"

// WriteResult writes the rows and columns that the instance was read from, as
// [CSV] or [XLSX], with a column "selected" that says how many of each item were
// chosen. A text keeps its separator and encoding, and a workbook everything. An
// instance that was no table is written as one of names, values and weights.
//
// Text that a spreadsheet would take for a formula stays text. In CSV that takes
// an apostrophe before it.
func (in *Instance) WriteResult(w io.Writer, kind format.Format, res knapsack.Result) error {
	counts := make([]int64, len(in.Problem.Items))
	for at, index := range res.Items {
		if index < 0 || index >= len(counts) {
			return fmt.Errorf("the result has item %d, which the instance lacks", index)
		}
		counts[index] = res.Count(at)
	}
	o := in.origin
	if o == nil {
		o = tabulate(in.Instance)
	}
	return o.write(w, kind, counts)
}

// Write writes an instance's items as a table of names, values and weights, as
// [CSV], [TSV] or [XLSX]. A table has no place for the capacity or the goal.
func Write(w io.Writer, kind format.Format, in *format.Instance) error {
	return tabulate(in).write(w, kind, nil)
}

func tabulate(in *format.Instance) *origin {
	header := []string{"name", "value", "weight"}
	if in.ItemNames == nil {
		header[0] = "id"
	}
	extras := extraColumns(in.Problem)
	for _, c := range extras {
		header = append(header, c.header)
	}
	o := &origin{encoding: unicode.UTF8, separator: ',', dense: true, isItem: slices.Repeat([]bool{true}, len(in.Problem.Items))}
	o.layout = layout{header: row{cells: header}, skipped: 1, value: 1, weight: 2}
	o.amounts = [2]column{{index: o.value, styles: point}, {index: o.weight, styles: point}}
	if slices.ContainsFunc(in.ItemNames, func(name string) bool { return len(name) != len([]rune(name)) }) {
		o.encoding = unicode.UTF8BOM // Excel takes anything else for a local code page
	}
	o.rows = func(yield func(row, error) bool) {
		more := yield(o.header, nil)
		for i := 0; more && i < len(in.Problem.Items); i++ {
			name, item := strconv.Itoa(i), in.Problem.Items[i]
			if in.ItemNames != nil {
				name = in.ItemNames[i]
			}
			cells := []string{name, unambiguous(in.FormatValue(item.Value)), unambiguous(in.FormatWeight(item.Weight))}
			for _, c := range extras {
				cells = append(cells, c.cell(i))
			}
			more = yield(row{cells: cells}, nil)
		}
	}
	return o
}

// unambiguous writes 1.125 as 1.1250, which nobody takes for a thousand and more.
func unambiguous(number string) string {
	if parseCell(number).ambiguous() {
		return number + "0"
	}
	return number
}

// A marked row has what goes in the added column, if anything does.
type marked struct {
	row
	item bool
	mark string
}

// marks yields every row, numbered as it is to be written.
func (o *origin) marks(counts []int64, err *error) iter.Seq[marked] {
	return func(yield func(marked) bool) {
		position, item := 0, 0
		for r, rowErr := range o.rows {
			m := marked{row: r, item: position >= o.skipped && position-o.skipped < len(o.isItem) && o.isItem[position-o.skipped]}
			if position++; o.dense {
				m.number = position
			}
			if m.item && counts != nil {
				m.mark, item = strconv.FormatInt(counts[item], 10), item+1
			} else if position == o.skipped && counts != nil {
				m.mark = selected
			}
			if *err = rowErr; rowErr != nil || !yield(m) {
				return
			}
		}
	}
}

// markColumn is the first free column, or that of an earlier answer.
func (o *origin) markColumn() (column int) {
	last := o.header.width() - 1
	answered := o.header.cell(last) == selected && last != o.value && last != o.weight
	var err error // writing the rows will report it
	for m := range o.marks(nil, &err) {
		// A workbook's row also has the cells of formulas that show nothing.
		if column = max(column, m.width()); o.workbook != nil {
			column = max(column, len(m.cells))
		}
		if _, notCount := strconv.ParseUint(m.cell(last), 10, 63); m.item && notCount != nil {
			answered = false
		}
	}
	if answered && last == column-1 {
		return last
	}
	return column
}

func (o *origin) write(w io.Writer, kind format.Format, counts []int64) error {
	switch {
	case kind == CSV && o.workbook != nil:
		return withWorkbook(o.workbook, func(book *excelize.File) error {
			shown, err := book.GetRows(o.sheet)
			return cmp.Or(err, o.writeText(w, o.separator, counts, shown))
		})
	case kind == CSV:
		return o.writeText(w, o.separator, counts, nil)
	case kind == TSV:
		return o.writeText(w, '\t', counts, nil)
	case kind == XLSX && o.workbook != nil:
		return withWorkbook(o.workbook, func(book *excelize.File) error { return o.amendWorkbook(w, book, counts) })
	case kind == XLSX:
		return o.writeWorkbook(w, counts)
	}
	return fmt.Errorf("a table cannot be written as %q", kind)
}

// writeText takes cells other than amounts from shown, if that is not nil, so
// that a workbook's dates are not written as the numbers it stores.
func (o *origin) writeText(w io.Writer, separator rune, counts []int64, shown [][]string) (err error) {
	encoded := transform.NewWriter(w, encoding.ReplaceUnsupported(o.encoding.NewEncoder()))
	out := csv.NewWriter(encoded)
	out.Comma, out.UseCRLF = separator, o.crlf
	column, written := o.markColumn(), 0
	cells := make([]string, column+1)
	if counts == nil {
		cells = cells[:column]
	}
	for m := range o.marks(counts, &err) {
		clear(cells)
		for ; written < m.number-1; written++ {
			_ = out.Write(cells) // Error reports any failure
		}
		copy(cells[:column], m.cells)
		for i, cell := range cells {
			if m.number <= len(shown) && i < min(column, len(shown[m.number-1])) && i != o.value && i != o.weight {
				cell = shown[m.number-1][i]
			}
			cells[i] = defused(cell)
		}
		if counts != nil {
			cells[column] = m.mark
		}
		_ = out.Write(cells)
		written++
	}
	out.Flush()
	return errors.Join(err, out.Error(), encoded.Close())
}

// defused keeps a spreadsheet from running a cell of a text as a formula.
func defused(cell string) string {
	if text := strings.TrimSpace(cell); len(text) > 1 && strings.ContainsRune("=+-@", rune(text[0])) && parseCell(text).styles == 0 {
		return "'" + cell
	}
	return cell
}

func (o *origin) amendWorkbook(w io.Writer, book *excelize.File, counts []int64) (err error) {
	column := o.markColumn()
	for m := range o.marks(counts, &err) {
		if m.mark == "" {
			continue
		}
		name := cellName(column, m.number)
		if err := book.SetCellValue(o.sheet, name, typed(m.mark)); err != nil {
			return err
		}
		if !m.item { // the header looks like its neighbour
			style, err := book.GetCellStyle(o.sheet, cellName(column-1, m.number))
			if err = cmp.Or(err, book.SetCellStyle(o.sheet, name, name, style)); err != nil {
				return err
			}
		}
	}
	return cmp.Or(err, book.Write(w))
}

func (o *origin) writeWorkbook(w io.Writer, counts []int64) error {
	book := excelize.NewFile()
	defer book.Close()
	sheet, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	column := o.markColumn()
	for m := range o.marks(counts, &err) {
		cells := make([]any, column+1)
		for i, cell := range m.cells[:min(column, len(m.cells))] {
			cells[i] = typed(cell)
		}
		for _, c := range o.amounts {
			if parsed := c.parse(m.row); parsed.styles&c.styles != 0 && m.number > o.header.number && m.mark != selected {
				cells[c.index] = typed(parsed.in(parsed.styles & c.styles).String())
			}
		}
		cells[column] = typed(m.mark)
		if err := sheet.SetRow(cellName(0, m.number), cells); err != nil {
			return fmt.Errorf("row %d: %w", m.number, err)
		}
	}
	if err = cmp.Or(err, sheet.Flush()); err != nil {
		return err
	}
	return book.Write(w)
}

// typed returns a number if a cell can hold the text as one without changing
// it, as it would 007 or a sixteenth digit. A string is never taken for a formula.
func typed(text string) any {
	if text == "" {
		return nil
	}
	if n, err := decimal.Parse(text); err == nil && n.String() == text && max(n.Digits, -n.Digits) < 1e15 {
		number, _ := strconv.ParseFloat(text, 64)
		return number
	}
	return text
}
