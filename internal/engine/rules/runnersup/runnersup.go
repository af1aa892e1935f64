// Package runnersup ranks the best solutions of an instance that has one row, or none.
//
// The row gets the price that its relaxation gives it. At that price each item has a count
// that it prefers, which is none or all, and those counts are the centre. A copy that is moved
// away from the centre has a loss. No solution is worth more than the relaxation less the
// losses of its moves, so a target value leaves an allowance for them. A round finds every
// solution that reaches a target. Targets start at the bound and fall, so that the early
// rounds, in which few items can move, say how far the last must go.
//
// A round puts the moves that it can afford in the order of their losses, as an expanding core
// does (Pisinger, 1997). A walk visits sets of moves, deciding the last move first. List t holds
// the total weights and values of the sets of moves before t, without those that another set
// dominates. It tells the walk exactly whether the moves that it has made can be completed.
// So the walk enters no dead end, and yet dominance loses no solution: it only ever
// answers whether there is one, and the walk goes on to find them all.
//
// Lists can double with each move, so they are made only as fast as the walk spends work.
// Beyond the last list the walk prunes by bounds. Where nothing dominates, as in an equality
// with long weights, the two thus meet in the middle (Horowitz and Sahni, 1974). Where
// weights are short, the lists are the reachable sums. Where solutions abound,
// the walk has enough of them after the first few moves, and the rest are never tried.
package runnersup

import (
	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/memory"
)

const (
	// Rounds get firstWork, and firstWorkPerItem for each item, before ties are sought near the base.
	firstWork, firstWorkPerItem = 200_000, 40
	// The search near the base gets one part in nearShare of the work.
	nearShare = 4
)

// A Solver holds what is known of an instance between tries.
type Solver struct {
	row row
	// The rest is set by the first try.
	centre *centre
	aim    aim
}

// New returns nil if the instance has more than one row. It takes linear time.
func New(in *instance.Ruled) *Solver {
	if len(in.Rows) > 1 {
		return nil
	}
	return &Solver{row: newRow(in)}
}

// Try works for about so much work beside that of offering solutions, within the pool's
// memory. It reports false if more work would not help.
func (sv *Solver) Try(work int64, pool *memory.Pool, ranking search.Ranking) (isWorthMore bool) {
	if sv.centre == nil {
		sv.centre = newCentre(&sv.row, ranking.Base())
		sv.prove(ranking, min(sv.centre.bound(), ranking.Bound()))
		sv.descend(newTurn(min(work, firstWork+firstWorkPerItem*int64(len(sv.row.Most))), pool, ranking))
	}
	sv.seekTies(newTurn(work/nearShare, pool, ranking))
	sv.descend(newTurn(work-work/nearShare, pool, ranking))
	return ranking.Bound() > ranking.Cutoff()
}

// descend runs rounds until the ranking is proven or the turn is over.
func (sv *Solver) descend(t *turn) {
	for t.isOpen() {
		target := sv.aim.target(t.ranking.Bound(), max(t.ranking.Cutoff()+1, sv.row.lowestValue))
		r := newRound(t, sv.centre.plan(target), target)
		if !r.run() {
			return
		}
		sv.aim.learn(r, sv.centre)
		sv.prove(t.ranking, min(target-1, t.ranking.Bound()))
	}
}

// prove records a bound. One that is under the value of any counts ends the search.
func (sv *Solver) prove(ranking search.Ranking, bound int64) {
	if bound < sv.row.lowestValue {
		bound = ranking.Cutoff()
	}
	ranking.Prove(bound)
}
