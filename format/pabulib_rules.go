package format

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/internal/decimal"
)

// thresholdKey names the least score with which a project may be funded.
const thresholdKey = "min_project_score_threshold"

// withdrawnCost is the cost that marks a project which was on the ballot but cannot be carried out.
var withdrawnCost = decimal.Of(999_999_999, 0)

// excludeIneligible lists the projects that may not be funded in in.Problem.Excluded,
// and notes why, if there are any.
func (e *election) excludeIneligible(src *source, in *Instance) error {
	threshold, hasThreshold, err := e.number(src, thresholdKey)
	if err != nil {
		return err
	}
	problem := &in.Problem
	mustFit := problem.Goal == "" || problem.Goal == knapsack.Max
	under, withdrawn := 0, 0
	for i, p := range e.projects {
		// The budget alone keeps out most withdrawn projects, and the problem stays plain.
		keptOut := mustFit && problem.Items[i].Weight > problem.Capacity
		switch {
		case hasThreshold && compareNumbers(p.score, threshold) < 0:
			under++
			problem.Excluded = append(problem.Excluded, i)
		case !keptOut && compareNumbers(p.cost, withdrawnCost) == 0:
			withdrawn++
			problem.Excluded = append(problem.Excluded, i)
		}
	}
	if under > 0 {
		in.Notes = append(in.Notes, fmt.Sprintf("excluded for a score under the %s of %s: %d of %d projects",
			thresholdKey, rational(threshold).FloatString(threshold.Places()), under, len(e.projects)))
	}
	if withdrawn > 0 {
		in.Notes = append(in.Notes, fmt.Sprintf("excluded as withdrawn, by the cost 999999999: %d of %d projects", withdrawn, len(e.projects)))
	}
	return nil
}

// ignoredFields names what the file says about the choice that the problem does not hold.
func (e *election) ignoredFields(dealtWith []string) []string {
	var ignored []string
	if keys := e.subBudgetKeys(dealtWith); keys != nil {
		ignored = append(ignored, "the sub-budgets in "+strings.Join(keys, " and "))
	}
	if e.hasCostBeyond("min_project_cost", -1) {
		ignored = append(ignored, "min_project_cost, which a project is under")
	}
	if e.hasCostBeyond("max_project_cost", +1) {
		ignored = append(ignored, "max_project_cost, which a project is over")
	}
	switch rule := e.word("rule"); rule {
	case "", "unknown", "greedy", "greedy-no-skip":
		// These ask for no more than the most votes within the budget.
	case "greedy-threshold":
		if e.word(thresholdKey) == "" {
			ignored = append(ignored, `the rule "greedy-threshold", since the file has no `+thresholdKey)
		}
	case "greedy-exclusive":
		ignored = append(ignored, `the rule "greedy-exclusive", since no field says which projects conflict`)
	default:
		ignored = append(ignored, "the rule "+quote([]byte(rule)))
	}
	if e.word("leftover_budget") != "" {
		ignored = append(ignored, "leftover_budget")
	}
	return ignored
}

// subBudgetKeys returns, in order, the further keys that may divide the budget among groups
// of projects. A max_sum_cost_per_ binds each ballot, and perhaps the choice too if no budget_per_ does.
func (e *election) subBudgetKeys(dealtWith []string) []string {
	var keys []string
	for _, key := range slices.Sorted(maps.Keys(e.meta)) {
		asBudget := strings.Replace(key, "max_sum_cost_per_", "budget_per_", 1)
		if strings.HasPrefix(asBudget, "budget_per_") && !slices.Contains(dealtWith, asBudget) {
			keys = append(keys, quote([]byte(key)))
		}
	}
	return keys
}

// hasCostBeyond reports whether a project's cost is on the given side, -1 or +1, of a limit under META.
func (e *election) hasCostBeyond(key string, side int) bool {
	limit, err := decimal.Parse(pabulibNumber(e.meta[key].text))
	if err != nil {
		return false
	}
	return slices.ContainsFunc(e.projects, func(p project) bool { return compareNumbers(p.cost, limit) == side })
}

// compareNumbers returns -1, 0 or +1 as a is less than, equal to or more than b.
func compareNumbers(a, b decimal.Number) int { return rational(a).Cmp(rational(b)) }
