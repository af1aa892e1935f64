package table

import (
	"fmt"
	"math"
)

// sums are the two amounts of some rows, approximately and in both styles,
// since totals must be told apart before the style is known.
type sums struct {
	rows   int
	amount [2][2]float64 // by column, then style
}

func sumOf(cells [2]cell) sums {
	s := sums{rows: 1}
	for i, c := range cells {
		s.amount[i] = [2]float64{c.asPoint.Float(), c.asComma.Float()}
	}
	return s
}

func (s *sums) add(t sums, times float64) {
	s.rows += t.rows
	for i := range s.amount {
		s.amount[i][0] += times * t.amount[i][0]
		s.amount[i][1] += times * t.amount[i][1]
	}
}

// matches returns in how many columns a row holds these sums, to a relative tolerance.
func (s sums) matches(row sums, tolerance float64) (columns int) {
	for i := range s.amount {
		for style, sum := range s.amount[i] {
			if sum != 0 && math.Abs(sum-row.amount[i][style]) <= tolerance*math.Abs(sum) {
				columns++
				break
			}
		}
	}
	return columns
}

// A tally tells totals from items as the rows go by.
type tally struct {
	all, section sums // of the items so far, and of those since the last total
	copies       sums // of all copies of the items so far
	totals       int
	notes        []string
	skipped      int
}

// maxNotes limits the notes on skipped rows.
const maxNotes = 10

func (t *tally) notef(format string, args ...any) {
	if t.skipped++; t.skipped <= maxNotes {
		t.notes = append(t.notes, fmt.Sprintf(format, args...))
	} else if t.skipped == maxNotes+1 {
		t.notes = append(t.notes, "further such rows are not listed")
	}
}

// isTotal decides a row. A label alone is not enough, since an item may be
// called "Total station"; nor are the sums alone, unless chance cannot explain them.
func (t *tally) isTotal(r row, l *layout, cells [2]cell, quantity int64, last bool) bool {
	var labelled, exact bool
	for column := range r.cells {
		if column != l.value && column != l.weight && (column <= max(l.name, 1) || r.cell(l.name) == "") {
			total, only := labelOf(r.cell(column))
			labelled, exact = labelled || total, exact || only
		}
	}
	own := sumOf(cells)
	const shownRounded, computed = 2e-3, 1e-9
	total := false
	switch complete := cells[0].styles != 0 && cells[1].styles != 0; {
	case labelled:
		matches := max(t.all.matches(own, shownRounded), t.section.matches(own, shownRounded), t.copies.matches(own, shownRounded))
		total = exact && (matches > 0 || !complete || last || t.all.rows == 0) || matches == 2 || matches == 1 && t.all.rows > 1 && (last || !complete)
		if !total {
			t.notef("row %d is labelled like a total but does not add up, so it was kept as an item", r.number)
		}
	case last && t.all.rows > 1 && t.all.matches(own, computed) == 2:
		nameless := l.name >= 0 && r.cell(l.name) == ""
		if total = nameless || t.all.rows > 3 && own.amount[0] != own.amount[1]; !total {
			t.notef("row %d is the sum of the rows above it, but was kept as an item; label it Total if it is none", r.number)
		}
	}
	if total {
		t.notef("skipped row %d, which is a total", r.number)
		t.section, t.totals = sums{}, t.totals+1
	} else {
		t.all.add(own, 1)
		t.section.add(own, 1)
		t.copies.add(own, float64(quantity))
		if last && t.totals > 0 {
			t.notef("row %d comes after the last total, and was kept as an item", r.number)
		}
	}
	return total
}
