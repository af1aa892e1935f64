package table_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
	"github.com/knapsack/knapsack/format/table"
	"github.com/knapsack/knapsack/internal/frame"
)

// frameColumn makes a column of cells of one kind, of which the empty ones are missing.
func frameColumn(header string, kind frame.Kind, cells ...string) frame.Column {
	return frame.Column{Header: header, Cell: func(row int) frame.Cell {
		if cells[row] == "" {
			return frame.Cell{}
		}
		return frame.Cell{Kind: kind, Text: cells[row]}
	}}
}

func readOnly(source *frame.Source, opts table.Options) (in *table.Instance, err error) {
	for in, err = range table.Read(source, "frame", opts) {
		break
	}
	return in, err
}

func squadFrame() *frame.Source {
	return &frame.Source{Frame: &frame.Frame{Rows: 3, Columns: []frame.Column{
		frameColumn("Player", frame.Text, "Ann", "Bo", "Total"),
		frameColumn("2027", frame.Number, "1", "2", "3"),
		frameColumn("Rookie", frame.Truth, "True", "False", "True"),
		frameColumn("Team", frame.Text, "red", "", "red"),
	}}}
}

func TestEveryRowOfAFrameIsAnItem(t *testing.T) {
	in, err := readOnly(squadFrame(), table.Options{Value: "2027", Rules: "Rookie <= 1"})
	if err != nil {
		t.Fatal(err)
	}
	if want := []knapsack.Item{{Value: 1}, {Value: 2}, {Value: 3}}; !reflect.DeepEqual(in.Problem.Items, want) {
		t.Errorf("the items are %v", in.Problem.Items)
	}
	if got := in.Problem.Rules[0].Weights; !reflect.DeepEqual(got, []int64{1, 0, 1}) {
		t.Errorf("the truth values add up as %v", got)
	}
}

func TestFaultsInAFrame(t *testing.T) {
	for want, opts := range map[string]table.Options{
		`row 2, column "Team": the cell is missing`: {Value: "2027", Rules: "count per Team <= 1"},
		`there is no single column "B"`:             {Value: "B", Rules: "count <= 1"},
	} {
		if _, err := readOnly(squadFrame(), opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, not %s", err, want)
		}
	}
}

func TestASourceIsToldTheRowsOfItsFile(t *testing.T) {
	source := &frame.Source{Reader: strings.NewReader("Name,Value\nSection\na,$1.50\nb,$2\nTotal,$3.50\n")}
	if _, err := readOnly(source, table.Options{Options: format.Options{RulesFollow: true}}); err != nil {
		t.Fatal(err)
	}
	rows, err := source.Found.Rows([]int{1})
	if want := [][]frame.Cell{{{Kind: frame.Text, Text: "b"}, {Kind: frame.Number, Text: "2"}}}; err != nil || !reflect.DeepEqual(rows, want) {
		t.Errorf("the rows are %v, with the error %v", rows, err)
	}
}
