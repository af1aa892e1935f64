package rules

import (
	"slices"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/memory"
)

// apart solves an instance that falls into components which share no item and no row, such
// as departments that each have budgets of their own. One tree for all would have as many
// nodes as the product of theirs. Here each gets a solver, and their values and bounds add up.
//
// Only one of those solvers exists at a time. If its work runs out, the next turn starts
// another from the solution and the bound that it left.
type apart struct {
	sv        *solver
	workspace workspace // of the components' solvers
	// counts has the best of each component so far, and of each item that is in no row.
	counts []int64
	open   []*component
	// bound is the sum of those of the components and of the other items.
	bound    int64
	unsolved int // how many components have no solution yet
}

// A component is an instance of its own. It is the [search.Whole] of its solver.
type component struct {
	in    instance.Ruled
	items []int32 // in the instance that it is part of
	size  int64   // its entries

	best         []int64 // or nil
	value, bound int64
	stopped      func() bool
}

func (c *component) Cutoff() int64     { return c.value }
func (c *component) Bound() int64      { return c.bound }
func (c *component) Stopped() bool     { return c.stopped() }
func (c *component) Prove(bound int64) { c.bound = min(c.bound, max(bound, c.value)) }

func (c *component) Offer(counts []int64) {
	value, isSolution := c.in.Check(counts)
	if isSolution && value > c.value {
		c.best = append(c.best[:0], counts...)
		c.value = value
	}
}

// newApart returns nil if one component is most of the instance. Starting that again and again would cost more than it saves.
func newApart(sv *solver, in *instance.Ruled) *apart {
	mostEntries := int64(largestComponent * float64(in.Entries()))
	isLarge := func(row instance.Row) bool { return len(row.Items) == len(in.Values) }
	if len(in.Rows) < 2 || slices.ContainsFunc(in.Rows, isLarge) {
		return nil
	}
	leaders := leadersOf(in)
	sizes := make([]int64, len(leaders))
	for i := range in.Rows {
		sizes[leaders[in.Rows[i].Items[0]]] += int64(len(in.Rows[i].Items))
	}
	if slices.Max(sizes) > mostEntries {
		return nil
	}
	a := &apart{sv: sv, counts: make([]int64, len(in.Values))}
	a.divide(in, leaders, sizes)
	return a
}

// leadersOf returns for each item the first of those that rows connect it with.
func leadersOf(in *instance.Ruled) []int32 {
	leaders := make([]int32, len(in.Values))
	for j := range leaders {
		leaders[j] = int32(j)
	}
	find := func(j int32) int32 {
		for leaders[j] != j {
			leaders[j] = leaders[leaders[j]]
			j = leaders[j]
		}
		return j
	}
	for i := range in.Rows {
		first := find(in.Rows[i].Items[0])
		for _, j := range in.Rows[i].Items[1:] {
			other := find(j)
			leaders[max(first, other)] = min(first, other)
			first = min(first, other)
		}
	}
	for j, leader := range leaders {
		leaders[j] = leaders[leader] // which is final, since it is no later
	}
	return leaders
}

// divide makes a component of the items of each leader that has a size, and gives the others their best counts.
func (a *apart) divide(in *instance.Ruled, leaders []int32, sizes []int64) {
	ofLeader := make([]*component, len(leaders))
	places := make([]int32, len(leaders)) // in their components
	for j, leader := range leaders {
		if sizes[leader] == 0 {
			if in.Values[j] > 0 {
				a.counts[j] = in.Most[j]
				a.bound += in.Most[j] * in.Values[j]
			}
			continue
		}
		if ofLeader[leader] == nil {
			ofLeader[leader] = &component{size: sizes[leader], stopped: a.sv.whole.Stopped}
			a.open = append(a.open, ofLeader[leader])
		}
		c := ofLeader[leader]
		places[j] = int32(len(c.items))
		c.items = append(c.items, int32(j))
		c.in.Values = append(c.in.Values, in.Values[j])
		c.in.Most = append(c.in.Most, in.Most[j])
	}
	for _, row := range in.Rows {
		c := ofLeader[leaders[row.Items[0]]]
		row.Items = slices.Clone(row.Items)
		for at, j := range row.Items {
			row.Items[at] = places[j]
		}
		c.in.Rows = append(c.in.Rows, row)
	}
	for _, c := range a.open {
		lowest, highest := c.in.ValueRange()
		c.value, c.bound = lowest-1, highest
		a.bound += highest
	}
	a.unsolved = len(a.open)
}

// Try shares the work among the open components by their sizes. What one leaves goes to those after it.
func (a *apart) Try(work int64, _ *memory.Pool, whole search.Whole) (isWorthMore bool) {
	var sizeLeft int64
	for _, c := range a.open {
		sizeLeft += c.size
	}
	for _, c := range a.open {
		if whole.Stopped() {
			break
		}
		share := max(work/sizeLeft, 1) * c.size
		work -= min(a.advance(c, share), share)
		sizeLeft -= c.size
		if c.best == nil && c.bound <= c.value {
			whole.Prove(whole.Cutoff()) // there is no solution
			return false
		}
	}
	a.open = slices.DeleteFunc(a.open, func(c *component) bool { return c.bound <= c.value })
	if a.unsolved == 0 {
		whole.Offer(a.counts)
	}
	whole.Prove(a.bound)
	return len(a.open) > 0
}

// advance gives a component so much work, takes over what that finds, and returns the work done.
func (a *apart) advance(c *component, work int64) (done int64) {
	wasUnsolved, oldBound := c.best == nil, c.bound
	sv := a.workspace.newSolver(&c.in, c, a.sv.s, a.sv.bytes/2)
	defer sv.end()
	if c.best != nil {
		sv.offer(c.best)
	}
	sv.solve(work)

	a.bound -= oldBound - c.bound
	if wasUnsolved && c.best != nil {
		a.unsolved--
	}
	for at, count := range c.best {
		a.counts[c.items[at]] = count
	}
	return sv.lists.work + sv.treeWork()
}
