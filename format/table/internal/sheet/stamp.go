package sheet

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
)

// Amend stamps a sheet with two hidden defined names. Spreadsheet programs keep such names,
// and move them along when columns are inserted. One refers to the columns of marks, and ends in
// a checksum of them. The other refers to the column of labels, which best tells the rows apart.
//
// The checksum adds up a hash of each mark with its row's label. So it stays the same when rows
// are sorted or added or amounts change, and differs when someone moves a 1 to another item.
const (
	marksName  = "knapsack_marks_"
	labelsName = "knapsack_labels"
)

// OwnMarks returns the first column that an earlier Amend wrote, if all that its columns hold is still as written.
func (s *Sheet) OwnMarks() (column int, ok bool) {
	if s.book.xlsx == nil {
		return 0, false
	}
	column, last, stamp := s.stampedColumns(marksName)
	if column < 0 {
		return 0, false
	}
	rows, err := s.Rows()
	if err != nil {
		return 0, false
	}
	labels, _, _ := s.stampedColumns(labelsName)
	var sum checksum
	for _, r := range rows {
		sum.addRow(r, column, last, labels)
	}
	if !strings.EqualFold(stamp, marksName+sum.String()) {
		return 0, false
	}
	return column, true
}

// OwnWidth returns how many columns the marks have that [Sheet.OwnMarks] found.
func (s *Sheet) OwnWidth() int {
	first, last, _ := s.stampedColumns(marksName)
	return last - first + 1
}

// stampedColumns returns the sheet's defined name that has a prefix, and its columns or else -1.
func (s *Sheet) stampedColumns(prefix string) (first, last int, name string) {
	for _, n := range s.book.xlsx.names {
		if n.sheet != s.position || !strings.HasPrefix(n.name, prefix) {
			continue
		}
		_, cells := cutSheet(n.formula)
		if a, ok := parseArea(cells); ok {
			return a.left, a.right, n.name
		}
	}
	return -1, -1, ""
}

type checksum uint64

func (c *checksum) addRow(r Row, first, last, labels int) {
	for _, cell := range cellsIn(r, first, last) {
		c.add(cell, r.At(labels), int(cell.Column)-first)
	}
}

// add takes in a mark that is so many columns right of the first.
func (c *checksum) add(mark, label Cell, offset int) {
	switch {
	case mark.Formula != 0:
		mark.Text = "=" // its result may change
		label = Cell{}
	case mark.Text == "":
		return
	case !isDigits(mark.Text) || label.Formula != 0:
		label = Cell{}
	}
	// Programs differ in how they save line breaks.
	hash := sha256.Sum256([]byte(mark.Text + "\x00" + strings.Join(strings.Fields(label.Text), " ")))
	*c += checksum(binary.BigEndian.Uint64(hash[:])) * checksum(2*offset+1)
}

func (c checksum) String() string { return fmt.Sprintf("%016x", uint64(c)) }

// labelColumn returns the column with the most different typed texts beside the first marks, or -1.
func (a *amendment) labelColumn() int {
	const sample = 100 // rows
	distinct := map[int]int{}
	seen := map[Cell]bool{}
	best := -1
	for _, m := range a.marks[:min(sample, len(a.marks))] {
		if m.IsHeader {
			continue
		}
		for _, r := range a.content.rowsIn(m.Row, m.Row) {
			for _, cell := range cellsIn(r, 0, a.column-1) {
				if cell.Kind != Typed || cell.Formula != 0 || seen[cell] {
					continue
				}
				seen[cell] = true
				column := int(cell.Column)
				distinct[column]++
				if distinct[column] > distinct[best] {
					best = column
				}
			}
		}
	}
	return best
}

// stamp returns the markup of the defined names for the sheet as it will be.
func (a *amendment) stamp(e *editor) string {
	labels := a.labelColumn()
	var sum checksum
	for _, m := range a.marks {
		label := a.content.at(labels, m.Row)
		for offset := range 1 + len(m.Further) {
			sum.add(Cell{Text: m.text(offset)}, label, offset)
		}
	}
	for _, r := range a.content.rows {
		if a.markAt(r.Number) == nil {
			sum.addRow(r, a.column, a.last, labels)
		}
	}
	define := func(name string, first, last int) string {
		whole := onSheet(a.Name, "$"+Letters(first)+":$"+Letters(last))
		return e.element("definedName", escapeXML(whole), "name", name, "localSheetId", strconv.Itoa(a.position), "hidden", "1")
	}
	if labels < 0 {
		return define(marksName+sum.String(), a.column, a.last)
	}
	return define(labelsName, labels, labels) + define(marksName+sum.String(), a.column, a.last)
}

// A namesEditor puts the stamp into the workbook's main part, in place of an older one.
type namesEditor struct {
	*amendment
	pastSheets bool
	stamped    bool
}

func (n *namesEditor) change(e *editor) {
	// The names come after these elements, and before all others.
	comesBefore := !n.pastSheets || e.name.Local == "functionGroups" || e.name.Local == "externalReferences"
	comesAfter := e.isStart && e.depth() == 2 && !comesBefore && e.name.Local != "definedNames"
	if !n.stamped && len(n.book.xlsx.names) == 0 && (comesAfter || e.ends("workbook", 1)) {
		e.write(e.element("definedNames", n.stamp(e)))
		n.stamped = true
	}
	switch {
	case e.ends("sheets", 2):
		n.pastSheets = true
		e.keep()
	case e.starts("definedNames", 2) && n.stamped:
		e.skip() // it is empty and out of place
	case e.starts("definedNames", 2):
		e.keepWith()
	case e.starts("definedName", 3) && e.count("localSheetId", -1) == n.position:
		n.changeName(e)
	case e.ends("definedNames", 2):
		e.write(n.stamp(e))
		e.keep()
		n.stamped = true
	case e.starts("calcPr", 2):
		// Excel calculates anew what an older version calculated, and so updates formulas that use the marks.
		e.keepWith("calcId", "0")
	default:
		e.keep()
	}
}

// changeName drops an older stamp, and widens the name that Excel keeps for an autofilter.
func (n *namesEditor) changeName(e *editor) {
	name := e.attr("name")
	switch {
	case strings.HasPrefix(name, marksName) || name == labelsName:
		e.skip()
	case name == "_xlnm._FilterDatabase" && n.growFilter:
		filter := n.content.autoFilter
		filter.right = n.last
		e.keepWith()
		e.skip()
		if e.err == nil {
			e.write(escapeXML(onSheet(n.Name, filter.absolute())))
			e.keep()
		}
	default:
		e.keep()
	}
}
