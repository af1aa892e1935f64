// Package auto is the default solver: a policy that moves between methods by
// the work they have spent.
//
// No one method is best everywhere, and which will be cannot be told from the
// look of an instance. So the cheapest goes first with a small budget, and each
// round multiplies the budgets. Whatever a method finds or proves stays in the
// search, and the items that it allows to be fixed stay fixed. Budgets count
// states, not time, so a solve takes the same course on every run.
package auto

import (
	"cmp"

	"github.com/knapsack/knapsack/internal/core"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/presolve"
	"github.com/knapsack/knapsack/internal/refine"
	"github.com/knapsack/knapsack/internal/statelist"
)

const (
	// The first attempt may spend about what it costs to prepare for a second.
	firstBudget, firstBudgetPerItem = 1 << 12, 4
	// growth multiplies the budget from round to round. The core starts afresh
	// in each, so its earlier attempts add a third to its last.
	growth = 4
	// refineShare is refinement's budget over the core's.
	refineShare = 4
)

// A Solver holds the memory of a solve, for reuse.
type Solver struct {
	Workspace statelist.Workspace
	Core      core.Core
	Refiner   refine.Refiner
	// FirstBudget, if not 0, replaces the first budget, so that tests reach
	// later rounds on small instances.
	FirstBudget int64

	plain, counted         presolve.Dual
	counter                presolve.Counter
	bundler, refineBundler presolve.Bundler
	surplus                surplusBound
}

// Solve solves the instance, whose items it overwrites.
func (sv *Solver) Solve(in instance.Instance, s instance.Search) {
	ws := &sv.Workspace
	ws.Begin(s)
	defer ws.End()

	in, s = presolve.Divide(in, s)
	var open bool
	if sv.plain, open = presolve.Open(in, s); !open {
		return
	}
	budget := cmp.Or(sv.FirstBudget, firstBudget+firstBudgetPerItem*int64(len(in.Items)))
	if sv.Core.Solve(ws, in, &sv.plain, budget, s); !s.Settled() {
		sv.rounds(in, s, budget)
	}
}

func (sv *Solver) rounds(in instance.Instance, s instance.Search, budget int64) {
	ws := &sv.Workspace
	defer sv.Refiner.End()
	refining := true
	for round, open := 0, true; !s.Done(); round++ {
		budget = growth * min(budget, core.Unlimited/growth/refineShare)
		if in, s, open = sv.fix(in, &sv.plain, s); !open {
			return
		}
		var useCount bool
		if sv.counted, useCount = sv.counter.Tighten(in, &sv.plain, s); s.Done() {
			return
		}
		if useCount && sv.counted.Separates(in) {
			if sv.Core.Solve(ws, in, &sv.counted, budget, s); s.Done() {
				return
			}
			if in, s, open = sv.fix(in, &sv.counted, s); !open {
				return
			}
		} else if round == 0 {
			if sv.surplus.prove(sv, in, budget, s); s.Done() {
				return
			}
		}

		bundled, tied := sv.bundler.Bundle(in, s)
		if sv.Core.Solve(ws, bundled, &sv.plain, budget, tied); s.Done() {
			return
		}
		if round == 1 {
			bundled, tied = sv.refineBundler.Bundle(in, s)
			sv.Refiner.Begin(ws, bundled, tied)
		}
		if round >= 1 && refining && !sv.Refiner.Continue(budget*refineShare) {
			sv.Refiner.End()
			refining, budget = false, core.Unlimited
		}
	}
}

// fix fixes items by the prices, and relaxes what is left.
func (sv *Solver) fix(in instance.Instance, prices *presolve.Dual, s instance.Search) (instance.Instance, instance.Search, bool) {
	in, s, open := presolve.Fix(in, prices, s)
	if open {
		sv.plain, open = presolve.Open(in, s)
	}
	return in, s, open
}
