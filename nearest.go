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
	p = p.byWeight()
	p.Tolerance = 0
	p.Minimise = false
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
	p.Goal = goal
	res, err := sv.solve(ctx, p, opts, began)
	if errors.As(err, new(*LimitError)) {
		return nil, nil // the answer stands without it
	}
	if err != nil || res.Status != Optimal {
		return nil, err
	}
	return &Choice{append([]int(nil), res.Items...), res.Counts, res.Weight}, nil
}

// byWeight returns the problem in which each item is worth its weight.
func (p Problem) byWeight() Problem {
	p.Items = slices.Clone(p.Items)
	for i := range p.Items {
		p.Items[i].Value = p.Items[i].Weight
	}
	return p
}
