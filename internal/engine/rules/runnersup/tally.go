package runnersup

import (
	"cmp"
	"slices"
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
