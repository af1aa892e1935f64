package knapsack

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/knapsack/knapsack/internal/auto"
	"github.com/knapsack/knapsack/internal/branch"
	"github.com/knapsack/knapsack/internal/device"
	"github.com/knapsack/knapsack/internal/exhaustive"
	"github.com/knapsack/knapsack/internal/instance"
)

// Solve finds the best solution of p and proves it optimal.
//
// A limit or a cancelled context is not an error: the result then holds the
// best solution so far, a valid bound, and why the search stopped. Cancelling
// takes effect within 50 ms, apart from a few linear passes over the items
// that show only when there are millions; on a device, within 100 ms. The errors are
// a [*LimitError], an [*UnboundedError], and those that wrap [ErrOptions] or [ErrProblem].
//
// Solve does not change its arguments, and is safe to call concurrently.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	const maxPooledItems = 1 << 16 // larger problems would leave too much memory behind
	if len(p.Items) > maxPooledItems {
		return new(Solver).Solve(ctx, p, opts)
	}
	sv := solvers.Get().(*Solver)
	res, err := sv.Solve(ctx, p, opts)
	res.Items = append([]int(nil), res.Items...)
	solvers.Put(sv)
	return res, err
}

var solvers = sync.Pool{New: func() any { return new(Solver) }}

// A Solver is [Solve] with memory that it reuses, for callers that solve many
// problems. Once warm, it allocates nothing on small plain ones with [Auto].
//
// The zero value is ready. A Solver must not be copied or used concurrently.
type Solver struct {
	run       instance.Run
	normal    normal
	auto      auto.Solver
	items     []int
	reduction reduction
}

// Solve is like the function [Solve], except that Result.Items is valid only
// until the next call. It may be that call's Options.Start.
func (sv *Solver) Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if err := opts.Validate(); err != nil {
		return Result{}, err
	}
	began := time.Now()
	if err := p.Validate(); err != nil {
		return Result{}, err
	}
	if !p.IsPlain() {
		return sv.solveReduced(ctx, p, opts, began)
	}
	return sv.solvePlain(ctx, p, 0, opts, began)
}

// solvePlain solves a valid 0-1 problem whose solutions are all worth offset more than their items.
func (sv *Solver) solvePlain(ctx context.Context, p Problem, offset int64, opts Options, began time.Time) (Result, error) {
	sv.run.Begin(opts.limits(ctx), began)
	res := Result{Algorithm: cmp.Or(opts.Algorithm, Auto)}
	n := &sv.normal
	feasible := n.settle(p)
	s := sv.run.Root(n.base, offset+n.value, offset+n.value+n.gain)
	if err := offerStart(p, opts, n.value, s); err != nil {
		return Result{}, err
	}
	if !feasible {
		res.Status, res.Reason, res.Elapsed = Infeasible, reasonNothingFits, time.Since(began)
		return res, nil
	}
	if n.collect(p, s) {
		if res.Algorithm == Exhaustive && len(n.flips.Items) > exhaustive.MaxItems {
			return Result{}, &LimitError{LimitExhaustiveItems}
		}
		if opts.Device == nil {
			res.Split = sv.searchCPU(n.flips, opts, s)
		} else {
			res.Split, res.DeviceErr = sv.searchDevice(n.flips, opts, s)
		}
	}
	return sv.conclude(p, offset, res)
}

func (sv *Solver) searchCPU(in instance.Instance, opts Options, s instance.Search) (split int) {
	switch opts.Algorithm {
	case Exhaustive:
		exhaustive.Solve(in, s)
	case HorowitzSahni:
		branch.HorowitzSahni(in, s)
	case Hybrid:
		return branch.Hybrid(in, opts.Split, s)
	default:
		sv.auto.Solve(in, s)
	}
	return 0
}

func (sv *Solver) searchDevice(in instance.Instance, opts Options, s instance.Search) (int, error) {
	switch engine := device.Of(opts.Device); opts.Algorithm {
	case Exhaustive:
		return 0, engine.Exhaustive(in, s).Recover()
	case Hybrid:
		split, failure := engine.Hybrid(in, opts.Split, math.MaxUint64, s)
		return split, failure.Recover()
	default:
		return 0, sv.auto.SolveOn(engine, in, s)
	}
}

// offerStart makes the caller's solution the incumbent, unless the base
// solution, worth baseValue, is better.
func offerStart(p Problem, opts Options, baseValue int64, s instance.Search) error {
	if len(opts.Start) == 0 {
		return nil
	}
	value, _, err := p.checkStart(opts)
	if err != nil {
		return err
	}
	s.Offer(value-baseValue, func(chosen instance.Set) {
		clear(chosen)
		for _, i := range opts.Start {
			chosen.Flip(i)
		}
	})
	return nil
}

// conclude fills in the result, and checks it against the problem as given.
func (sv *Solver) conclude(p Problem, offset int64, res Result) (Result, error) {
	sv.items = sv.run.Chosen().AppendTo(sv.items[:0])
	res.Items = sv.items
	res.Value, res.Weight = p.total(res.Items)
	res.Value += offset
	end := sv.run.Snapshot()
	res.Bound, res.Work, res.Elapsed = end.Bound, workOf(end), end.Elapsed
	switch {
	case res.Bound == res.Value:
		res.Status = Optimal
	case sv.run.WithinGap():
		res.Status, res.Stopped = Feasible, StopGap
	default:
		res.Status, res.Stopped = Feasible, stopReasons[sv.run.Reason()]
	}
	if res.Weight > p.Capacity || res.Value != end.Value || res.Value > res.Bound || res.Status == Feasible && res.Stopped == "" {
		return Result{}, fmt.Errorf("knapsack: bug: %s returned a solution that fails the final check "+
			"(value %d, claimed %d, bound %d, weight %d, capacity %d)",
			res.Algorithm, res.Value, end.Value, res.Bound, res.Weight, p.Capacity)
	}
	return res, nil
}
