package sheet_test

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"github.com/knapsack/knapsack/format/table/internal/sheet"
)

// FuzzWorkbook changes one part of a workbook, since a changed archive only fails its checksum.
// Whatever is read must be in order, and be the same after amending.
func FuzzWorkbook(f *testing.F) {
	books := []parts{
		workbook(grid("2|=-(A1+1)*SUM(A1:A3,2) → 0", "a|=SUM(Items[[#Data],[b]]) → 0")).withTable(`ref="A1:B1"`, "a", "b"),
		formatted(`[$-409]h:mm;"none"`, "0.5"),
		ods(`<table-row number-rows-repeated="2"><table-cell formula="of:=SUM([.A3:.A4])" value-type="time" time-value="PT1H"><p>1:00<s/></p></table-cell></table-row>`),
		saved(f, "excel-table.xlsx"),
	}
	for i, p := range books {
		for j, name := range slices.Sorted(maps.Keys(p)) {
			f.Add(uint8(i), uint8(j), p[name])
		}
	}
	f.Fuzz(func(t *testing.T, which, part uint8, text string) {
		p := books[int(which)%len(books)]
		book, err := sheet.Open(p.with(slices.Sorted(maps.Keys(p))[int(part)%len(p)], text).zip())
		if err != nil {
			return
		}
		s := book.Sheets[0]
		rows, err := s.Rows()
		if err != nil {
			return
		}
		for i, r := range rows {
			inOrder := slices.IsSortedFunc(r.Cells, func(a, b sheet.Cell) int { return int(a.Column - b.Column) })
			if len(r.Cells) == 0 || !inOrder || i > 0 && r.Number <= rows[i-1].Number {
				t.Fatalf("row %d is empty or out of order", r.Number)
			}
		}
		var out bytes.Buffer
		column, err := s.FreeColumn(0, 1, 1<<20)
		if err != nil || s.Amend(&out, column, answer) != nil {
			return
		}
		var others []sheet.Row
		marked := 0
		for _, r := range unzip(t, out.Bytes()).rows(t) {
			if r.At(column).Text != "" {
				marked++
			}
			r.Cells = slices.DeleteFunc(r.Cells, func(c sheet.Cell) bool { return int(c.Column) == column })
			if len(r.Cells) > 0 {
				others = append(others, r)
			}
		}
		equal(t, "marks", marked, len(answer))
		equal(t, "the other cells", describe(others), describe(rows))
	})
}
