package knapsack

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"
)

const (
	// clashTime is how long the search for a clash may take, unless the solve took longer.
	clashTime = 500 * time.Millisecond
	// clashTests is how many hard tests use up that time, so that one cannot.
	clashTests = 4
	// namedRules is the most rules that a reason names.
	namedRules = 6
)

// A condition is something that a solution must meet: the index of a rule, or one of these.
type condition int

const (
	theCapacity condition = -1 - iota
	theRequired
	theExcluded
)

// findClash follows up a solve that found no solution under rules. It sets the result's
// Clash and Reason, and reports whether the capacity is part of the clash.
//
// It starts from all conditions and tries to do without half of them, then a quarter, and so on down to
// each one. Any are dropped only on proof that the rest still clash, so it can stop at any moment.
func (sv *Solver) findClash(ctx context.Context, p Problem, opts Options, began time.Time, res *Result) (involvesCapacity bool) {
	followUp := time.Now()
	allowed := max(followUp.Sub(began), clashTime)
	perTest := allowed / clashTests
	if opts.TimeLimit > 0 {
		allowed = min(allowed, opts.TimeLimit-followUp.Sub(began))
	}
	// The searches get ctx itself and no child of it, since the web page takes its input when ctx is polled.
	deadline := followUp.Add(allowed)
	mayGoOn := func() bool { return ctx.Err() == nil && time.Now().Before(deadline) }
	opts = Options{Threads: opts.Threads, MemoryLimit: opts.MemoryLimit}

	clash := p.conditions()
	tester := newClashTester(p)
	for size := len(clash); size > 1 && mayGoOn(); {
		size = (min(size, len(clash)) + 1) / 2
		for end := len(clash); end > 0 && mayGoOn(); end -= size {
			rest := slices.Concat(clash[:max(end-size, 0)], clash[end:])
			opts.TimeLimit = max(min(perTest, time.Until(deadline)), time.Nanosecond)
			test, err := sv.solve(ctx, tester.withOnly(rest), opts, time.Now())
			if err == nil && test.Status == Infeasible {
				clash = rest
				res.Reason = test.Reason
			}
		}
	}

	for _, c := range clash {
		if c >= 0 {
			res.Clash = append(res.Clash, int(c))
		}
	}
	if len(res.Clash) > 0 { // otherwise the last test had no rules, and has said why
		res.Reason = p.describeClash(clash)
	}
	res.Elapsed += time.Since(followUp)
	return slices.Contains(clash, theCapacity)
}

// conditions returns all the conditions of the problem, the rules first.
func (p Problem) conditions() []condition {
	all := make([]condition, len(p.Rules))
	for i := range all {
		all[i] = condition(i)
	}
	if restated := p.toRestate(); !restated.IsCapacityIdle() {
		all = append(all, theCapacity)
	}
	if len(p.Required) > 0 {
		all = append(all, theRequired)
	}
	if len(p.Excluded) > 0 {
		all = append(all, theExcluded)
	}
	return all
}

// A clashTester makes the problems that ask whether some conditions of another can hold together.
type clashTester struct {
	problem             Problem
	weighed, weightless []Item // both of no value
}

func newClashTester(p Problem) clashTester {
	t := clashTester{problem: p, weighed: make([]Item, len(p.Items)), weightless: make([]Item, len(p.Items))}
	for i, item := range p.Items {
		t.weighed[i].Weight = item.Weight
	}
	return t
}

func (t clashTester) withOnly(conditions []condition) Problem {
	p := t.problem
	test := Problem{Items: t.weightless, Quantities: p.Quantities, Rules: make([]Rule, 0, len(conditions))}
	for _, c := range conditions {
		switch c {
		case theCapacity:
			test.Items = t.weighed
			test.Capacity = p.Capacity
			test.Goal = p.Goal
			test.Tolerance = p.Tolerance
		case theRequired:
			test.Required = p.Required
		case theExcluded:
			test.Excluded = p.Excluded
		default:
			test.Rules = append(test.Rules, p.Rules[c])
		}
	}
	return test
}

// describeClash says for people that some conditions, with the rules first, cannot hold together.
func (p Problem) describeClash(clash []condition) string {
	rules := slices.IndexFunc(clash, func(c condition) bool { return c < 0 })
	if rules < 0 {
		rules = len(clash)
	}
	named := rules
	if rules > namedRules {
		named = namedRules - 1
	}
	var names []string
	for _, c := range clash[:named] {
		names = append(names, p.ruleName(int(c)))
	}
	if named < rules {
		names = append(names, fmt.Sprintf("%d more rules", rules-named))
	}
	others := map[condition]string{theCapacity: "the capacity", theRequired: "the required items", theExcluded: "the excluded items"}
	for _, c := range clash[rules:] {
		names = append(names, others[c])
	}
	last := len(names) - 1
	if last == 0 {
		return "no choice of items meets " + names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last] + " cannot hold together"
}
