package runnersup

import (
	"cmp"
	"slices"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/instance"
)

// allowanceBits limits an allowance, so that a few losses within it can be added.
const allowanceBits = 60

// A point is counts of the items, from which moves are made.
type point struct {
	counts        []int64
	weight, value int64
	changes       []search.Change // from the ranking's base
}

func newPoint(r *row, counts, base []int64) point {
	p := point{counts: counts}
	p.weight, p.value = r.totals(counts)
	for i, count := range counts {
		if count != base[i] {
			p.changes = append(p.changes, search.Change{Item: int32(i), Count: count})
		}
	}
	return p
}

// A centre is the point at which every item has the count that it prefers at the price.
// Its losses and allowances are values times the price's weight, and so are whole.
type centre struct {
	point
	row    *row
	price  rate
	losses []instance.Int128 // of one copy of each item
}

func newCentre(r *row, base []int64) *centre {
	c := &centre{row: r, price: r.price(), losses: make([]instance.Int128, len(base))}
	counts := make([]int64, len(base))
	var indifferent []int32
	for i, weight := range r.weights {
		gain := instance.Mul(r.Values[i], c.price.weight).Sub(instance.Mul(weight, c.price.amount))
		c.losses[i] = gain.Abs()
		counts[i] = r.Most[i] &^ gain.SignMask()
		if gain.IsZero() {
			indifferent = append(indifferent, int32(i))
		}
	}
	r.settle(counts, indifferent, base)
	c.point = newPoint(r, counts, base)
	return c
}

// settle gives none or all to the items that prefer neither. It follows the base if that is a
// solution, since others are often a few moves from it, and keeps the weight near the upper limit.
func (r *row) settle(counts []int64, indifferent []int32, base []int64) {
	baseWeight, _ := r.totals(base)
	isSolution := r.min <= baseWeight && baseWeight <= r.max
	var open []int32
	for _, i := range indifferent {
		counts[i] = base[i]
		if !isSolution || 0 < base[i] && base[i] < r.Most[i] {
			open = append(open, i)
		}
	}
	weight, _ := r.totals(counts)
	for _, i := range open {
		without := weight - counts[i]*r.weights[i]
		with := without + r.Most[i]*r.weights[i]
		counts[i], weight = 0, without
		if abs(with-r.max) < abs(without-r.max) {
			counts[i], weight = r.Most[i], with
		}
	}
}

// allowance returns the most that the moves of a solution can lose if it is worth the target.
func (c *centre) allowance(target int64) instance.Int128 {
	return instance.Mul(c.value-target, c.price.weight).Add(instance.Mul(c.row.max-c.weight, c.price.amount))
}

// bound returns what no solution is worth more than.
func (c *centre) bound() int64 {
	lowest := c.row.lowestValue
	allowance := c.allowance(lowest)
	if allowance.SignMask() != 0 {
		return lowest - 1
	}
	return lowest + allowance.Div(c.price.weight, c.row.highestValue-lowest)
}

// plan returns the moves that a solution can have if it is worth the target, which is not above the bound.
func (c *centre) plan(target int64) *plan {
	allowance := c.allowance(target)
	shift := uint(max(allowance.Len()-allowanceBits, 0))
	p := &plan{row: c.row, from: &c.point, slack: c.slackRate(shift)}
	p.allowance = func(target int64) int64 { return c.allowance(target).Shift(shift) }
	var movers []mover
	for i, loss := range c.losses {
		if !allowance.Less(loss) {
			movers = append(movers, mover{loss.Shift(shift), abs(c.row.weights[i]), int32(i)})
		}
	}
	slices.SortFunc(movers, compareMovers)
	p.moves = make([]move, 0, len(movers))
	for _, m := range movers {
		copies := c.row.Most[m.item]
		if m.loss > 0 && copies > 1 {
			copies = min(copies, allowance.Shift(shift)/m.loss)
		}
		if c.counts[m.item] > 0 {
			copies = -copies
		}
		p.add(m.item, copies, m.loss)
	}
	p.measure()
	return p
}

// slackRate returns at most what unused weight loses, with losses shifted right.
func (c *centre) slackRate(shift uint) rate {
	if shift > 62 {
		return rate{0, 1}
	}
	return rate{c.price.amount, 1 << shift}
}

// A mover is an item that can move, with the loss and the absolute weight of a copy.
type mover struct {
	loss, size int64
	item       int32
}

func compareMovers(a, b mover) int {
	switch {
	case a.loss != b.loss:
		return cmp.Compare(a.loss, b.loss)
	case a.size != b.size:
		return cmp.Compare(a.size, b.size)
	}
	return cmp.Compare(a.item, b.item)
}
