package sparse

import (
	"cmp"
	"math"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/pace"
)

// Rounding may take one part in roundingShare of a walk's work.
const roundingShare = 12

// A rounder is the state of the search for solutions near the relaxation's optimum.
type rounder struct {
	work   int64
	order  []entry
	counts []int64
}

// round reports the relaxation's optimum if that is whole, and otherwise now and then a solution near it.
func (w *walk) round(isWhole bool) {
	r, d := &w.rounder, w.domain
	if isWhole {
		r.counts = resized(r.counts, len(d.least))
		for j := range r.counts {
			r.counts[j] = w.nearest(int32(j))
		}
		w.offer(r.counts)
		return
	}
	if r.work*roundingShare > w.work {
		return
	}
	start, trail := w.work, len(d.trail)
	if w.fixAll() {
		w.offer(d.least)
	}
	d.undo(trail)
	r.work += w.work - start
}

// nearest returns the count within the domain that is nearest to the relaxation's.
func (w *walk) nearest(item int32) int64 {
	least, most := w.domain.least[item], w.domain.most[item]
	x := math.Round(w.lp.x[item])
	switch {
	case x >= float64(most):
		return most
	case x > float64(least):
		return min(max(int64(x), least), most)
	}
	return least
}

// fixAll fixes one item after another, those first that the relaxation takes most of, and
// propagates each. It reports false if it comes to an item that no count near the relaxation's suits.
func (w *walk) fixAll() bool {
	r, d := &w.rounder, w.domain
	r.order = r.order[:0]
	for j := range w.lp.items {
		if d.least[j] < d.most[j] {
			r.order = append(r.order, entry{j, min(w.lp.x[j]-float64(d.least[j]), 1) + w.lp.reduced[j]/16})
		}
	}
	pace.Sort(r.order, func(a, b entry) int { return cmp.Compare(b.value, a.value) }, w.pacer)
	w.work += int64(120 * len(r.order))
	deadline := w.work + int64(20*d.allowance)
	for _, e := range r.order {
		j := e.at
		if d.least[j] == d.most[j] {
			continue
		}
		count := w.nearest(j)
		if count == d.least[j] && w.in.Values[j] > 0 {
			count++
		}
		other := count - 1
		if count == d.least[j] {
			other = count + 1
		}
		isFixed := w.fixAt(j, count)
		if !isFixed {
			isFixed = w.fixAt(j, other)
		}
		if !isFixed || w.work > deadline {
			return false
		}
	}
	return true
}

// fixAt fixes a count, unless propagation shows that that leaves no solution.
func (w *walk) fixAt(item int32, count int64) bool {
	trail := len(w.domain.trail)
	w.domain.narrow(search.Limit{Item: item, Least: count, Most: count})
	if w.domain.propagate() {
		return true
	}
	w.domain.undo(trail)
	return false
}
