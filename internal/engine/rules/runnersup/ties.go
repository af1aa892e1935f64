package runnersup

import "slices"

// mostTieMovers limits the items that move each way in a search for ties.
const mostTieMovers = 128

// seekTies offers solutions that are worth the bound and a few moves from the base. It proves nothing.
//
// Where values follow weights, the best solutions are many but lie far from the centre, and
// a round is slow to reach them. Around one of them, a few items of small loss make the others.
func (sv *Solver) seekTies(t *turn) {
	base := t.ranking.Base()
	if !t.isOpen() || len(sv.centre.changes) == 0 {
		return
	}
	from := newPoint(&sv.row, base, base)
	if from.value != t.ranking.Bound() {
		return
	}
	// No move is given a loss, so only reach and dominance prune.
	p := &plan{row: &sv.row, from: &from, slack: rate{0, 1}, allowance: func(int64) int64 { return 0 }}
	heavier, lighter := sv.tieMovers(base)
	for at := range max(len(heavier), len(lighter)) {
		for _, side := range [][]mover{heavier, lighter} {
			if at < len(side) {
				p.add(side[at].item, sv.row.leeway(base, side[at].item), 0)
			}
		}
	}
	p.measure()
	newRound(t, p, from.value).run()
}

// tieMovers returns the items of least loss that make the base heavier, and those that do not.
func (sv *Solver) tieMovers(base []int64) (heavier, lighter []mover) {
	c := sv.centre
	shift := uint(max(c.allowance(sv.row.lowestValue).Len()-allowanceBits, 0))
	divisor := int64(1) << min(shift, 62)
	for i, weight := range sv.row.weights {
		m := mover{c.losses[i].Div(divisor, 1<<62), abs(weight), int32(i)}
		if sv.row.leeway(base, m.item)*weight > 0 {
			heavier = keepFirst(heavier, m)
		} else {
			lighter = keepFirst(lighter, m)
		}
	}
	return heavier, lighter
}

// keepFirst adds a mover to some that are in order, and keeps the first mostTieMovers.
func keepFirst(movers []mover, m mover) []mover {
	if len(movers) == mostTieMovers {
		if compareMovers(m, movers[mostTieMovers-1]) > 0 {
			return movers
		}
		movers = movers[:mostTieMovers-1]
	}
	at, _ := slices.BinarySearchFunc(movers, m, compareMovers)
	return slices.Insert(movers, at, m)
}

// leeway returns how far an item's count can change, in the direction in which that is further.
func (r *row) leeway(counts []int64, item int32) int64 {
	if rise := r.Most[item] - counts[item]; rise > counts[item] {
		return rise
	}
	return -counts[item]
}
