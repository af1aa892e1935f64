package rules

import (
	"slices"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
)

const firstAllowance, lastAllowance = 0.03, 0.34

// sweeps look for better solutions in rounds that prove nothing. At every node they fix each
// item that would lose more than a share of the gap, the allowance, and not only those that would lose all.
//
// A best solution seldom spends much of the gap on one item. On Chu and Beasley's instances
// an allowance of a third mostly finds it, in a tenth of the time of the proof. So the
// allowance rises to that from round to round, and the proof can then go straight to the incumbent.
type sweeps struct {
	round
	isOver    bool
	isThrough bool // they are over because the last has finished
}

// canGoOn reports whether sweeps are left, and there is a gap to share out.
func (s *sweeps) canGoOn() bool {
	return !s.isOver && s.sv.whole.Cutoff() >= s.sv.root.lowest
}

func (s *sweeps) turn() {
	if !s.isOpen {
		s.begin(s.sv.lowestTarget(), s.nextAllowance(), []search.Part{{}})
	}
	s.advance()
	// Only a tableau knows of allowances.
	isUnsuited := slices.ContainsFunc(s.lanes, func(l *lane) bool { return l.isBusy && l.walk != nil && !l.hasTableau() })
	s.isThrough = !s.isOpen && s.allowance >= lastAllowance
	s.isOver = isUnsuited || s.isThrough
	if s.isOver {
		s.lanes = nil
	}
}

// nextAllowance returns one that takes about three times the work of the last, or more while that is little.
func (s *sweeps) nextAllowance() float64 {
	growth := 1.2
	if s.work < 2*millisecond {
		growth = 1.6
	}
	return min(max(s.allowance*growth, firstAllowance), lastAllowance)
}

// vouchForIncumbent reports whether the incumbent is likely to be the best, or nearly. Sweeps
// that took far less work than the proof would have seen too little to tell.
func (s *sweeps) vouchForIncumbent() bool {
	const mostTimes = 3000 // generous, since the aim's estimate is high over a long way
	aim := &s.sv.proof.aim
	return s.isThrough && aim.gap > 0 && aim.growthTo(s.sv.root.bound, s.sv.lowestTarget()) < logOf(mostTimes*float64(s.work+1)/aim.work)
}
