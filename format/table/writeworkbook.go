package table

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/knapsack/knapsack/format/table/internal/sheet"
	"github.com/knapsack/knapsack/internal/decimal"
)

// amend writes the workbook of a sheet that holds the table, with the marks added.
func (t *reading) amend(w io.Writer, s *sheet.Sheet, counts *countTable, place markColumn) (err error) {
	var marks []sheet.Mark
	for r := range t.marked(counts, place, &err) {
		isStale := place.replaced > 0 && r.Hidden && r.At(place.index).Kind == sheet.Number // the row was an item before
		if r.marks != nil || isStale {
			texts := make([]string, max(counts.choices, place.replaced)) // an earlier answer's spare columns are cleared
			copy(texts, r.marks)
			marks = append(marks, sheet.Mark{Row: r.Number, Text: texts[0], Further: texts[1:], IsHeader: !r.isItem && r.marks != nil})
		}
	}
	if err != nil {
		return err
	}
	return s.Amend(w, place.index, marks)
}

// writeWorkbook writes the table as a new workbook. The marks are added as to
// any other, so that it records them as ours.
func (t *reading) writeWorkbook(w io.Writer, counts *countTable, place markColumn) error {
	if counts == nil {
		return t.writeCells(w)
	}
	var unmarked bytes.Buffer
	if err := t.writeCells(&unmarked); err != nil {
		return err
	}
	book, err := sheet.Open(unmarked.Bytes())
	if err != nil {
		return err
	}
	return t.amend(w, book.Sheets[0], counts, place)
}

// writeCells writes a new workbook with the table's own cells.
func (t *reading) writeCells(w io.Writer) error {
	book := excelize.NewFile()
	defer book.Close()
	out, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	for r := range t.marked(nil, markColumn{}, &err) {
		cells := make([]any, r.Width())
		for _, c := range r.Cells {
			if int(c.Column) < len(cells) {
				cells[c.Column] = t.storedForm(r, c)
			}
		}
		if err := out.SetRow(sheet.CellName(0, r.Number), cells); err != nil {
			return fmt.Errorf("row %d: %w", r.Number, err)
		}
	}
	if err = cmp.Or(err, out.Flush()); err != nil {
		return err
	}
	return book.Write(w)
}

// storedForm returns an amount as a number. Percentages and durations stay as they were written.
func (t *reading) storedForm(r markedRow, c sheet.Cell) any {
	amounts := t.column(int(c.Column))
	if amounts != nil && r.Number > t.header.Number && !amounts.isPercent() && amounts.unit != clock {
		parsed := readCell(c)
		if style := parsed.styles & amounts.styles; style != 0 {
			return typed(parsed.in(style).String())
		}
	}
	return typed(asText(c))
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
