package restate

import (
	"slices"

	"github.com/knapsack/knapsack/internal/engine/auto/presolve"
	"github.com/knapsack/knapsack/internal/engine/rules/rank"
	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/run"
)

const (
	// A core has about coreItems, and is tried on problems of coreShare times as many or more.
	coreItems, coreShare = 400, 5
	// coreSample is how many items' losses choose the core.
	coreSample = 1000
)

// A core is the items of a plain problem that lose least when they go against the relaxation.
// The best solutions of a large problem mostly differ in those alone, and ranking them
// spares many passes over all the others.
type core struct {
	prices  presolve.Dual
	problem Problem
	indices []int   // in the whole problem
	seed    []int64 // of the core
	offset  int64   // the value of the items outside that are taken
	// leastLoss is that of the items outside.
	leastLoss instance.Int128
}

// rankCore ranks a large plain problem's solutions within its core. It reports
// false if the problem does not suit, or if one outside might be better than the last.
func rankCore(p Problem, request Request, means Means) (ranks Ranks, ok bool, err error) {
	c := newCore(p, request)
	if c == nil {
		return ranks, false, nil
	}
	inner := Request{Wanted: request.Wanted, Seed: c.seed, Bound: request.Bound - c.offset}
	if request.Progress != nil {
		inner.Progress = func(now run.Snapshot, isUnsolved bool) { request.Progress(c.shift(now), isUnsolved) }
	}
	ranks, err = rankAll(c.problem, inner, means)
	if err != nil || len(ranks.Choices) == 0 {
		return ranks, false, err
	}
	c.lift(&ranks, request.Seed)
	isCutShort := ranks.Stopped != run.NotStopped || ranks.IsCrowded && ranks.Proven == len(ranks.Choices)
	return ranks, ranks.Proven == request.Wanted || isCutShort, nil
}

// newCore returns nil unless the amounts are positive, and the seed is optimal and follows the relaxation outside the core.
func newCore(p Problem, request Request) *core {
	if !p.isPlain() || len(p.Rules) > 0 || request.Seed == nil || len(p.Items) < coreShare*coreItems || p.Capacity <= 0 {
		return nil
	}
	in := instance.Instance{Items: make([]instance.Item, len(p.Items)), Capacity: p.Capacity}
	var seedValue int64
	for i, item := range p.Items {
		if item.Value <= 0 || item.Weight <= 0 {
			return nil
		}
		in.Items[i] = instance.Item{Value: item.Value, Weight: item.Weight, ID: i}
		seedValue += request.Seed[i] * item.Value
	}
	prices, hasPrices := new(presolve.Relaxer).Relax(in, 0, new(run.Run).Unlimited(nil, maxSum))
	if !hasPrices || seedValue != request.Bound {
		return nil
	}
	c := &core{prices: prices, problem: Problem{Capacity: p.Capacity}}
	limit := c.lossLimit(p)
	for i, item := range p.Items {
		reduced := c.reduced(item)
		loss, count := reduced.Abs(), 1+reduced.SignMask()
		switch {
		case !limit.Less(loss):
			c.indices = append(c.indices, i)
			c.seed = append(c.seed, request.Seed[i])
			c.problem.Items = append(c.problem.Items, item)
			continue
		case request.Seed[i] != count:
			return nil
		case c.leastLoss.IsZero() || loss.Less(c.leastLoss):
			c.leastLoss = loss
		}
		c.problem.Capacity -= count * item.Weight
		c.offset += count * item.Value
	}
	if 2*len(c.indices) > len(p.Items) {
		return nil
	}
	return c
}

func (c *core) reduced(item Item) instance.Int128 {
	return c.prices.Reduced(instance.Item{Value: item.Value, Weight: item.Weight})
}

// lossLimit returns a loss that about coreItems are within, or more of very many items.
func (c *core) lossLimit(p Problem) instance.Int128 {
	const leastRank = 10 // a lower one in the sample says too little
	rank := max(coreItems*coreSample/len(p.Items), leastRank)
	lowest := make([]instance.Int128, 0, rank+2) // rising
	for k := range coreSample {
		loss := c.reduced(p.Items[k*(len(p.Items)/coreSample)]).Abs()
		at := len(lowest)
		for at > 0 && loss.Less(lowest[at-1]) {
			at--
		}
		lowest = slices.Insert(lowest, at, loss)
		lowest = lowest[:min(len(lowest), rank+1)]
	}
	return lowest[rank]
}

func (c *core) shift(now run.Snapshot) run.Snapshot {
	now.Value += c.offset
	now.Bound += c.offset
	return now
}

// lift turns the ranks of the core into those of the whole problem. A rank stays
// proven only if no better solution can afford to go against the relaxation outside.
func (c *core) lift(ranks *Ranks, seed []int64) {
	ranks.Snapshot = c.shift(ranks.Snapshot)
	ranks.IsComplete = false
	best := slices.Clone(seed)
	for j, i := range c.indices {
		best[i] = ranks.Best[j]
	}
	ranks.Best = best
	var writer rank.Writer
	for at := range ranks.Choices {
		choice := &ranks.Choices[at]
		choice.Value += c.offset
		writer.Reset()
		for change := range choice.Changes.All() {
			writer.Add(search.Change{Item: int32(c.indices[change.Item]), Count: change.Count})
		}
		choice.Changes = writer.Changes()
		isOptimal := choice.Value == ranks.Choices[0].Value
		if at < ranks.Proven && !isOptimal && !c.prices.Slack(choice.Value).Less(c.leastLoss) {
			ranks.Proven = at
		}
	}
}
