package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/knapsack/knapsack/format"
	"github.com/knapsack/knapsack/format/table/internal/sheet"
)

// A remark is what a note says of one row, and of several. The zero remark says nothing.
type remark struct{ one, many string }

// The reasons to skip a row.
var (
	skippedHeader   = remark{"skipped row %s, which repeats the header", "skipped rows %s, which repeat the header"}
	skippedTotal    = remark{"skipped row %s, which is a total", "skipped rows %s, which are totals"}
	skippedHeading  = remark{"skipped row %s, which has neither a value nor a weight", "skipped rows %s, which have neither a value nor a weight"}
	skippedCapacity = remark{"skipped row %s, which states a budget", "skipped rows %s, which state a budget"}
	skippedLimits   = remark{"skipped row %s, which states limits; only rules apply them", "skipped rows %s, which state limits; only rules apply them"}
	skippedFooter   = remark{"skipped row %s, which is under the table and no whole item", "skipped rows %s, which are under the table and no whole items"}
	skippedFiller   = remark{"skipped row %s, which holds only formulas that give nothing", "skipped rows %s, which hold only formulas that give nothing"}
	skippedSide     = remark{"skipped row %s, which is on the ledger's other side", "skipped rows %s, which are on the ledger's other side"}
	skippedUnits    = remark{one: "skipped row %s, which gives the units"}
	skippedHidden   = remark{"skipped row %s, which is hidden", "skipped rows %s, which are hidden"}
)

// The doubts about a row that is kept.
var (
	keptDespiteLabel = remark{
		"row %s is labelled like a total but does not add up, so it was kept as an item",
		"rows %s are labelled like totals but do not add up, so they were kept as items",
	}
	// These are only ever said of the last row.
	keptDespiteSums = remark{one: "row %s is the sum of the rows above it, but was kept as an item; label it Total if it is none"}
	keptWithoutName = remark{one: "row %s, the last, is the only one with no name, but was kept as an item; label it Total if it is none"}
	keptAfterTotal  = remark{one: "row %s comes after the last total, and was kept as an item"}
)

// rowNumbers only names the rows.
var rowNumbers = remark{"row %s", "rows %s"}

// A rowList is the numbers of some rows, for a note.
type rowList struct {
	first []int
	count int
}

func (l *rowList) add(number int) {
	const listed = 8
	l.count++
	if len(l.first) < listed {
		l.first = append(l.first, number)
	}
}

// saying returns a note that makes the remark about the rows.
func (l *rowList) saying(r remark) string {
	var numbers []string
	for _, number := range l.first {
		numbers = append(numbers, strconv.Itoa(number))
	}
	if l.count == 1 {
		return fmt.Sprintf(r.one, numbers[0])
	}
	if more := l.count - len(l.first); more > 0 {
		numbers = append(numbers, fmt.Sprint(more, " more"))
	}
	last := len(numbers) - 1
	return fmt.Sprintf(r.many, strings.Join(numbers[:last], ", ")+" and "+numbers[last])
}

// A rowSorter tells items from other rows, from the top down.
type rowSorter struct {
	*reading
	tally tally
	// lastAmount and lastWhole are the positions of the last row that could be an
	// item by having any amount, and by having all.
	lastAmount, lastWhole int
	// isApart says that a blank row or a total has come since the last item.
	isApart bool

	remarks []remark // in the order in which they first came up
	rows    map[remark]*rowList
}

// sortedRows is what telling the items from other rows adds to a reading.
type sortedRows struct {
	columns []*column
	isItem  []bool
	stated  []statedCapacity
	hidden  rowList
	notes   notes
}

// sortRows goes as far as the first fault, and leaves the reading as it is.
func (t *reading) sortRows() (_ sortedRows, err error) {
	own := &reading{opts: t.opts, layout: t.layout}
	own.openColumns()
	if len(own.columns) == 0 {
		err = own.findBareRows()
	} else {
		err = own.findItemRows()
	}
	return sortedRows{own.columns, own.isItem, own.stated, own.hidden, own.notes}, err
}

// findItemRows sets isItem, and shows each column the cells of the items.
func (t *reading) findItemRows() (err error) {
	s := rowSorter{reading: t, rows: map[remark]*rowList{}}
	if err := s.findEnd(); err != nil {
		return err
	}
	previous := t.header.Number
	for position, r := range t.body(&err) {
		isBlank := r.Width() == 0 && !t.grid.isDense && !t.isUncalculated(r)
		s.isApart = s.isApart || isBlank || r.Number > previous+1
		previous = r.Number
		isItem := false
		if !isBlank {
			isItem, err = s.sort(position, r)
		}
		if err != nil {
			return err
		}
		t.isItem = append(t.isItem, isItem)
	}
	s.giveNotes()
	return err
}

// findBareRows sets isItem for a table with no column of amounts, where only its label marks a total.
func (t *reading) findBareRows() (err error) {
	s := rowSorter{reading: t, rows: map[remark]*rowList{}}
	for _, r := range t.body(&err) {
		var reason remark
		isLikeHeader := !slices.ContainsFunc(t.header.Cells, func(c sheet.Cell) bool { return r.Text(int(c.Column)) != t.header.Text(int(c.Column)) })
		_, isCapacity := labelledCapacity(r)
		switch {
		case t.grid.isDense:
		case r.Width() == 0:
			t.isItem = append(t.isItem, false)
			continue
		case isLikeHeader:
			reason = skippedHeader
		case t.asTotalCandidate(r, [2]cell{}, false).saysOnlyTotal:
			reason = skippedTotal
		case isCapacity:
			reason = skippedCapacity
			t.stated = append(t.stated, capacityIn(r))
		case r.Hidden && t.opts.SkipHidden:
			reason = skippedHidden
		case r.Hidden:
			t.hidden.add(r.Number)
		}
		if err := t.refuseLonger(r); err != nil && reason == (remark{}) {
			return err
		}
		s.note(reason, r)
		t.isItem = append(t.isItem, reason == remark{})
	}
	s.giveNotes()
	return err
}

func (s *rowSorter) giveNotes() {
	for _, r := range s.remarks {
		s.notes = append(s.notes, s.rows[r].saying(r))
	}
	if !slices.Contains(s.isItem, true) {
		s.notes.addf("there is no item under the header")
	}
}

// refuseLonger returns an error if a row of a text has cells past the header.
func (t *reading) refuseLonger(r sheet.Row) error {
	if t.header.Length == 0 || r.Width() <= t.header.Length {
		return nil
	}
	return &format.Error{Line: r.Number, Column: sheet.Letters(r.Width() - 1), Err: fmt.Errorf(
		"the row has more cells than the header; a cell that holds %q must be in quotes", t.grid.separator)}
}

func (s *rowSorter) findEnd() (err error) {
	s.lastAmount, s.lastWhole = -1, -1
	isFooter := false // a blank row or a budget has come since the last whole row
	previous := s.header.Number
	for position, r := range s.body(&err) {
		isFooter = isFooter || r.Number > previous+1 || r.Width() == 0
		previous = r.Number
		switch {
		case !s.hasAnyAmount(r) || s.isFiller(r):
		case s.value.isIn(r) && s.weight.isIn(r) && !s.statesCapacity(r):
			s.lastAmount, s.lastWhole, isFooter = position, position, false
		case !isFooter && !s.statesCapacity(r):
			s.lastAmount = position
		}
	}
	return err
}

// sort reports whether a row that is not blank is an item.
func (s *rowSorter) sort(position int, r sheet.Row) (isItem bool, err error) {
	if reason := s.reasonToSkip(position, r); reason != (remark{}) {
		s.note(reason, r)
		switch reason {
		case skippedCapacity:
			s.stated = append(s.stated, capacityIn(r))
			s.isApart = true
		case skippedTotal:
			s.tally.addTotal()
			s.isApart = true
		}
		return false, nil
	}
	if err := s.refuseLonger(r); err != nil {
		return false, err
	}

	var cells [4]cell
	for i, c := range s.columns {
		cells[i] = readCell(r.At(c.index))
	}
	candidate := s.asTotalCandidate(r, [2]cell{cells[0], cells[min(1, len(s.columns)-1)]}, position == s.lastAmount)
	isTotal, doubt := s.tally.judge(candidate)
	if isTotal {
		s.note(skippedTotal, r)
		s.tally.addTotal()
		s.isApart = true
		return false, nil
	}
	s.note(doubt, r)
	quantity, _ := s.quantityIn(r) // a fault in it is reported with the item
	s.tally.addItem(candidate, quantity)
	s.isApart = false
	if r.Hidden && s.opts.SkipHidden {
		s.note(skippedHidden, r)
		return false, nil
	}
	if r.Hidden {
		s.hidden.add(r.Number)
	}
	return true, s.observe(r, cells)
}

func (s *rowSorter) observe(r sheet.Row, cells [4]cell) (err error) {
	if s.isStandIn() {
		return nil // the rules show the column the cells that they add up
	}
	for i, c := range s.columns {
		if s.weight.operation != difference || !s.weight.uses(c.index) || !isEmptySide(r.Text(c.index)) {
			err = cmp.Or(err, c.observe(r, cells[i]))
		}
	}
	return err
}

// isEmptySide reports whether a ledger's cell says that the amount is in the other column.
func isEmptySide(text string) bool { return text == "" || text == "-" || text == "–" }

// reasonToSkip returns why a row is no item, where that shows without adding up the rows above it.
func (s *rowSorter) reasonToSkip(position int, r sheet.Row) remark {
	isUnder := position > s.lastAmount
	switch {
	case s.grid.isDense:
		return remark{}
	case s.repeatsHeader(r):
		return skippedHeader
	case position == 0 && s.givesUnits(r):
		return skippedUnits
	case slices.ContainsFunc(s.columns, func(c *column) bool { return r.At(c.index).Formula&sheet.Summarises != 0 }):
		return skippedTotal
	case s.isFiller(r):
		return skippedFiller
	case isUnder && s.statesCapacity(r):
		return skippedCapacity
	case s.statesLimits(r):
		return skippedLimits
	case s.otherSide != none && isEmptySide(r.Text(s.weight.column)) && !isEmptySide(r.Text(s.otherSide)):
		return skippedSide
	case s.isUncalculated(r):
		return remark{}
	case !s.hasAnyAmount(r) && (isUnder && s.isApart || s.isHeading(position, r)):
		return skippedHeading
	case isUnder && s.isApart && !s.mentionsTotal(r):
		return skippedFooter
	case position > s.lastWhole && s.isClosingCapacity(r):
		return skippedCapacity
	}
	return remark{}
}

func (s *rowSorter) note(r remark, row sheet.Row) {
	if r == (remark{}) {
		return
	}
	if s.rows[r] == nil {
		s.rows[r] = new(rowList)
		s.remarks = append(s.remarks, r)
	}
	s.rows[r].add(row.Number)
}

// hasAnyAmount reports whether a row has something in a column of amounts, other
// than a heading that begins there.
func (s *rowSorter) hasAnyAmount(r sheet.Row) bool {
	if len(r.Cells) == 1 && len(s.header.Cells) > 1 && r.Cells[0].Column == s.header.Cells[0].Column && isWords(r.Cells[0].Text) {
		return false
	}
	return slices.ContainsFunc(s.columns, func(c *column) bool { return r.Text(c.index) != "" })
}

func isWords(text string) bool { return !strings.ContainsAny(text, "0123456789#") }

func (t *reading) isUncalculated(r sheet.Row) bool {
	return t.grid.sheet != nil && slices.ContainsFunc(t.columns, func(c *column) bool { return r.At(c.index).Formula&sheet.Uncalculated != 0 })
}

func (s *rowSorter) repeatsHeader(r sheet.Row) bool {
	differs := func(c *column) bool { return r.Text(c.index) != c.header }
	return len(s.header.Cells) > 0 && !slices.ContainsFunc(s.columns, differs) && !isNumber(r.At(s.value.column))
}

// givesUnits reports whether a row has a unit in a column of amounts, and no number.
func (s *rowSorter) givesUnits(r sheet.Row) bool {
	hasUnit := func(c sheet.Cell) bool {
		column := int(c.Column)
		text := strings.ToLower(strings.Trim(r.Text(column), "()[]"))
		return (s.isAmount(column) || slices.Contains(s.ruled.summed, column)) && (isUnit(text) || isCurrency(text))
	}
	return slices.ContainsFunc(r.Cells, hasUnit) && !slices.ContainsFunc(r.Cells, isNumber)
}

// isHeading reports whether a row without amounts is a comment, or stands over
// a section. A row that says more is an item whose amounts are missing.
func (s *rowSorter) isHeading(position int, r sheet.Row) bool {
	if strings.HasPrefix(r.Text(0), "#") || strings.HasPrefix(r.Text(0), "```") || s.weight.operation == difference || s.otherSide != none {
		return true
	}
	shown := 0
	for _, c := range r.Cells {
		if strings.TrimSpace(c.Text) != "" {
			shown++
		}
	}
	return shown == 1 && position < s.lastAmount
}

// isFiller reports whether a row has only formulas that were filled down past
// the data, and perhaps a running number.
func (s *rowSorter) isFiller(r sheet.Row) bool {
	if s.grid.sheet == nil {
		return false
	}
	hasFormula := false
	for _, c := range r.Cells {
		column := int(c.Column)
		parsed := readCell(c)
		givesNothing := r.Text(column) == "" || r.Text(column) == "-" || strings.HasPrefix(c.Text, "#") || parsed.styles != 0 && parsed.asPoint.Digits == 0
		switch {
		case c.Formula&sheet.Uncalculated != 0 && !slices.ContainsFunc(r.Cells, isTyped) && s.name == none:
			return false // nothing shows whether it is an item
		case c.Formula != 0 && (givesNothing || !s.isAmount(column) && column != s.name):
			hasFormula = true
		case r.Text(column) == "" || c.Kind == sheet.Number && !s.isUsed(column) && c.Column == r.Cells[0].Column:
		default:
			return false
		}
	}
	return hasFormula
}

func isTyped(c sheet.Cell) bool { return c.Formula == 0 }

// statesCapacity reports whether a row is such as "Budget, 20000", or what is left of that.
func (s *rowSorter) statesCapacity(r sheet.Row) bool {
	if len(r.Cells) > 3 || len(r.Cells) < 2 || len(s.columns) > 1 && s.value.isIn(r) && s.weight.isIn(r) && !s.isAmount(int(r.Cells[0].Column)) {
		return false
	}
	_, isLabelled := labelledCapacity(r)
	return isLabelled || len(r.Cells) == 2 && isRemainderLabel(r.Cells[0].Text)
}

// statesLimits reports whether a row is such as "Budget, , 450, 420", under the columns that rules add up.
func (s *rowSorter) statesLimits(r sheet.Row) bool {
	if s.ruled.summed == nil || len(r.Cells) < 2 || s.hasAnyAmount(r) && !s.isStandIn() {
		return false
	}
	label := r.Cells[0].Text
	return isCapacityLabel(label) || isOneOf(keyOf(label), "available maximum minimum limits budgets")
}

// isClosingCapacity reports whether a row is a lone number after as many items as the first line counts.
func (s *rowSorter) isClosingCapacity(r sheet.Row) bool {
	first := s.grid.top[0]
	return len(s.header.Cells) == 0 && len(r.Cells) == 1 && len(first.Cells) == 1 && first.Text(0) == strconv.Itoa(s.tally.all.rows)
}

func (s *rowSorter) mentionsTotal(r sheet.Row) bool {
	return s.asTotalCandidate(r, [2]cell{}, false).mentionsTotal
}
