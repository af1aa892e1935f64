package knapsack

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

// A Span is the capacities that [Trace] covers.
type Span struct {
	From, To int64
	// Points is the most points of the curve; 0 means 101.
	Points int
}

// A Curve is the best value as a function of the capacity.
type Curve struct {
	// Steps says that the points are all the steps of the function. Each value
	// then holds from its capacity up to the next point's, or under [Cover] down
	// to the previous one's; where no point says so there is no solution.
	// Otherwise the points are evenly spaced, and say nothing of what is between.
	Steps  bool
	Points []CurvePoint // by rising capacity
}

// A CurvePoint is the outcome of a solve, as in a [Result].
type CurvePoint struct {
	Capacity             int64
	Status               Status
	Stopped              StopReason
	Value, Weight, Bound int64
}

// Trace solves the problem over a span of capacities, in place of its own. The
// options apply to each solve, apart from Best, Start, Shard and Checkpoint. If ctx is cancelled, the points
// that are left get what can be had at once.
func Trace(ctx context.Context, p Problem, span Span, opts Options) (Curve, error) {
	span.Points = cmp.Or(span.Points, 101)
	if span.From > span.To || span.To-span.From < 0 || span.Points < 2 {
		return Curve{}, fmt.Errorf("%w: the span must rise, by less than 2^63, and have at least 2 points", ErrOptions)
	}
	opts.Start, opts.StartCounts = nil, nil
	opts.Best = 0
	opts.Shard = Shard{}
	opts.Checkpoint = Checkpoint{}
	t := tracer{ctx: ctx, problem: p, opts: opts}
	if p.Goal != Exact && p.Goal != Nearest && opts.Gap == 0 {
		points, complete, err := t.steps(span)
		if complete || err != nil {
			return Curve{Steps: true, Points: points}, err
		}
	}
	var curve Curve
	intervals := min(int64(span.Points-1), span.To-span.From)
	for i := range intervals + 1 {
		point, err := t.at(span.From + instance.MulDiv(span.To-span.From, i, max(intervals, 1)))
		if err != nil {
			return Curve{}, err
		}
		curve.Points = append(curve.Points, point)
	}
	return curve, nil
}

type tracer struct {
	ctx     context.Context
	problem Problem
	opts    Options
	solver  Solver
}

// solve is Solve without the searches that explain why there is no solution, which a curve has no place for.
func (t *tracer) solve(p Problem) (Result, error) {
	began, err := prepare(&p, &t.opts)
	if err != nil {
		return Result{}, err
	}
	return t.solver.solveGoal(t.ctx, p, t.opts, began)
}

func (t *tracer) at(capacity int64) (CurvePoint, error) {
	t.problem.Capacity = capacity
	res, err := t.solve(t.problem)
	return CurvePoint{capacity, res.Status, res.Stopped, res.Value, res.Weight, res.Bound}, err
}

// steps walks from the generous end of the span. The problem with values and
// weights exchanged says how far each value holds, and the next step is just
// past that. It gives up if they are too many, or one is not proven.
func (t *tracer) steps(span Span) (points []CurvePoint, complete bool, err error) {
	mirror := t.problem.mirrored()
	capacity, end, direction := span.To, span.From, int64(-1)
	if t.problem.Goal == Cover {
		capacity, end = end, capacity
		direction = 1
	}
	for {
		point, err := t.at(capacity)
		if err != nil || point.Stopped != "" || len(points) == span.Points {
			return nil, false, err
		}
		if point.Status == Infeasible {
			break
		}
		mirror.Capacity = point.Value
		reach, err := t.solve(mirror)
		if err != nil || reach.Status != Optimal {
			return nil, false, nil //nolint:nilerr // the mirror may be past a limit that the problem is not
		}
		point.Capacity = min(max(reach.Value, span.From), span.To)
		point.Weight = reach.Value
		points = append(points, point)
		if point.Capacity == end {
			break
		}
		capacity = point.Capacity + direction
	}
	if direction < 0 {
		slices.Reverse(points)
	}
	return points, true, nil
}

// mirrored returns the problem with values and weights exchanged. Given a value as its capacity,
// it asks for the least weight, or under Cover the most, of a solution that is no worse.
func (p Problem) mirrored() Problem {
	mirror := p
	mirror.Items = make([]Item, len(p.Items))
	for i, item := range p.Items {
		mirror.Items[i] = Item{Value: item.Weight, Weight: item.Value}
	}
	mirror.Goal = Cover
	if p.SeeksLeast() {
		mirror.Goal = Max
	}
	mirror.Minimise = p.Goal != Cover
	return mirror
}
