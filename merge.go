package knapsack

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/knapsack/knapsack/internal/merge"
)

// Merge combines the results that [Solve] gave for shards of p, in any order. A
// shard may be missing, may have been stopped, and may be given more than once.
//
// If every shard has finished, merged is what solving p whole would have proven:
// Optimal, Infeasible, or Feasible within [Options.Gap]. Otherwise it holds the best
// solution so far and a valid bound, is stopped by [StopIncomplete], and rerun lists
// the indices of the shards that are still needed. Its Work and Elapsed are sums over
// the shards, and its Share is nil. It has a Clash only if one shard found one.
//
// Merge returns an error for results of different splits, and for a solution that
// does not solve p or is not worth what it says. Bounds cannot be checked without
// a search, so the caller must see to it that every result is of p.
func Merge(p Problem, results []Result) (merged Result, rerun []int, err error) {
	if err := checkShards(p, results); err != nil {
		return Result{}, nil, err
	}
	// One shard's proof that there is no solution holds for all.
	if i := slices.IndexFunc(results, func(res Result) bool { return res.Status == Infeasible }); i >= 0 {
		if slices.ContainsFunc(results, holdsSolution) {
			return Result{}, nil, fmt.Errorf("result %d is infeasible and another has a solution, so they are of different problems", i)
		}
		results = slices.Clone(results)
		results[0], results[i] = results[i], results[0]
	}
	parts := make([]merge.Part[mergeAmount], len(results))
	for i, res := range results {
		parts[i] = mergePart(res)
	}
	outcome := merge.Combine(results[0].Share.Shard.Count, parts, mergeOrder(p))
	merged = mergedResult(results, outcome)
	if holdsSolution(merged) {
		_, _, merged.Totals, err = p.check(merged.Items, merged.Counts)
	}
	return merged, outcome.Rerun, err
}

// checkShards returns nil if there are results, all are of one split, and their solutions solve p.
func checkShards(p Problem, results []Result) error {
	if err := p.Validate(); err != nil {
		return err
	}
	if len(results) == 0 {
		return errors.New("there is no result to merge")
	}
	var split merge.Split
	for i, res := range results {
		share := res.Share
		if share == nil || share.Shard.Count < 1 || (Options{Shard: share.Shard}).Validate() != nil {
			return fmt.Errorf("result %d is not the result of a shard", i)
		}
		if !split.Admit(share.Shard.Count, share.Deal) {
			return fmt.Errorf("result %d is of another split than those before it: every shard needs the same Shard.Count, Algorithm, Split and Gap", i)
		}
		if !holdsSolution(res) {
			continue
		}
		value, weight, _, err := p.check(res.Items, res.Counts)
		if err != nil {
			return fmt.Errorf("result %d is no solution of the problem: %w", i, err)
		}
		if value != res.Value || weight != res.Weight {
			return fmt.Errorf("result %d has the value %d and the weight %d, but in the problem its items have %d and %d", i, res.Value, res.Weight, value, weight)
		}
	}
	return nil
}

func holdsSolution(res Result) bool { return res.Status == Optimal || res.Status == Feasible }

// A mergeAmount is a value or a bound that may be absent.
type mergeAmount struct {
	units   int64
	present bool
}

func mergeOrder(p Problem) merge.Order[mergeAmount] {
	if p.SeeksLeast() {
		return func(a, b mergeAmount) int { return cmp.Compare(b.units, a.units) }
	}
	return func(a, b mergeAmount) int { return cmp.Compare(a.units, b.units) }
}

func mergePart(res Result) merge.Part[mergeAmount] {
	part := merge.Part[mergeAmount]{Index: res.Share.Shard.Index, Finished: res.Share.Finished}
	if holdsSolution(res) {
		part.Value = mergeAmount{res.Value, true}
	}
	if res.Status != Infeasible {
		part.WholeBound = mergeAmount{res.Bound, true}
	}
	if holdsSolution(res) || !res.Share.Finished {
		part.ShareBound = mergeAmount{res.Share.Bound, true}
	}
	return part
}

// mergedResult returns the best of the results, changed to speak for all of them.
func mergedResult(results []Result, outcome merge.Outcome[mergeAmount]) Result {
	merged := results[outcome.Best]
	merged.Items = slices.Clone(merged.Items)
	merged.Counts = slices.Clone(merged.Counts)
	merged.Clash = slices.Clone(merged.Clash)
	merged.Bound = outcome.Bound.units
	merged.Share = nil
	merged.Work = Work{}
	merged.Elapsed = 0
	for _, i := range outcome.Counted {
		merged.Work.Subsets += results[i].Work.Subsets
		merged.Work.Nodes += results[i].Work.Nodes
		merged.Work.States += results[i].Work.States
		merged.Elapsed += results[i].Elapsed
	}
	switch outcome.Verdict {
	case merge.Optimal:
		merged.Status = Optimal
		merged.Stopped = ""
	case merge.WithinGap:
		merged.Stopped = StopGap
	case merge.Incomplete:
		merged.Stopped = StopIncomplete
	case merge.NoSolution:
		merged.Status = Infeasible
		merged.Stopped = ""
		merged.Reason = merge.ReasonNoSolution
	}
	return merged
}
