package restate

import (
	"slices"

	"github.com/knapsack/knapsack/internal/engine/rules"
	"github.com/knapsack/knapsack/internal/engine/rules/rank"
	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/run"
)

// A Request asks for the several best solutions of a problem whose value has a maximum.
// All its amounts are in the problem's own terms.
type Request struct {
	Wanted int
	// Seed is nil, or the count of each item in a solution that is to come first unless another is better.
	Seed []int64
	// Bound holds for all solutions.
	Bound    int64
	Progress func(now run.Snapshot, isUnsolved bool)
}

// Ranks are what a search for several solutions found, in the problem's own terms.
type Ranks struct {
	rules.Ranks
	run.Snapshot
	Stopped run.Reason
}

// Rank restates a problem, with or without rules, so that each choice has exactly one set of counts, and
// has the engine rank those. It may return a [*StoppedError].
//
// Counts must be finite, so a solution may be left out, but only where more than the wanted number of
// solutions are kept that are no worse. So the ranks are those of the problem, and a list is never complete if any was.
func Rank(p Problem, request Request, means Means) (Ranks, error) {
	ranks, isSettled, err := rankCore(p, request, means)
	if isSettled || err != nil {
		return ranks, err
	}
	return rankAll(p, request, means)
}

// rankAll is Rank with every item free.
func rankAll(p Problem, request Request, means Means) (Ranks, error) {
	var r Restater
	r.begin(p)
	r.ask(p)
	m := r.models.newModel(&p, &r.question, nil)
	m.isInfeasible = r.contradiction != ""
	m.spare = int64(request.Wanted)
	m.kept = request.Seed
	if !m.isInfeasible {
		m.reduce()
	}
	if !m.isReady() {
		t := newTrial(means)
		if err := r.whyNotReady(m, m.limitCounts(t), t); err != nil {
			return Ranks{}, err
		}
	}
	if !m.isInfeasible {
		r.isRuled = true
		r.Ruled.set(m)
	}
	if m.isInfeasible || r.Ruled.isInfeasible {
		return Ranks{Ranks: rules.Ranks{IsComplete: true}}, nil
	}
	return r.rank(request, means)
}

// rank runs the engine on Ruled.
func (r *Restater) rank(request Request, means Means) (Ranks, error) {
	ruled := &r.Ruled
	base, value, bound, _ := ruled.Base()
	bound = max(min(bound, r.sign*request.Bound), value)
	ranker := rules.Ranker{Engine: means.Engine, Wanted: request.Wanted, Bound: bound - ruled.offset}
	if request.Seed != nil {
		ranker.Seed = ruled.nearestCounts(request.Seed)
	}
	translate := func(now run.Snapshot) run.Snapshot {
		now.Value, now.Bound = r.Value(now.Value), r.Value(max(now.Bound, now.Value))
		return now
	}
	limits := means.Limits
	limits.BaseIsNoSolution = true
	if request.Progress != nil {
		limits.Progress = func(now run.Snapshot) { request.Progress(translate(now), r.IsNoSolution(now.Value)) }
	}

	var watch run.Run
	watch.Begin(limits, means.Started)
	if _, err := ranker.Search(&ruled.in, nil, watch.Root(base, value, bound)); err != nil {
		return Ranks{}, err
	}
	ranks := Ranks{ranker.Ranks, translate(watch.Snapshot()), watch.Reason()}
	if len(ranks.Choices) == 0 {
		return ranks, nil
	}
	ranks.Best = ruled.ofItems(ranks.Best)
	isRenumbered := !ruled.keepsItems()
	var writer rank.Writer
	for i := range ranks.Choices {
		choice := &ranks.Choices[i]
		choice.Value = r.sign * (ruled.offset + choice.Value)
		if isRenumbered {
			choice.Changes = ruled.changesOfItems(choice.Changes, &writer)
		}
	}
	return ranks, nil
}

// keepsItems reports whether the instance's counts are those of the problem's items.
func (r *Ruled) keepsItems() bool {
	isRequired := func(c column) bool { return c.least > 0 }
	return len(r.origins) == r.items && len(r.columns) == r.items && !slices.ContainsFunc(r.columns, isRequired)
}

// changesOfItems turns changes to the instance's counts into changes to those of the problem's items.
func (r *Ruled) changesOfItems(changes rank.Changes, writer *rank.Writer) rank.Changes {
	writer.Reset()
	for change := range changes.All() {
		if j := r.origins[change.Item]; j < r.items {
			writer.Add(search.Change{Item: int32(j), Count: r.columns[j].least + change.Count})
		}
	}
	return writer.Changes()
}

// cut lowers the most of a column, but not under its count in the solution that is to be kept.
// It reports whether that is news.
func (m *model) cut(j int, most int64) bool {
	if j < len(m.kept) {
		most = max(most, m.kept[j])
	}
	return m.confine(j, 0, most)
}
