// Package core solves an instance by an expanding core (Pisinger, 1997), with
// a second list to meet it in the middle (Horowitz and Sahni, 1974).
//
// Under any prices, a solution that beats the incumbent differs from the base
// solution, which takes the items of positive reduced value, by flips whose
// losses add up to at most the slack; package presolve says why. Most items
// lose more than that alone. So the search starts with the base solution as its
// only state, and lets in flips in order of rising loss, sorting no more of them
// than it reaches. After each, it offers the best state that fits. Every other
// state needs further flips, to shed weight or to gain value, and is dropped if
// the least that those can lose is too much. When no state is left, nothing
// beats the incumbent.
//
// Where losses are too small to prune, the list doubles at every step. Then it
// is paired now and then with a second list over the next flips. Two lists of m
// states reach m*m solutions, so this finds one that fills the capacity exactly
// long before one list would. If the second list covers all flips that are
// left, the pairing is a proof. When neither list can grow within the memory
// limit, the remaining flips are enumerated depth first, with a pairing for each.
package core

import (
	"cmp"
	"math"

	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/presolve"
	"github.com/knapsack/knapsack/internal/statelist"
)

// firstPairing is the work after which the first pairing comes. Easy instances
// finish before it.
const firstPairing = 1 << 10

// Unlimited is a budget that never runs out.
const Unlimited = math.MaxInt64 / 2

// Tuning lets tests reach the later stages on small instances.
type Tuning struct {
	FirstPairing int64
	MaxStates    int // in a list, as if memory had run out
}

// A Core holds the memory of a search, for reuse.
type Core struct {
	Tuning Tuning

	ws       *statelist.Workspace
	search   instance.Search
	flips    flips
	cutoff   int64 // relative to the base solution, as all values and weights here are
	room     int64
	slack    int64
	first    half
	second   half
	next     cursor // the flips that are not in the first list
	deadline int64  // in work
	path     []flip // the flips chosen outside both lists
}

// A half is a list and the flips that went into it.
type half struct {
	statelist.List
	flips []flip
}

func (h *half) reset(ws *statelist.Workspace) {
	h.Reset(ws, statelist.Point{})
	h.flips = h.flips[:0]
}

// Solve searches under the prices until it has proven the incumbent, or has
// spent about the budget.
func (c *Core) Solve(ws *statelist.Workspace, in instance.Instance, prices *presolve.Dual, budget int64, s instance.Search) {
	c.ws, c.search, c.deadline, c.next, c.path = ws, s, ws.Spent+budget, cursor{}, c.path[:0]
	if prices.Slack(s.Cutoff()).Sign() < 0 {
		s.Prove(s.Cutoff())
		return
	}
	if !c.flips.load(in, prices, s) {
		return
	}
	c.room = in.Capacity - c.flips.baseWeight
	c.update()
	c.first.reset(ws)
	c.second.reset(ws)
	defer c.second.Release()
	defer c.first.Release()
	if c.expand() && !ws.Stopped() && !c.flips.stopped {
		s.Prove(s.Cutoff())
	}
}

// update takes in a new incumbent.
func (c *Core) update() {
	cutoff := c.search.Cutoff()
	c.cutoff, c.slack = cutoff-c.flips.baseValue, c.flips.slack(cutoff)
	if c.search.Settled() {
		c.slack = -1
	}
}

// expand reports whether it has been through every solution worth looking for.
func (c *Core) expand() bool {
	began := c.ws.Spent
	for pairAt := cmp.Or(c.Tuning.FirstPairing, firstPairing); ; {
		if fitting := statelist.Fitting(c.first.States, c.room); fitting > 0 {
			c.offer(c.first.States[fitting-1], statelist.State{})
		}
		c.prune()
		if len(c.first.States) == 0 {
			return true
		}
		if spent := c.ws.Spent - began; spent >= pairAt {
			if c.pair(spent) {
				return true
			}
			pairAt = 2 * (c.ws.Spent - began)
		}
		if c.ws.Stopped() || c.ws.Spent > c.deadline {
			return false
		}
		after := c.next
		f, ok := c.flips.take(&after, c.slack)
		if !ok {
			return true
		}
		if !c.extend(&c.first, f) {
			return c.finishDepthFirst()
		}
		c.next = after
		if c.ws.Stopped() {
			return false
		}
	}
}

// extend reports false if the list may not grow.
func (c *Core) extend(h *half, f flip) bool {
	if c.Tuning.MaxStates > 0 && len(h.States) >= c.Tuning.MaxStates || !c.mayGrow(h) || !h.Extend(f.Point, maxWeight) {
		return false
	}
	h.flips = append(h.flips, f)
	return true
}

// maxWeight is more than any state can weigh, and far from overflowing.
const maxWeight = 1<<62 - 1

// mayGrow keeps the first list to a size that leaves room for a second.
func (c *Core) mayGrow(h *half) bool {
	const bytesPerState, lists = 32, 4
	return h == &c.second || c.ws.Memory.Fits(int64(len(h.States))*bytesPerState*lists)
}

// offer offers a state of each list together with the path, if that is an improvement.
func (c *Core) offer(first, second statelist.State) {
	value := first.Value + second.Value
	for _, f := range c.path {
		value += f.Value
	}
	if value+c.flips.baseValue <= c.search.Best() {
		return
	}
	c.search.Offer(value+c.flips.baseValue, func(chosen instance.Set) {
		c.flips.chooseBase(chosen)
		c.first.Trace(first, func(step int) { chosen.Flip(c.first.flips[step].id) })
		if second != (statelist.State{}) {
			c.second.Trace(second, func(step int) { chosen.Flip(c.second.flips[step].id) })
		}
		for _, f := range c.path {
			chosen.Flip(f.id)
		}
	})
	c.update()
}
