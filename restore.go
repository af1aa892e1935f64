package knapsack

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/knapsack/knapsack/internal/restate"
	"github.com/knapsack/knapsack/internal/run"
)

var stopReasons = [...]StopReason{
	run.TimeLimit:  StopTimeLimit,
	run.GapReached: StopGap,
	run.Interrupt:  StopInterrupt,
}

// restore turns the outcome of a run into a result, all but its Weight and Totals.
func restore(restater *restate.Restater, outcome *run.Outcome, opts Options) (Result, error) {
	found := restater.Restore(outcome)
	res := Result{
		Reason: found.Reason, Items: found.Items, Counts: found.Counts, Value: found.Value, Bound: found.Bound,
		Algorithm: cmp.Or(opts.Algorithm, Auto), Split: outcome.Split, DeviceErr: outcome.DeviceErr,
		Work: workOf(outcome.Snapshot), Elapsed: outcome.Elapsed,
	}
	switch {
	case found.Verdict == restate.Unbounded:
		return Result{}, &UnboundedError{restater.Endless()}
	case found.Verdict == restate.NoSolution:
		res.Status = Infeasible
	case found.Verdict == restate.Undecided:
		res.Status, res.Stopped = Unknown, stopReasons[outcome.Stopped]
	case found.Value == found.Bound:
		res.Status = Optimal
	default:
		res.Status, res.Stopped = Feasible, stopReasons[outcome.Stopped]
	}
	return res, nil
}

// undecided returns the result of a solve that was stopped before it had a solution or a bound.
func undecided(p Problem, reason run.Reason, began time.Time) Result {
	return Result{Status: Unknown, Stopped: stopReasons[reason], Bound: p.noBound(), Algorithm: Auto, Elapsed: time.Since(began)}
}

// A startingSolution is Options.Start, by rising index. It has no items if there
// is none, or if the problem is plain, whose engine starts from it itself.
type startingSolution struct {
	items  []int
	counts []int64
	value  int64
}

// startOf checks the caller's solution, and copies it if the engine cannot be given it.
func (p Problem) startOf(opts Options) (start startingSolution, err error) {
	if len(opts.Start) == 0 {
		return start, nil
	}
	start.value, _, _, err = p.check(opts.Start, opts.StartCounts)
	if err != nil {
		return start, fmt.Errorf("%w: the starting solution: %w", ErrOptions, err)
	}
	if p.IsPlain() {
		return start, nil
	}
	countOf := map[int]int64{}
	for at, i := range opts.Start {
		countOf[i] = countAt(opts.StartCounts, at)
	}
	start.items = slices.Sorted(slices.Values(opts.Start))
	for i := 0; i < len(start.items) && p.Quantities != nil; i++ {
		start.counts = append(start.counts, countOf[start.items[i]])
	}
	return start, nil
}

// keepStart makes the result no worse than the start. Restating may have ruled
// that out as no better than the optimum, which a stopped search has not reached.
func (r *Result) keepStart(p Problem, start startingSolution, endlessItem int) error {
	if start.items == nil || r.Status == Infeasible {
		return nil
	}
	if r.Status != Unknown && !p.isBetter(start.value, r.Value) {
		return nil
	}
	if endlessItem >= 0 {
		return &UnboundedError{endlessItem}
	}
	r.Items, r.Counts = start.items, start.counts
	r.Status, r.Value = Feasible, start.value
	// A share's bound need not hold for the start, which may lie in another share.
	if !p.isBetter(r.Bound, r.Value) {
		r.Bound = r.Value
		r.Status, r.Stopped = Optimal, ""
	}
	return nil
}
