// Package frame holds tables and problems that a program has in memory, so that
// format/table can apply its options to them without exporting a way to do so.
package frame

import (
	"io"

	"github.com/knapsack/knapsack/format"
)

// A Kind is what a cell holds.
type Kind uint8

// The kinds of cells.
const (
	// Missing is NaN, None and the like.
	Missing Kind = iota
	// Number is spelt with a decimal point and no grouping.
	Number
	// Text may spell a number in any style.
	Text
	// Truth is spelt True or False, and counts as 1 or 0 where it is added up.
	Truth
)

// A Cell is one row's entry in a column.
type Cell struct {
	Kind Kind
	Text string
}

// A Column is a header and a cell for each row.
type Column struct {
	Header string
	Cell   func(row int) Cell
	// IsIndex says that the cells label the rows, and so are their likeliest names.
	IsIndex bool
}

// A Frame is a table of which every row is an item. Messages count its rows from 1.
type Frame struct {
	Columns []Column
	Rows    int
}

// A Source is given to table.Read in place of a file. One of its first three fields is set.
type Source struct {
	io.Reader
	Frame *Frame
	// Lists is a problem that lacks only the rules of the options.
	Lists *format.Instance

	// Found is set by table.Read if the source is a table.
	Found *Found
}

// Found is what reading a table has decided.
type Found struct {
	// Value and Weight list the columns, from 0, that each amount is made from.
	Value, Weight []int
	// Headers has a name for each column.
	Headers []string
	// Rows returns the cells of some items, which must be in rising order.
	Rows func(items []int) ([][]Cell, error)
}
