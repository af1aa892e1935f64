package knapsack

import (
	"context"
	"errors"
	"slices"
	"time"
)

// findNearest follows up a solve under the goal Exact that found no match. It takes
// two more solves, of the problem in which each item is worth its weight.
func (sv *Solver) findNearest(ctx context.Context, p Problem, opts Options, began time.Time, res *Result) (err error) {
	followUp := time.Now()
	opts = Options{Algorithm: opts.Algorithm, Device: opts.Device, Threads: opts.Threads, Split: opts.Split, TimeLimit: opts.TimeLimit, MemoryLimit: opts.MemoryLimit}
	res.Below, err = sv.nearest(ctx, p, Max, opts, began)
	if err == nil {
		res.Above, err = sv.nearest(ctx, p, Cover, opts, began)
	}
	res.Elapsed += time.Since(followUp)
	return err
}

// nearest returns the heaviest choice within the capacity, or under Cover the
// lightest that reaches it. It is nil if there is none, or if a limit keeps it from being found.
func (sv *Solver) nearest(ctx context.Context, p Problem, goal Goal, opts Options, began time.Time) (*Choice, error) {
	res, err := sv.solve(ctx, p.byWeight(goal), opts, began)
	if errors.As(err, new(*LimitError)) {
		return nil, nil // the answer stands without it
	}
	if err != nil || res.Status != Optimal {
		return nil, err
	}
	return &Choice{append([]int(nil), res.Items...), res.Counts, res.Weight}, nil
}

// byWeight returns the problem that asks for the heaviest choice within the capacity,
// or under Cover for the lightest that reaches it.
func (p Problem) byWeight(goal Goal) Problem {
	p.Goal = goal
	p.Tolerance = 0
	p.Minimise = false
	return p.withValues(func(item Item) int64 { return item.Weight })
}

// withValues returns the problem with other values for its items.
func (p Problem) withValues(valueOf func(Item) int64) Problem {
	p.Items = slices.Clone(p.Items)
	for i := range p.Items {
		p.Items[i].Value = valueOf(p.Items[i])
	}
	return p
}
