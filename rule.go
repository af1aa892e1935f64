package knapsack

import (
	"fmt"

	"github.com/knapsack/knapsack/internal/instance"
)

// The limits on the rules of a problem. Past one, [Solve] returns a [*LimitError].
const (
	// MaxRules limits the number of rules.
	MaxRules = 1_000_000
	// MaxRuleEntries limits the items that the rules cover, added up over all rules.
	MaxRuleEntries = 20_000_000
)

// A Rule keeps a weighted total of the chosen items between a minimum and a maximum.
// Second limits, item counts, groups, dependencies and conflicts are all rules.
//
//	knapsack.Rule{Name: "hours", Weights: hours}.AtMost(40)
//	knapsack.Rule{Items: goalkeepers}.Exactly(2)
type Rule struct {
	// Name is for messages, and may be empty.
	Name string
	// Items lists the indices of the items that count, each once. Nil means all of
	// them, in order; a list that is empty but not nil means none.
	Items []int
	// Weights says what a copy of each of those items adds to the total. Nil means 1 each.
	Weights []int64
	// Min and Max are the limits on the total. Nil means that there is none.
	// If Min is above Max, the problem has no solution.
	Min, Max *int64
	// Once makes a chosen item count once, however many copies of it are chosen.
	Once bool
}

// AtMost returns the rule with its Max set.
func (r Rule) AtMost(limit int64) Rule {
	r.Max = &limit
	return r
}

// AtLeast returns the rule with its Min set.
func (r Rule) AtLeast(limit int64) Rule {
	r.Min = &limit
	return r
}

// Exactly returns the rule with its Min and its Max set.
func (r Rule) Exactly(total int64) Rule { return r.AtLeast(total).AtMost(total) }

// Needs returns the rule that an item may be chosen only if another is.
func Needs(item, needed int) Rule {
	return Rule{Items: []int{item, needed}, Weights: []int64{1, -1}, Once: true}.AtMost(0)
}

// Conflicts returns the rule that at most one of some items may be chosen.
func Conflicts(items ...int) Rule {
	return Rule{Items: append([]int{}, items...), Once: true}.AtMost(1)
}

// ruleName returns what messages call a rule.
func (p Problem) ruleName(index int) string {
	if name := p.Rules[index].Name; name != "" {
		return fmt.Sprintf("rule %q", name)
	}
	return fmt.Sprintf("rule %d", index)
}

// size returns how many items the rule covers, in a problem that has n.
func (r *Rule) size(n int) int {
	if r.Items == nil {
		return n
	}
	return len(r.Items)
}

// ruleEntries returns how many items the rules cover, added up over all rules.
func (p Problem) ruleEntries() (entries int64) {
	for i := range p.Rules {
		entries += int64(p.Rules[i].size(len(p.Items)))
	}
	return entries
}

// validateRules checks how many rules and entries there are, before it reads any entry.
func (p Problem) validateRules() error {
	switch {
	case len(p.Rules) == 0:
		return nil
	case len(p.Rules) > MaxRules:
		return &LimitError{LimitRules}
	case p.ruleEntries() > MaxRuleEntries:
		return &LimitError{LimitRuleEntries}
	}
	seen := instance.Set(nil).Emptied(len(p.Items))
	for index := range p.Rules {
		rule := &p.Rules[index]
		if err := rule.validateEntries(len(p.Items), seen); err != nil {
			return fmt.Errorf("%w: %s %w", ErrProblem, p.ruleName(index), err)
		}
		if isPastMaxSum(rule.Weights) {
			return fmt.Errorf("%s: %w", p.ruleName(index), &LimitError{LimitRuleSum})
		}
	}
	return nil
}

// validateEntries says what is wrong with the rule in a problem of n items. If nothing is, it leaves the set empty, as it found it.
func (r *Rule) validateEntries(n int, seen instance.Set) error {
	if r.Weights != nil && len(r.Weights) != r.size(n) {
		return fmt.Errorf("has %d weights for %d items", len(r.Weights), r.size(n))
	}
	for _, i := range r.Items {
		switch {
		case i < 0 || i >= n:
			return fmt.Errorf("lists item %d, but the problem has %d, counted from 0", i, n)
		case seen.Has(i):
			return fmt.Errorf("lists item %d twice", i)
		}
		seen.Flip(i)
	}
	for _, i := range r.Items {
		seen.Flip(i)
	}
	return nil
}

func isPastMaxSum(weights []int64) bool {
	var sum uint64 // at most 2^62 + 2^63, so it cannot wrap
	for _, weight := range weights {
		sum += magnitude(weight)
		if sum > uint64(MaxSum) {
			return true
		}
	}
	return false
}
