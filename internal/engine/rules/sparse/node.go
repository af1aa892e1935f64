package sparse

import (
	"math"

	"github.com/knapsack/knapsack/internal/engine/rules/price"
	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/instance"
)

// cutoffMargin is how far under the target the simplex goes before it asks for a proof.
// It is more than the perturbation of the values can account for.
const cutoffMargin = 0.1

// Rounds of cuts go on, up to maxCutRounds, while each closes leastCutGain of the gap to the target.
const maxCutRounds, leastCutGain = 20, 0.005

// A node is the state of the part of the tree that is being searched.
type node struct {
	bound           int64
	needsLoad       bool // whether the simplex is still where the last node left it
	isMeasured      bool // whether what its fork gained is recorded
	doubtsCutoff    bool // whether a cutoff was not confirmed
	cutRounds       int
	valueBeforeCuts float64
}

// A proof is the scratch memory for exact bounds.
type proof struct {
	rows        []instance.Row
	prices      []float64
	least, most []int64
	narrowed    []int32
}

// visit does some work on the present node, or splits it. It reports false if nothing is left to find in the node.
func (w *walk) visit(halt func() bool) bool {
	w.work += 100
	if w.node.bound < w.seeker.Target() || !w.domain.propagate() {
		return false
	}
	if w.domain.free == 0 {
		w.offer(w.domain.least)
		return false
	}
	w.sync()
	result := w.lp.optimise(w.cutoff(), halt)
	if result == halted {
		return true
	}
	w.measure(result)
	if result == infeasible && w.boundBy(true) == price.Nothing {
		return false
	}
	w.node.bound = min(w.node.bound, w.boundBy(false))
	if w.node.bound < w.seeker.Target() {
		return false
	}
	if result == cutOff {
		w.node.doubtsCutoff = true
		return true
	}
	w.fix()
	if !w.domain.propagate() {
		return false
	}
	switch {
	case w.domain.free == 0:
	case result != optimal:
		w.bisect()
	case w.isOptimumWithinLimits():
		w.useOptimum()
	}
	return true
}

// useOptimum looks for a solution near the relaxation's optimum, and then cuts that off or branches.
func (w *walk) useOptimum() {
	w.sync()
	candidates := w.fractional()
	target := w.seeker.Target()
	w.round(len(candidates) == 0)
	switch {
	case w.seeker.Target() > target: // more can be fixed
	case len(candidates) == 0:
		w.bisect()
	default:
		w.cutOrBranch(candidates)
	}
}

// cutOrBranch adds cuts while that pays, and otherwise branches.
func (w *walk) cutOrBranch(candidates []candidate) {
	if w.isCuttingDue() {
		w.node.cutRounds++
		w.node.valueBeforeCuts = w.lp.value()
		cuts := w.findCuts()
		if len(cuts) > 0 {
			w.lp.extend(cuts)
			return
		}
	}
	w.branch(candidates)
}

// isCuttingDue reports whether to look for cuts. Below the root they cost more than they save.
func (w *walk) isCuttingDue() bool {
	if len(w.forks) > 0 || w.node.cutRounds == maxCutRounds {
		return false
	}
	value := w.lp.value()
	return w.node.cutRounds == 0 || w.node.valueBeforeCuts-value > leastCutGain*(value-float64(w.seeker.Target()))
}

// cutoff returns the value of the relaxation under which the node is likely to be closed.
func (w *walk) cutoff() float64 {
	if w.node.doubtsCutoff {
		return math.Inf(-1)
	}
	target := float64(w.seeker.Target())
	return target - cutoffMargin - float64(1e-13*math.Abs(target))
}

// boundBy returns the exact bound that the simplex's prices, or its ray, give within the domain.
func (w *walk) boundBy(ray bool) int64 {
	p := &w.proof
	p.rows, p.prices = p.rows[:0], p.prices[:0]
	for slot, row := range w.lp.rows {
		if y := w.lp.price(slot, ray); y != 0 {
			p.rows = append(p.rows, *row.Row)
			p.prices = append(p.prices, y)
			w.work += int64(40 + 5*len(row.Items))
		}
	}
	w.pacer.Step(len(w.in.Most))
	w.pricer.UseRows(p.rows)
	if ray {
		w.pricer.SetRay(p.prices)
	} else {
		w.pricer.Set(p.prices)
	}
	w.work += int64(8 * len(w.in.Most))
	return w.pricer.Bound(w.domain.least, w.domain.most)
}

// fix narrows the domain by the prices of the last bound.
func (w *walk) fix() {
	p := &w.proof
	p.least = append(p.least[:0], w.domain.least...)
	p.most = append(p.most[:0], w.domain.most...)
	p.narrowed = p.narrowed[:0]
	w.pricer.Fix(p.least, p.most, w.seeker.Target(), func(item int) { p.narrowed = append(p.narrowed, int32(item)) })
	for _, j := range p.narrowed {
		w.domain.narrow(search.Limit{Item: j, Least: p.least[j], Most: p.most[j]})
	}
	w.work += int64(4 * len(p.least))
}

// isOptimumWithinLimits reports whether the changes that the simplex has not been told of keep its optimum.
func (w *walk) isOptimumWithinLimits() bool {
	d := w.domain
	for _, change := range d.trail[w.synced:] {
		j := change.Item
		if x := w.lp.x[j]; x < float64(d.least[j])-tolerance || x > float64(d.most[j])+tolerance {
			return false
		}
	}
	return true
}

// offer reports the counts if they are a solution.
func (w *walk) offer(counts []int64) {
	value, isSolution := w.in.Check(counts)
	w.work += int64(w.domain.allowance / 4)
	if isSolution {
		w.seeker.Found(counts, value)
	}
}
