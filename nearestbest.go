package knapsack

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/knapsack/knapsack/internal/engine/rules/rank"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/memory"
)

// nearestRankings is how many rankings share the time and the memory: by weight and by value, on each side.
const nearestRankings = 4

// A nearestRanker ranks the solutions of a problem under the goal Nearest.
//
// It first ranks each side of the capacity by weight. That gives the edge: the distance
// of the last choice that is wanted, or less if a side was stopped. Every solution nearer than
// the edge is then known. Those at the edge may be far too many, and are ranked by value.
type nearestRanker struct {
	solver  *Solver
	ctx     context.Context
	problem Problem
	opts    Options
	began   time.Time
	first   Result // of the search for the best choice

	ranking
	rankingsLeft int
}

// rankNearestAfter is rankAfter under the goal Nearest. Its choices have several origins.
func (sv *Solver) rankNearestAfter(ctx context.Context, p Problem, opts Options, began time.Time, first Result) (ranking, error) {
	alone := rankingOf(p, first)
	if alone.isComplete || first.Stopped == StopInterrupt {
		return alone, nil
	}
	opts.MemoryLimit = max(cmp.Or(opts.MemoryLimit, memory.DefaultLimit())/nearestRankings, 1)
	r := nearestRanker{solver: sv, ctx: ctx, problem: p, opts: opts, began: began, first: first, rankingsLeft: nearestRankings}
	r.bound = first.Bound
	r.work = first.Work
	edge, err := r.rankByWeight()
	if err != nil {
		return ranking{}, err
	}
	isProven := func(Other) bool { return true }
	if !r.isComplete {
		isProven, err = r.rankEdge(edge)
	}
	if err != nil {
		return ranking{}, err
	}

	r.order(alone.choices)
	if len(r.choices) > opts.Best {
		r.choices = slices.Clone(r.choices[:opts.Best])
		r.isComplete = false
	}
	r.proven = alone.proven
	for r.proven < len(r.choices) && isProven(r.choices[r.proven]) {
		r.proven++
	}
	if r.proven > 0 {
		r.bound = r.choices[0].Value
	}
	return r.ranking, nil
}

// rankByWeight gathers the nearest choices on both sides, and returns the edge unless they are all that there are.
func (r *nearestRanker) rankByWeight() (edge uint64, err error) {
	p := &r.problem
	sides := []Problem{p.byWeight(Max)}
	if p.Capacity < math.MaxInt64 {
		above := p.byWeight(Cover)
		above.Capacity++
		sides = append(sides, above)
	}
	edge = math.MaxUint64
	r.isComplete = true
	for _, side := range sides {
		ranks, err := r.step(side, r.opts.Best)
		if err != nil {
			return 0, err
		}
		r.choices = append(r.choices, ranks.choices...)
		r.isComplete = r.isComplete && ranks.isComplete
		switch {
		case ranks.isComplete:
		case ranks.proven == 0:
			edge = 0
		default:
			edge = min(edge, p.distance(ranks.choices[ranks.proven-1].Weight))
		}
	}
	slices.SortStableFunc(r.choices, p.compareNearness)
	if len(r.choices) >= r.opts.Best {
		edge = min(edge, p.distance(r.choices[r.opts.Best-1].Weight))
	}
	return edge, nil
}

// rankEdge puts the best choices at the edge in the place of those that were found by weight.
// It returns a test of whether no solution that is missing is better than a choice.
func (r *nearestRanker) rankEdge(edge uint64) (isProven func(Other) bool, err error) {
	p := &r.problem
	wanted := r.opts.Best
	for _, choice := range r.choices {
		if p.distance(choice.Weight) < edge {
			wanted--
		}
	}
	limit := -p.noBound() // on the values that are missing at the edge
	for _, weight := range p.weightsAt(edge) {
		ranks, err := r.step(p.exactlyAt(weight), wanted)
		if err != nil {
			return nil, err
		}
		if ranks.proven > 0 {
			ranks.bound = ranks.choices[ranks.proven-1].Value
		}
		if !ranks.isComplete && p.isBetter(ranks.bound, limit) {
			limit = ranks.bound
		}
		isThere := func(choice Other) bool { return choice.Weight == weight }
		if ranks.proven > 0 || !slices.ContainsFunc(r.choices, isThere) {
			r.choices = append(slices.DeleteFunc(r.choices, isThere), ranks.choices...)
		}
	}
	return func(choice Other) bool {
		distance := p.distance(choice.Weight)
		return distance < edge || distance == edge && !p.isBetter(limit, choice.Value)
	}, nil
}

// weightsAt returns the weights at a distance from the capacity that a solution could have.
func (p *Problem) weightsAt(distance uint64) (weights []int64) {
	half := int64(distance / 2)
	whole := instance.Mul(half, 2).Add(instance.Wide(int64(distance % 2)))
	for _, weight := range []instance.Int128{instance.Wide(p.Capacity).Sub(whole), instance.Wide(p.Capacity).Add(whole)} {
		if weight.Abs().Len() <= 63 {
			weights = append(weights, weight.Shift(0))
		}
	}
	return slices.Compact(weights)
}

// step ranks the solutions of a problem that are also ours. It checks them as ours, and gives them our values.
func (r *nearestRanker) step(p Problem, wanted int) (ranking, error) {
	opts := r.opts.withShareOfTime(r.ctx, r.began, 1/float64(r.rankingsLeft)).startingFrom(p, r.first)
	r.rankingsLeft--
	opts.Best = wanted
	if report := opts.Progress; report != nil {
		value := r.first.Value
		if !holdsSolution(r.first) {
			value = -r.problem.noBound()
		}
		opts.Progress = func(now Progress) {
			report(Progress{Value: value, Bound: r.first.Bound, Elapsed: now.Elapsed, Work: r.work.plus(now.Work), Unsolved: !holdsSolution(r.first)})
		}
	}
	first, err := r.solver.solve(r.ctx, p, opts.withShareOfTime(r.ctx, r.began, firstShare), r.began)
	if err != nil {
		return ranking{}, err
	}
	ranks, err := r.solver.rankAfter(r.ctx, p, opts, r.began, first)
	if err != nil {
		return ranking{}, err
	}
	r.work = r.work.plus(ranks.work)
	r.stopped = cmp.Or(ranks.stopped, r.stopped)
	return ranks, asBug(r.revalue(ranks.choices), Auto)
}

// revalue gives choices of one origin the values that they have in our problem.
func (r *nearestRanker) revalue(choices []Other) error {
	if len(choices) == 0 {
		return nil
	}
	checker, err := newChangeChecker(&r.problem, choices[0].origin)
	for i := 0; i < len(choices) && err == nil; i++ {
		choices[i].Value, _, err = checker.check(choices[i].changes)
	}
	return err
}

// order sorts the choices, with that of the first search, if it had one, before its equals. It tells their origins of the best.
func (r *nearestRanker) order(ofFirst []Other) {
	if len(ofFirst) > 0 {
		r.relateTo(ofFirst[0].origin.countOf)
		isSame := func(choice Other) bool { return choice.changes == choice.origin.toBest }
		r.choices = slices.Insert(slices.DeleteFunc(r.choices, isSame), 0, ofFirst[0])
	}
	slices.SortStableFunc(r.choices, r.problem.compareNearness)
	if len(r.choices) > 0 {
		r.relateTo(r.problem.countsByItem(r.choices[0].Items(), r.choices[0].Counts()))
	}
}

// relateTo makes some counts the best choice of every origin.
func (r *nearestRanker) relateTo(best []int64) {
	var related []*origin
	var writer rank.Writer
	for _, choice := range r.choices {
		if from := choice.origin; !slices.Contains(related, from) {
			related = append(related, from)
			from.inBest = best
			from.toBest = writer.Between(from.countOf, best)
		}
	}
}
