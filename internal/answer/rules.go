package answer

import (
	"encoding/json"
	"fmt"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

// NoteNoDevice is for a problem with rules that was to be solved on a device.
const NoteNoDevice = "a device is not used for a problem with rules, so the search ran on the CPU"

// A Rule is a rule's limits and, if there is a solution, its total.
type Rule struct {
	Name  string      `json:"name"`
	Total json.Number `json:"total,omitempty"`
	Min   json.Number `json:"min,omitempty"`
	Max   json.Number `json:"max,omitempty"`
}

// newRules returns every rule of an instance. Totals is nil if there is no solution.
func newRules(in *format.Instance, totals []int64) (rules []Rule) {
	for index, r := range in.Problem.Rules {
		rule := Rule{Name: RuleName(in.Problem, index)}
		if totals != nil {
			rule.Total = json.Number(in.FormatTotal(index, totals[index]))
		}
		if r.Min != nil {
			rule.Min = json.Number(in.FormatTotal(index, *r.Min))
		}
		if r.Max != nil {
			rule.Max = json.Number(in.FormatTotal(index, *r.Max))
		}
		rules = append(rules, rule)
	}
	return rules
}

// RuleName returns a rule's name, or "rule INDEX" if it has none.
func RuleName(p knapsack.Problem, index int) string {
	if p.Rules[index].Name == "" {
		return fmt.Sprint("rule ", index)
	}
	return p.Rules[index].Name
}
