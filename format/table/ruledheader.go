package table

import (
	"slices"
	"strings"

	"github.com/knapsack/knapsack/format/table/internal/sheet"
)

// Rules change how the value and the weight are found. A column that a rule
// names is less likely to be either, and without a capacity no weight is needed.

// passes returns the sets of columns to pass over in looking for the value and
// the weight, in the order in which to try them.
func (g *guess) passes() [][]int {
	if g.ruled.all() == nil {
		return [][]int{nil}
	}
	// What has a limit of its own is seldom what the capacity limits too.
	capped := slices.DeleteFunc(slices.Clone(g.ruled.capped), func(c int) bool { return g.titles[c].meaning == meansValue })
	return [][]int{slices.Concat(g.ruled.labels, capped), g.ruled.labels, g.ruled.all(), nil}
}

// mayBeLimitedByOther reports whether an amount is known only as a value, while a rule adds
// up another column. The capacity is then as likely to be meant for that column.
func (g *guess) mayBeLimitedByOther(a amount) bool {
	isValue := g.value.isFound() || g.titles[a.column].meaning == meansValue
	isOther := func(column int) bool { return !a.uses(column) }
	return isValue && !g.weight.isFound() && slices.ContainsFunc(g.ruled.summed, isOther)
}

// needsNoWeight reports whether the value alone is to be found.
func (g *guess) needsNoWeight() bool { return g.opts.plan.skipsWeight && !g.ruled.needsWeight }

// findValueAlone finds the value of a table that needs no weight. One column is
// less of a sign than two, so the row must also look like a header.
func (g *guess) findValueAlone() bool {
	switch {
	case g.countsItems:
		g.value = inColumn(append(slices.Clip(g.ruled.summed), none)[0])
	case !g.value.isFound():
		values := g.likelyValues()
		if len(values) != 1 {
			return false
		}
		g.value = inColumn(values[0])
	}
	g.weight = g.value
	g.lacksWeight = true
	return g.grid.isFrame || !g.seemsTitle() && !g.seemsItem()
}

// likelyValues returns the columns that are most likely to be the value, where rules set all the limits.
func (g *guess) likelyValues() []int {
	g.passedOver = g.ruled.all()
	values := g.candidates(meansValue)
	if g.opts.Minimise {
		values = append(values, g.candidates(meansCost, meansAmount, meansWeight, meansSize)...)
	}
	free := g.columnsWhere(func(c int) bool { return g.holdsAmounts(c) && !slices.Contains(g.passedOver, c) })
	g.passedOver = g.ruled.labels
	limitedValues := g.candidates(meansValue)
	switch {
	case values != nil:
		return values
	case limitedValues != nil && (!g.opts.Minimise || free == nil):
		return limitedValues
	case g.grid.isDoubtful:
		return nil
	case free != nil:
		return free
	}
	return g.ruled.summed
}

// seemsTitle reports whether the header is more likely to be further down, or under another separator.
func (g *guess) seemsTitle() bool {
	if g.value.isFound() {
		under := g.firstCell(g.value.column)
		return !isNumber(under) && under.Text != g.header.At(g.value.column).Text && titleOf(under.Text).meaning != meansNothing
	}
	next := slices.IndexFunc(g.below, func(r sheet.Row) bool { return len(r.Cells) > 0 })
	return g.grid.isDoubtful || next < 0 || g.ruled.all() == nil && len(g.below[next].Cells) > len(g.header.Cells)
}

// seemsItem reports whether the row holds amounts. Numbers in a header, such as years,
// pass if there are numbers under the value, and some word of the header is known or was asked for.
func (g *guess) seemsItem() bool {
	if !slices.ContainsFunc(g.header.Cells, isNumber) {
		return false
	}
	words := g.columnsWhere(func(c int) bool {
		isAskedFor := g.isAmount(c) || slices.Contains(g.ruled.all(), c)
		return !isNumber(g.header.At(c)) && (g.titles[c].exact && g.titles[c].meaning != meansNothing || isAskedFor && g.isAskedByName(c))
	})
	return words == nil || g.value.isFound() && !g.hasNumbers(g.value.column)
}

// isAskedByName reports whether the options spell out a column's header, and do not just give its place.
func (g *guess) isAskedByName(column int) bool {
	asked := strings.Join([]string{g.opts.Value, g.opts.Rules, g.opts.NeedsColumn, g.opts.ConflictsColumn}, " ")
	header := keyOf(g.header.Text(column))
	return len(header) > 1 && strings.Contains(keyOf(asked), header)
}

// isStandIn reports whether the items have neither a value nor a weight in any column.
// Both amounts are then the first column that a rule adds up, if there is one, which
// serves only to tell items from totals.
func (l *layout) isStandIn() bool { return l.countsItems && l.lacksWeight }
