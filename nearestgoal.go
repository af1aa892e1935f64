package knapsack

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/knapsack/knapsack/internal/instance"
)

// The parts of the time that is left which the searches for the nearest weights have, below the capacity and then above.
const (
	belowShare = 0.5
	aboveShare = 0.75
)

// A nearestSearch solves a problem under the goal Nearest. It finds the nearest weight on each side of
// the capacity, with each item worth its weight, and then the best value at the nearer of the two, or at both.
type nearestSearch struct {
	solver  *Solver
	ctx     context.Context
	problem Problem
	opts    Options
	began   time.Time

	// best has the best solution so far, a bound, the work of all steps, and why any was stopped.
	best Result
}

func (sv *Solver) solveNearest(ctx context.Context, p Problem, opts Options, began time.Time) (Result, error) {
	opts.Gap = 0
	s := nearestSearch{solver: sv, ctx: ctx, problem: p, opts: opts, began: began}
	s.best = Result{Status: Unknown, Bound: p.plainBound(), Algorithm: cmp.Or(opts.Algorithm, Auto)}
	start, err := p.startOf(opts)
	if err == nil && start.items != nil {
		err = s.offer(start.items, start.counts)
	}
	if err == nil {
		err = s.search()
	}
	if err != nil {
		return Result{}, err
	}

	res := s.best
	res.Elapsed = time.Since(began)
	switch {
	case res.Stopped != "":
	case res.Status == Unknown:
		res.Status, res.Bound = Infeasible, 0
	default:
		res.Status = Optimal
	}
	if res.Status != Infeasible {
		res.Reason = ""
	}
	return res, asBug(p.checkResult(&res), res.Algorithm)
}

func (s *nearestSearch) search() error {
	p := s.problem
	var sides []Result
	for _, side := range []struct {
		goal  Goal
		share float64
	}{{Max, belowShare}, {Cover, aboveShare}} {
		res, err := s.step(p.byWeight(side.goal), side.share, s.best)
		if err != nil {
			return err
		}
		s.best.Reason = res.Reason
		if !holdsSolution(res) {
			continue
		}
		sides = append(sides, res)
		if res.Weight == p.Capacity { // which settles the distance, whatever was stopped
			s.best.Stopped = ""
			sides = sides[len(sides)-1:]
			break
		}
	}
	sides = slices.DeleteFunc(sides, func(res Result) bool { return p.distance(res.Weight) > p.distance(s.best.Weight) })
	return s.findBestValue(sides)
}

// findBestValue seeks the best value at the weight of each of the nearest solutions.
func (s *nearestSearch) findBestValue(nearest []Result) error {
	p := s.problem
	isDistanceProven := s.best.Stopped == ""
	bound := s.best.Value
	for at, side := range nearest {
		if p.doesWeightSetValue() {
			break
		}
		res, err := s.step(p.exactlyAt(side.Weight), 1/float64(len(nearest)-at), side)
		if !isDistanceProven && errors.As(err, new(*UnboundedError)) { // which need not hold of a nearer weight
			continue
		}
		if err != nil {
			return err
		}
		if p.isBetter(res.Bound, bound) {
			bound = res.Bound
		}
	}
	if isDistanceProven {
		s.best.Bound = bound
	}
	return nil
}

// step solves a problem whose solutions are also ours, in a share of the time that is left,
// and from the solution of a result if that suits it. The items of its own result stay valid.
func (s *nearestSearch) step(p Problem, share float64, from Result) (Result, error) {
	opts := s.opts.withShareOfTime(s.ctx, s.began, share).startingFrom(p, from)
	if report := opts.Progress; report != nil {
		opts.Progress = func(now Progress) { report(s.progress(p, now)) }
	}
	res, err := s.solver.solve(s.ctx, p, opts, s.began)
	if err != nil {
		return Result{}, err
	}
	res.Items = slices.Clone(res.Items)
	s.best.Work = s.best.Work.plus(res.Work)
	s.best.Stopped = cmp.Or(res.Stopped, s.best.Stopped)
	s.best.Split = max(s.best.Split, res.Split)
	s.best.DeviceErr = cmp.Or(s.best.DeviceErr, res.DeviceErr)
	if !holdsSolution(res) {
		return res, nil
	}
	return res, s.offer(res.Items, res.Counts)
}

// progress translates that of a step. Only the last steps have the problem's own values.
func (s *nearestSearch) progress(step Problem, now Progress) Progress {
	value := s.best.Value
	switch {
	case s.best.Status == Unknown:
		value = -s.problem.noBound()
	case step.Goal == Exact && step.isBetter(now.Value, value):
		value = now.Value
	}
	return Progress{Value: value, Bound: s.best.Bound, Elapsed: now.Elapsed, Work: s.best.Work.plus(now.Work), Unsolved: s.best.Status == Unknown}
}

// offer keeps a solution if it is the best so far.
func (s *nearestSearch) offer(items []int, counts []int64) error {
	p := s.problem
	value, weight, _, err := p.addUp(items, counts)
	if err != nil {
		return err
	}
	offered, held := Other{Value: value, Weight: weight}, Other{Value: s.best.Value, Weight: s.best.Weight}
	if s.best.Status == Unknown || p.compareNearness(offered, held) < 0 {
		s.best.Status = Feasible
		s.best.Items, s.best.Counts = items, counts
		s.best.Value, s.best.Weight = value, weight
	}
	return nil
}

// distance returns how far a weight is from the capacity.
func (p *Problem) distance(weight int64) uint64 {
	return uint64(max(weight, p.Capacity)) - uint64(min(weight, p.Capacity))
}

// compareNearness orders choices under the goal Nearest, the better first.
func (p *Problem) compareNearness(a, b Other) int {
	byValue := cmp.Compare(b.Value, a.Value)
	if p.Minimise {
		byValue = -byValue
	}
	return cmp.Or(cmp.Compare(p.distance(a.Weight), p.distance(b.Weight)), byValue)
}

// doesWeightSetValue reports whether it is plain that choices of one weight have one value.
func (p Problem) doesWeightSetValue() bool {
	return !slices.ContainsFunc(p.Items, func(item Item) bool { return item.Value != item.Weight }) ||
		!slices.ContainsFunc(p.Items, func(item Item) bool { return item.Value != 0 })
}

// plainBound returns the value of all copies of the items that make a choice better, or else the bound that says nothing.
func (p Problem) plainBound() int64 {
	var bound instance.Int128
	for i, item := range p.Items {
		if p.isBetter(item.Value, 0) {
			bound = bound.Add(instance.Mul(item.Value, p.Quantity(i)))
		}
	}
	if bound.Abs().Len() > 63 {
		return p.noBound()
	}
	return bound.Shift(0)
}

// exactlyAt returns the problem whose solutions are those of one weight.
func (p Problem) exactlyAt(weight int64) Problem {
	p.Goal, p.Capacity = Exact, weight
	return p
}

// withoutCapacity returns a problem that has the same solutions as one under the goal Nearest.
func (p Problem) withoutCapacity() Problem {
	p.Goal, p.Capacity = Max, Unlimited
	return p
}
