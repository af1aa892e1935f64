package restate

import (
	"errors"

	"github.com/knapsack/knapsack/internal/pace"
	"github.com/knapsack/knapsack/internal/restate/rational"
)

// keptSize is the most columns and rows of a model whose memory is kept during the search, for the next problem.
const keptSize = 1 << 16

// RestateRules is Restate for a problem with rules. It sets Plain if they come to a single
// capacity, and otherwise Ruled. The same problem is always restated in the same way.
//
// That takes linear time, unless the rows do not plainly limit the copies of some item. Then, and
// if the problem is large, the limits of the means may end it with a [*StoppedError].
func (r *Restater) RestateRules(p Problem, means Means) error {
	if single, ok := r.withoutRules(p); ok {
		return r.Restate(single)
	}
	r.begin(p)
	r.ask(p)
	if r.contradiction != "" {
		return r.restateQuestion()
	}
	t := newTrial(means)
	var pacer *pace.Pacer
	if !means.MustFinish {
		pacer = pace.For(len(p.Items), len(p.Rules), p.ruleEntries(), t.stopped)
	}
	var err error
	isFinished := pacer.Try(func() { err = r.restateModel(r.models.newModel(&p, &r.question, pacer), t) })
	if !isFinished {
		return &StoppedError{t.watch.Reason()}
	}
	return err
}

// restateModel sets Plain or Ruled to the model of the problem.
func (r *Restater) restateModel(m *model, t *trial) error {
	m.reduce()
	if !m.isReady() {
		if err := r.makeReady(m, t); err != nil {
			return err
		}
	}
	switch {
	case m.isInfeasible:
		r.contradiction = reasonRules
	case m.isSingleCapacity():
		m.writeQuestion(&r.question)
		if plain, ok := r.asPlain(); ok {
			err := r.Restate(plain)
			r.leavesOut = true
			return err
		}
	default:
		if len(m.columns)+len(m.rows) > keptSize {
			r.question.items = nil
			r.models = modelMemory{}
		}
		r.Ruled.set(m)
		r.isRuled = true
		return nil
	}
	return r.restateQuestion()
}

// makeReady finds out whether the value has a maximum, and then limits the counts.
func (r *Restater) makeReady(m *model, t *trial) error {
	var err error
	r.endless, err = m.endlessItem(t)
	if r.endless >= 0 {
		m.forgetValues()
	}
	if err == nil {
		m.reduce()
		err = m.limitCounts(t)
	}
	return r.whyNotReady(m, err, t)
}

// whyNotReady returns nil if limiting the counts of a model, which gave err, has made it ready.
func (r *Restater) whyNotReady(m *model, err error, t *trial) error {
	if errors.Is(err, rational.ErrStopped) {
		return &StoppedError{t.watch.Reason()}
	}
	if err != nil || m.isReady() {
		return err
	}
	culprit, err := m.checkSums()
	if culprit < m.items && r.problem.quantity(culprit) == Unlimited {
		return &CopiesError{culprit}
	}
	return err
}

// IsRuled reports whether Ruled is the problem to run an engine on.
func (r *Restater) IsRuled() bool { return r.isRuled }

// Start returns a solution of the problem as one that the engine can start from, or nil.
// There are as many of each item as counts says, or one if it is nil.
func (r *Restater) Start(items []int, counts []int64) []int {
	if r.problem.isPlain() && !r.leavesOut {
		return items
	}
	if !r.isRuled || len(items) == 0 {
		return nil
	}
	ofItems := make([]int64, len(r.problem.Items))
	for at, i := range items {
		ofItems[i] = 1
		if counts != nil {
			ofItems[i] = counts[at]
		}
	}
	return r.Ruled.digits(ofItems)
}
