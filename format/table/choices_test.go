package table_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format/table"
)

// withChoices solves a workbook for so many choices, and returns it marked.
func withChoices(t *testing.T, book *excelize.File, best int) *excelize.File {
	t.Helper()
	saved, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	var opts table.Options
	opts.Capacity = "5"
	var marked bytes.Buffer
	for in, err := range table.Read(saved, "book.xlsx", opts) {
		if err != nil {
			t.Fatal(err)
		}
		res, err := knapsack.Solve(t.Context(), in.Problem, knapsack.Options{Best: best})
		if err != nil {
			t.Fatal(err)
		}
		if err := in.WriteResult(&marked, table.XLSX, res); err != nil {
			t.Fatal(err)
		}
	}
	book, err = excelize.OpenReader(&marked)
	if err != nil {
		t.Fatal(err)
	}
	return book
}

func threeItems(t *testing.T) *excelize.File {
	t.Helper()
	book := excelize.NewFile()
	for i, row := range [][]any{{"name", "value", "weight"}, {"A", 3, 2}, {"B", 4, 3}, {"C", 6, 4}} {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	return book
}

func TestATableGrowsToHoldEveryChoice(t *testing.T) {
	book := threeItems(t)
	if err := book.AddTable("Sheet1", &excelize.Table{Range: "A1:C4"}); err != nil {
		t.Fatal(err)
	}
	for _, step := range []struct {
		best    int
		area    string
		lastRow []string
	}{
		{2, "A1:E4", []string{"C", "6", "4", "0", "1"}},
		{4, "A1:G4", []string{"C", "6", "4", "0", "1", "0", "0"}},
		{1, "A1:G4", []string{"C", "6", "4", "0"}},
		{3, "A1:G4", []string{"C", "6", "4", "0", "1", "0"}},
	} {
		book = withChoices(t, book, step.best)
		tables, _ := book.GetTables("Sheet1")
		rows, _ := book.GetRows("Sheet1")
		if tables[0].Range != step.area || !slices.Equal(rows[3], step.lastRow) || rows[0][4] != "selected (rank 2)" {
			t.Fatalf("best %d: the table is %s, and the rows are %q", step.best, tables[0].Range, rows)
		}
	}
}

func TestChoicesReplaceNoCellOfTheUser(t *testing.T) {
	book := withChoices(t, threeItems(t), 2)
	if err := book.SetCellValue("Sheet1", "F3", "mine"); err != nil {
		t.Fatal(err)
	}
	rows, _ := withChoices(t, book, 3).GetRows("Sheet1")
	if want := []string{"B", "4", "3", "1", "0", "mine", "1", "0", "1"}; !slices.Equal(rows[2], want) {
		t.Errorf("got %q, want %q", rows[2], want)
	}
}
