package knapsack

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/knapsack/knapsack/internal/restate"
	"github.com/knapsack/knapsack/internal/run"
)

// MaxBest limits [Options.Best].
const MaxBest = 10_000_000

// firstShare is the part of the time that the search for the best choice has, if others are to follow.
const firstShare = 0.75

// A ranking is some distinct solutions, best first, and what is proven of them.
type ranking struct {
	choices    []Other
	proven     int        // how many of the choices no solution that is missing is better than
	isComplete bool       // no solution is missing
	bound      int64      // as in a Result
	stopped    StopReason // why fewer are proven than were wanted, unless isComplete
	work       Work
}

// solveBest is solveGoal for Options.Best. The best choice is found as it would be alone, and a second search finds the others.
func (sv *Solver) solveBest(ctx context.Context, p Problem, opts Options, began time.Time) (Result, error) {
	opts.Gap = 0
	if opts.Best == 1 {
		res, err := sv.solveGoal(ctx, p, opts, began)
		res.Complete = res.Status == Infeasible
		if res.Status == Optimal {
			res.Proven = 1
		}
		return res, err
	}
	res, err := sv.solveGoal(ctx, p, opts.withShareOfTime(ctx, began, firstShare), began)
	if err != nil {
		return Result{}, err
	}
	rankAfter := sv.rankAfter
	if p.Goal == Nearest {
		rankAfter = sv.rankNearestAfter
	}
	ranks, err := rankAfter(ctx, p, opts, began, res)
	if err == nil {
		err = res.adopt(p, ranks, opts.Best)
	}
	if err != nil {
		return Result{}, err
	}
	res.Elapsed = time.Since(began)
	return res, nil
}

// rankingOf returns what the result of a search for one solution says by itself.
func rankingOf(p Problem, res Result) ranking {
	r := ranking{isComplete: res.Status == Infeasible, bound: res.Bound, stopped: res.Stopped, work: res.Work}
	if holdsSolution(res) {
		r.choices = []Other{{Value: res.Value, Weight: res.Weight, origin: newOrigin(p, p.countsByItem(res.Items, res.Counts))}}
	}
	if res.Status == Optimal {
		r.proven = 1
	}
	return r
}

// rankAfter ranks the solutions of a problem, given the result of a search for the
// best. That one's choice comes first unless another is better. All choices have one origin, and are checked.
func (sv *Solver) rankAfter(ctx context.Context, p Problem, opts Options, began time.Time, first Result) (ranking, error) {
	r := rankingOf(p, first)
	mayBeUnbounded := first.Stopped != "" && first.Bound == p.noBound()
	if r.isComplete || mayBeUnbounded || first.Stopped == StopInterrupt {
		return r, nil
	}
	request := restate.Request{Wanted: opts.Best, Bound: first.Bound}
	if len(r.choices) > 0 {
		request.Seed = r.choices[0].origin.countOf
	}
	means := restate.Means{Engine: sv.engines.Ruled(), Limits: opts.limits(ctx), Started: began}
	if report := opts.Progress; report != nil {
		request.Progress = func(now run.Snapshot, isUnsolved bool) {
			report(Progress{now.Value, now.Bound, now.Elapsed, now.Remaining, first.Work.plus(workOf(now)), isUnsolved})
		}
	}
	ranks, err := restate.Rank(p.toRestate(), request, means)
	if stop, ok := errors.AsType[*restate.StoppedError](err); ok {
		r.stopped = stopReasons[stop.Reason]
		return r, nil
	}
	if err != nil {
		return r, p.publicError(err)
	}

	r.proven = ranks.Proven
	r.isComplete = ranks.IsComplete
	r.bound = ranks.Bound
	r.work = r.work.plus(workOf(ranks.Snapshot))
	r.stopped = stopReasons[ranks.Stopped]
	if ranks.IsCrowded {
		r.stopped = cmp.Or(r.stopped, StopMemory)
	}
	r.choices, err = p.checkRanks(&ranks)
	return r, asBug(err, Auto)
}

// checkRanks returns the choices of a search, or an error unless they are solutions, worth what it says, and in order.
func (p Problem) checkRanks(ranks *restate.Ranks) ([]Other, error) {
	if len(ranks.Choices) == 0 {
		return nil, nil
	}
	from := newOrigin(p, ranks.Best)
	checker, err := newChangeChecker(&p, from)
	if err != nil {
		return nil, err
	}
	choices := make([]Other, len(ranks.Choices))
	for at, choice := range ranks.Choices {
		value, weight, err := checker.check(choice.Changes)
		switch {
		case err != nil:
			return nil, fmt.Errorf("choice %d: %w", at+1, err)
		case value != choice.Value:
			return nil, fmt.Errorf("choice %d is worth %d, not %d", at+1, value, choice.Value)
		case at > 0 && p.isBetter(value, choices[at-1].Value):
			return nil, fmt.Errorf("choice %d is better than the one before", at+1)
		}
		choices[at] = Other{value, weight, from, choice.Changes}
	}
	return choices, nil
}

// adopt makes the result of a search for the best choice that of a ranking which followed it.
func (r *Result) adopt(p Problem, ranks ranking, wanted int) error {
	r.Proven = ranks.proven
	r.Complete = ranks.isComplete
	r.Work = ranks.work
	r.Bound = ranks.bound
	r.Stopped = ranks.stopped
	isFinished := ranks.isComplete || ranks.proven == wanted
	if isFinished {
		r.Stopped = ""
	}
	switch {
	case len(ranks.choices) == 0 && ranks.isComplete:
		r.Status, r.Bound = Infeasible, 0
		r.Reason = cmp.Or(r.Reason, "no choice of items meets all the conditions")
	case len(ranks.choices) == 0:
		r.Status = Unknown
	default:
		best := ranks.choices[0]
		r.Items, r.Counts = best.Items(), best.Counts()
		r.Value = best.Value
		r.Status = Feasible
		if isFinished {
			r.Status = Optimal
		}
		if len(ranks.choices) > 1 {
			r.Others = ranks.choices[1:]
		}
	}
	return asBug(p.checkResult(r), r.Algorithm)
}

// Another looks for a solution of p other than the one given, whatever it is worth. Under the goal [Exact] that
// tells whether a match is the only one, for less than a [Solve] with an [Options.Best] of 2.
// There are as many of each item as counts says, or one if it is nil.
//
// It returns such a solution; or nil and true if it is proven that there is none; or nil and false if
// it was stopped first. Of the options it heeds Threads, TimeLimit and MemoryLimit.
func Another(ctx context.Context, p Problem, items []int, counts []int64, opts Options) (other *Choice, isOnly bool, err error) {
	opts = Options{Best: 2, Threads: opts.Threads, TimeLimit: opts.TimeLimit, MemoryLimit: opts.MemoryLimit}
	began, err := prepare(&p, &opts)
	if err != nil {
		return nil, false, err
	}
	p = p.withValues(func(Item) int64 { return 0 })
	if p.Goal == Nearest {
		p = p.withoutCapacity()
	}
	given := Result{Status: Optimal, Items: items, Counts: counts}
	if _, _, _, err := p.check(items, counts); err != nil {
		return nil, false, fmt.Errorf("%w: the given solution: %w", ErrOptions, err)
	}
	ranks, err := new(Solver).rankAfter(ctx, p, opts, began, given)
	if err != nil {
		return nil, false, err
	}
	if len(ranks.choices) < 2 {
		return nil, ranks.isComplete, nil
	}
	second := ranks.choices[1]
	return &Choice{second.Items(), second.Counts(), second.Weight}, false, nil
}

// noBound returns the bound that says nothing.
func (p Problem) noBound() int64 {
	if p.SeeksLeast() {
		return -math.MaxInt64
	}
	return math.MaxInt64
}
