package runnersup

import (
	"cmp"
	"slices"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
)

// mostCopies is the most copies of all items for which their number is priced.
const mostCopies = 1 << 40

// A tally limits the number of copies in a solution. Where values follow weights, the
// relaxation gains by a fraction of a copy more or less than any solution has. A fee for
// each copy takes that gain away (Martello and Toth, 1997).
type tally struct {
	fewest, most int64 // that the row allows
	costs        []lot // the values, negated
}

// A lot is the copies of an item, with an amount for each.
type lot struct{ amount, copies int64 }

func newTally(r *row) *tally {
	t := &tally{costs: r.lots(r.Values, -1)}
	t.fewest, t.most = copiesWithin(r.lots(r.weights, 1), r.max)
	if !r.isOneSided {
		fewest, most := copiesWithin(r.lots(r.weights, -1), -r.min)
		t.fewest, t.most = max(t.fewest, fewest), min(t.most, most)
	}
	return t
}

// limits returns the fewest and the most copies of a solution that is worth the target.
func (t *tally) limits(target int64) (fewest, most int64) {
	fewest, most = copiesWithin(t.costs, -target)
	return max(fewest, t.fewest), min(most, t.most)
}

// lots returns the items with their amounts times a sign, rising.
func (r *row) lots(amounts []int64, sign int64) []lot {
	lots := make([]lot, len(amounts))
	for i, amount := range amounts {
		lots[i] = lot{sign * amount, r.Most[i]}
	}
	slices.SortFunc(lots, func(a, b lot) int { return cmp.Compare(a.amount, b.amount) })
	return lots
}

// copiesWithin returns limits on the number of copies whose amounts add up to at most a limit. The lots are rising.
func copiesWithin(lots []lot, limit int64) (fewest, most int64) {
	room := limit
	for _, l := range lots {
		if l.amount < 0 && room < 0 {
			fewest += min(l.copies, (-room-1)/-l.amount+1)
		}
		if l.amount > 0 && room < l.amount*l.copies {
			return fewest, most + max(room, 0)/l.amount
		}
		room -= l.amount * l.copies
		most += l.copies
	}
	return fewest, most
}

// copiesOf returns the sum of some counts, or mostCopies if that is less.
func copiesOf(counts []int64) (copies int64) {
	for _, count := range counts {
		copies = min(copies+min(count, mostCopies), mostCopies)
	}
	return copies
}

// countedCentre returns a centre with a fee, or nil if none would take much from the allowance.
func (sv *Solver) countedCentre(ranking search.Ranking) *centre {
	r, target := &sv.row, ranking.Bound()
	copies := copiesOf(r.Most)
	if copies == mostCopies {
		return nil
	}
	t := newTally(r)
	fewest, most := t.limits(target)
	// The fee rises, or falls, until the relaxation keeps within the limit that it breaks.
	sign := int64(1)
	if low, _ := r.relaxedCopies(0); low < fewest {
		sign = -1
	}
	isWithin := func(size int64) bool {
		low, high := r.relaxedCopies(sign * size)
		return sign > 0 && high <= most || sign < 0 && low >= fewest
	}
	largest := max(abs(t.costs[0].amount), abs(t.costs[len(t.costs)-1].amount))
	low, high := int64(0), min(largest, 1<<60/copies)
	if isWithin(0) {
		return nil
	}
	for high-low > 1 && !ranking.Stopped() {
		if middle := (low + high) / 2; isWithin(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	c := newCentre(r, ranking.Base(), sign*high)
	c.tally = t
	const mostShare = 0.7
	if c.gap(target) > mostShare*sv.centre.gap(target) {
		return nil
	}
	return c
}

// relaxedCopies returns about the number of copies in the relaxation with a fee, rounded down and up.
func (r *row) relaxedCopies(fee int64) (low, high int64) {
	price := r.price(fee)
	room, marginal := r.max, int64(0)
	for i, weight := range r.weights {
		gain := price.gain(r.Values[i]-fee, weight)
		if gain.IsZero() && weight != 0 {
			marginal = weight
			continue
		}
		count := r.Most[i] &^ gain.SignMask()
		low += count
		room -= count * weight
	}
	if marginal == 0 || price.amount == 0 {
		return low, low
	}
	low += min(abs(room/marginal), mostCopies)
	return low, low + min(abs(room%marginal), 1)
}
