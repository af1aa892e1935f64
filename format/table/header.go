package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format/table/internal/sheet"
)

// A guess is a row being tried as the header.
type guess struct {
	layout
	opts   Options
	titles map[int]title // by column
	below  []sheet.Row
	// passedOver lists columns that are no candidates, because of what the rules do with them.
	passedOver []int
}

// underHeader returns the shape of a table whose header is the first row in
// which findAmounts is sure of the value and the weight.
func underHeader(findAmounts func(*guess) bool) shape {
	return func(grid *grid, opts Options) (layout, bool) {
		for i := range grid.top {
			if grid.isFrame && i > 0 {
				break
			}
			g := newGuess(grid, i, opts)
			if g != nil && g.findAmountsBy(findAmounts) {
				g.passedOver = nil
				g.findOtherSide()
				g.findExtras()
				g.findName()
				return g.layout, true
			}
		}
		return layout{}, false
	}
}

// findAmountsBy reports whether the amounts that are needed can be found, under some pass.
func (g *guess) findAmountsBy(find func(*guess) bool) bool {
	if g.needsNoWeight() {
		return g.findValueAlone()
	}
	asked := g.layout
	for _, columns := range g.passes() {
		g.layout = asked
		g.passedOver = columns
		if find(g) {
			return true
		}
	}
	return false
}

// newGuess returns nil if the i-th row of the grid cannot be the header.
func newGuess(grid *grid, i int, opts Options) *guess {
	header, below := grid.top[i], grid.top[i+1:]
	// A single amount may have a column to itself, but not share a row with a title.
	isAlone := len(header.Cells) == 1 && len(below) > 0 && len(below[0].Cells) == 1
	if len(header.Cells) < 2 && !isAlone && !grid.isFrame {
		return nil
	}
	asked, complete := askedLayout(grid, header, opts)
	if !complete {
		return nil
	}
	// A number is a header only if it was asked for, as a year may be.
	for column, option := range map[int]string{asked.value.column: opts.Value, asked.weight.column: opts.Weight} {
		if !grid.isFrame && isNumber(header.At(column)) && !slices.Contains(strings.Split(option, " * "), header.Text(column)) {
			return nil
		}
	}
	g := &guess{layout: asked, opts: opts, titles: map[int]title{}, below: below}
	g.skipped = i + 1
	const longestTitle = 200
	for _, c := range header.Cells {
		g.titles[int(c.Column)] = titleOf(c.Text[:min(len(c.Text), longestTitle)])
	}
	return g
}

// hasNumbers reports whether a column has a number in some row under the header.
func (g *guess) hasNumbers(column int) bool {
	return slices.ContainsFunc(g.below, func(r sheet.Row) bool { return isNumber(r.At(column)) })
}

// firstCell returns the first cell of a column under the header.
func (g *guess) firstCell(column int) sheet.Cell {
	for _, r := range g.below {
		if r.Text(column) != "" {
			return r.At(column)
		}
	}
	return sheet.Cell{}
}

// candidates returns the unused columns of the first meaning that has any: those
// that say just that or, failing them, those that have the word and hold numbers.
func (g *guess) candidates(meanings ...meaning) []int {
	for _, m := range meanings {
		for _, exact := range []bool{true, false} {
			found := g.columnsWhere(func(c int) bool {
				return g.isFree(c) && g.titles[c] == title{m, exact} && (exact || m >= meansName || g.hasNumbers(c)) && !g.isTimeOfDay(c)
			})
			if found != nil {
				return found
			}
		}
	}
	return nil
}

func (g *guess) isFree(column int) bool {
	return !g.isAmount(column) && !slices.Contains(g.passedOver, column)
}

// isTimeOfDay reports whether a column tells when each row happened, as that
// of a ledger does beside its dates.
func (g *guess) isTimeOfDay(column int) bool {
	if readCell(g.firstCell(column)).unit != clock || parseCell(g.opts.Capacity).unit == clock {
		return false
	}
	return g.opts.asksForMatch() || g.columnsWhere(func(c int) bool { return isDate(g.firstCell(c)) }) != nil
}

// findTwoAmounts fills in the value and the weight from their headers.
func (g *guess) findTwoAmounts() bool {
	values, weights, costs := g.candidates(meansValue), g.candidates(meansWeight), g.candidates(meansCost)
	switch {
	case g.value.isFound() && g.weight.isFound():
		return true
	case g.weight.isFound():
		weights = []int{g.weight.column}
		if values == nil {
			values = g.candidates(meansCost, meansAmount)
		}
	case g.value.isFound() || values != nil:
		if g.value.isFound() {
			values = []int{g.value.column}
		}
		// With both a weight and a cost, either could be what is limited.
		weights = append(weights, costs...)
		if weights == nil {
			weights = append(g.candidates(meansSize), g.candidates(meansAmount)...)
		}
		if weights == nil && g.value.operation == product {
			weights = g.limitedFactors()
		}
	default:
		values, weights = g.candidates(meansCost, meansAmount), g.candidates(meansWeight, meansSize)
	}
	if len(values) != 1 || len(weights) != 1 || g.isOtherSide(values[0], weights[0]) {
		return false
	}
	if !g.value.isFound() {
		g.value = inColumn(values[0])
	}
	if !g.weight.isFound() {
		g.weight = inColumn(weights[0])
	}
	return true
}

// limitedFactors returns the factors of the value that could be the weight, as
// the price in "Price * Return" is.
func (g *guess) limitedFactors() []int {
	return g.columnsWhere(func(c int) bool {
		m := g.titles[c].meaning
		return g.value.uses(c) && m >= meansWeight && m <= meansAmount
	})
}

// sides returns the columns of debits and of credits, if the header has one of each.
func (g *guess) sides() (debit, credit int, ok bool) {
	debits := g.columnsWhere(func(c int) bool { return namesSide(g.header.Text(c), debitWords) })
	credits := g.columnsWhere(func(c int) bool { return namesSide(g.header.Text(c), creditWords) })
	if len(debits) != 1 || len(credits) != 1 || debits[0] == credits[0] {
		return none, none, false
	}
	return debits[0], credits[0], true
}

func (g *guess) isOtherSide(a, b int) bool {
	debit, credit, ok := g.sides()
	return ok && (a == debit && b == credit || a == credit && b == debit)
}

// findDebitAndCredit makes one amount of a ledger's two columns.
func (g *guess) findDebitAndCredit() bool {
	debit, credit, ok := g.sides()
	if !ok || g.weight.isFound() || g.isAmount(debit) || g.isAmount(credit) {
		return false
	}
	g.weight = amount{debit, credit, difference}
	if g.candidates(meansAmount, meansCost, meansWeight) != nil {
		return false // that column has the amounts, with their signs
	}
	if values := g.candidates(meansValue); !g.value.isFound() && len(values) == 1 {
		g.value = inColumn(values[0])
	}
	if !g.value.isFound() {
		g.value = g.weight
	}
	return true
}

func (g *guess) findOtherSide() {
	debit, credit, ok := g.sides()
	switch {
	case ok && g.weight == inColumn(debit):
		g.otherSide = credit
	case ok && g.weight == inColumn(credit):
		g.otherSide = debit
	}
}

// findOneAmount makes the only column of amounts both the value and the weight.
func (g *guess) findOneAmount() bool {
	// Other goals are mostly asked of one amount. Under the default, a second
	// column of numbers is more likely a value whose header is unknown.
	_, _, isLedger := g.sides()
	mayPassOver := g.opts.asksForMatch() || g.opts.Goal == knapsack.Cover || isLedger || g.countsItems
	numeric := g.columnsWhere(func(c int) bool { return g.isFree(c) && g.holdsAmounts(c) })
	only := g.weight
	if !only.isFound() {
		only = g.value
	}
	if only.isFound() && numeric != nil && !mayPassOver {
		return false
	}
	if !only.isFound() {
		found := slices.Concat(g.candidates(meansValue), g.candidates(meansWeight), g.candidates(meansCost), g.candidates(meansAmount))
		if found == nil || !mayPassOver {
			found = numeric
		}
		if len(found) != 1 {
			return false
		}
		only = inColumn(found[0])
	}
	if !mayPassOver && g.mayBeLimitedByOther(only) {
		return false
	}
	g.value, g.weight = only, only
	return true
}

// holdsAmounts reports whether a column has numbers that are not identifiers,
// counts or the marks of an answer.
func (g *guess) holdsAmounts(column int) bool {
	header, t := g.header.At(column), g.titles[column]
	switch {
	case isNumber(header) || isMarkHeader(header.Text) || g.isUsed(column) || g.isTimeOfDay(column):
		return false
	case t.meaning == meansID || t == title{meansName, true} || isIdentifier(header.Text):
		return false
	case t.exact && t.meaning >= meansQuantity && t.meaning <= meansExcluded:
		return false
	case t.meaning == meansNothing && (isCalendarTitle(header.Text) || countsRows(g.below, column) && len(g.header.Cells) > 1):
		return false
	}
	return isNumber(g.firstCell(column)) || t.meaning != meansNothing && t.meaning <= meansAmount && len(g.header.Cells) > 1 && g.hasNumbers(column)
}

// countsRows reports whether a column numbers at least three rows, from 0 or 1.
func countsRows(rows []sheet.Row, column int) bool {
	next := 1
	if len(rows) > 0 && rows[0].Text(column) == "0" {
		next = 0
	}
	counted := 0
	for _, r := range rows {
		if !isNumber(r.At(column)) {
			continue
		}
		if r.Text(column) != strconv.Itoa(next+counted) {
			return false
		}
		counted++
	}
	return counted >= 3
}

// findExtras finds the quantities and the required and excluded items. These
// change the question, so only a header that says nothing else counts.
func (g *guess) findExtras() {
	find := func(m meaning) int {
		found := g.columnsWhere(func(c int) bool {
			return g.titles[c] == title{m, true} && !g.isUsed(c) && !slices.Contains(g.ruled.all(), c)
		})
		return append(found, none)[0]
	}
	if g.opts.Required == "" {
		g.required = find(meansRequired)
	}
	if g.opts.Excluded == "" {
		g.excluded = find(meansExcluded)
	}
	if g.opts.Quantity != "" {
		return
	}
	switch column := find(meansQuantity); {
	case column == none || g.holdsOnlyWords(column): // "Stock" may head the names of shares
		g.noteUnusedQuantities()
	case isLineTotal(g.header.Text(g.weight.column)) && g.weight.operation == single:
		g.notes.addf("column %s is for a whole line, so each row is one item, as under --quantity none; --quantity %s takes the amounts to be for each copy",
			g.describe(g.weight.column), g.describe(column))
	default:
		g.quantity = column
	}
}

func (g *guess) holdsOnlyWords(column int) bool {
	isQuantity := func(r sheet.Row) bool { return isNumber(r.At(column)) || isUnlimited(r.Text(column)) }
	return g.firstCell(column).Text != "" && !slices.ContainsFunc(g.below, isQuantity)
}

func (g *guess) noteUnusedQuantities() {
	for _, column := range g.columnsWhere(func(c int) bool { return g.titles[c].meaning == meansQuantity && !g.isUsed(c) && !g.holdsOnlyWords(c) }) {
		g.notes.addf("there is one of each item; if column %s holds their quantities, say so with --quantity", g.describe(column))
	}
}

// findName takes a column called so, or else the first of text, or else one of
// identifiers or dates.
func (g *guess) findName() {
	if g.opts.Name != "" {
		return
	}
	texts, dates := textColumns(&g.layout, g.below)
	numbers := g.columnsWhere(func(c int) bool { return !g.isUsed(c) && isIdentifier(g.header.Text(c)) && g.firstCell(c).Text != "1" })
	found := slices.Concat(g.candidates(meansName), texts, g.candidates(meansID), numbers, dates)
	// Labels that many items share name them only if nothing else does.
	unlabelled := slices.DeleteFunc(slices.Clone(found), func(c int) bool { return slices.Contains(g.ruled.labels, c) && g.titles[c] != title{meansName, true} })
	for _, list := range g.opts.listColumns() {
		found = slices.DeleteFunc(found, func(c int) bool { return c == g.findColumn(list.column) })
	}
	g.name = slices.Concat(unlabelled, found, []int{none})[0]
}

// textColumns returns the unused columns that begin with text, and those that begin with dates.
func textColumns(l *layout, rows []sheet.Row) (texts, dates []int) {
	const examined = 3
	for _, r := range rows[:min(len(rows), examined)] {
		for _, c := range r.Cells {
			column := int(c.Column)
			switch {
			case l.isUsed(column) || r.Text(column) == "" || isNumber(c):
			case isDate(c):
				dates = append(dates, column)
			default:
				texts = append(texts, column)
			}
		}
	}
	slices.Sort(texts)
	slices.Sort(dates)
	return texts, dates
}
