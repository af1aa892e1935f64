package table

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"

	"github.com/knapsack/knapsack/format/table/internal/sheet"
)

func (t *reading) writeText(w io.Writer, separator rune, counts *countTable, place markColumn) (err error) {
	encoded := transform.NewWriter(w, encoding.ReplaceUnsupported(t.grid.encoding.NewEncoder()))
	out := csv.NewWriter(encoded)
	out.Comma, out.UseCRLF = separator, t.grid.crlf
	width := place.index
	if counts != nil {
		width += counts.choices
	}
	var fields []string
	written := 0
	for r := range t.marked(counts, place, &err) {
		for ; written < r.Number-1; written++ {
			_ = out.Write(make([]string, width)) // Error reports any failure
		}
		rowWidth := r.Width()
		if r.marks != nil && rowWidth <= place.index+place.replaced {
			rowWidth = 0 // an earlier answer's spare columns go
		}
		fields = append(fields[:0], make([]string, max(width, rowWidth))...)
		for _, c := range r.Cells {
			if int(c.Column) < len(fields) {
				fields[c.Column] = defused(asText(c))
			}
		}
		if r.marks != nil {
			clear(fields[place.index:min(len(fields), place.index+place.replaced)])
			copy(fields[place.index:], r.marks)
		}
		_ = out.Write(fields)
		written++
	}
	out.Flush()
	return errors.Join(err, out.Error(), encoded.Close())
}

// asText spells a cell with all of its digits, and a percentage as one.
func asText(c sheet.Cell) string {
	if c.Kind == sheet.Percent {
		return times(readCell(c).asPoint, 100).String() + "%"
	}
	return c.Text
}

// defused keeps a spreadsheet from running a cell of a text as a formula.
func defused(cell string) string {
	if text := strings.TrimSpace(cell); len(text) > 1 && strings.ContainsRune("=+-@", rune(text[0])) && parseCell(text).styles == 0 {
		return "'" + cell
	}
	return cell
}
