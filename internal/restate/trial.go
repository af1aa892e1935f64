package restate

import (
	"time"

	"github.com/knapsack/knapsack/internal/engine/rules"
	"github.com/knapsack/knapsack/internal/restate/rational"
	"github.com/knapsack/knapsack/internal/run"
)

// Means are what restating may use where the rules do not plainly limit the copies of an item, and the limits that may end it.
type Means struct {
	Engine  *rules.Engine
	Limits  run.Limits
	Started time.Time
	// MustFinish keeps the limits from ending the passes over a large problem. A
	// checkpoint and a shard are of the restated problem, and mean nothing without it.
	MustFinish bool
}

// A StoppedError says that the limits of the Means ended restating.
type StoppedError struct{ Reason run.Reason }

func (e *StoppedError) Error() string { return "stopped while restating" }

// A trial answers questions on the way to a restated problem, within the limits of its means.
type trial struct {
	Means
	watch  run.Run
	search run.Search // of watch, for polling
}

func newTrial(means Means) *trial {
	t := &trial{Means: means}
	t.watch.Begin(means.Limits, means.Started)
	t.search = t.watch.Root(nil, 0, 1)
	return t
}

func (t *trial) stopped() bool { return t.search.Stopped() }

// hasSolution reports whether a model, which it changes, has any solution.
func (t *trial) hasSolution(m *model) (bool, error) {
	if t.stopped() {
		return false, rational.ErrStopped
	}
	m.spare, m.kept = 0, nil
	m.forgetValues()
	m.reduce()
	if err := m.limitCounts(t); err != nil || m.isInfeasible {
		return false, err
	}
	if m.isSingleCapacity() {
		m.limitSingleCapacity()
	}
	if _, err := m.checkSums(); err != nil {
		return false, err
	}
	var ruled Ruled
	ruled.set(m)
	opts := run.Options{Limits: t.Limits, Started: t.Started}
	opts.BaseIsNoSolution = true
	outcome, err := run.Solve(new(run.Runner), &ruled, t.Engine, opts)
	switch {
	case err != nil || !outcome.Feasible:
		return false, err
	case outcome.Value != ruled.noValue:
		return true, nil
	case outcome.Stopped != run.NotStopped:
		return false, &StoppedError{outcome.Stopped}
	}
	return false, nil
}

// limitSingleCapacity gives a model that is a single capacity the finite counts of its question.
func (m *model) limitSingleCapacity() {
	q := question{items: make([]countedItem, m.items)}
	m.writeQuestion(&q)
	_ = q.limitCounts() // the counts that it leaves too high fail the model's own check
	for i, item := range q.items {
		m.confine(i, 0, item.most)
	}
}
