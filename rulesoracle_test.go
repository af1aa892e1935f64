package knapsack_test

import (
	"encoding/json"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/knapsack/knapsack"
)

// A ruleDrawer draws a problem whose limits are at or near the totals of some counts, so that most have a solution.
type ruleDrawer struct {
	*rand.Rand
	problem knapsack.Problem
	witness []int64
	largest int64 // of any amount, which keeps the sums within the limit
}

// drawRules draws a problem with rules of every kind, whose counts can be set in at most so many ways.
func drawRules(t *rapid.T, ways int64) knapsack.Problem {
	d := ruleDrawer{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))}
	hasCopies := d.IntN(2) == 0
	var quantities []int64
	copies := int64(1)
	for ways = max(ways>>d.IntN(4), 2); ways >= 2; {
		quantity := int64(1)
		if hasCopies {
			quantity = d.Int64N(min(ways, 7))
		}
		ways /= max(quantity, 1) + 1
		copies += max(quantity, 1)
		quantities = append(quantities, quantity)
		d.witness = append(d.witness, d.Int64N(quantity+1))
	}
	if hasCopies {
		d.problem.Quantities = quantities
	}
	d.largest = knapsack.MaxSum / copies
	d.finish(rapid.IntRange(0, 6).Draw(t, "rules"))
	return d.problem
}

// drawUnlimitedRules draws a problem of a few items with small amounts, of which one or two are unlimited.
func drawUnlimitedRules(t *rapid.T) knapsack.Problem {
	d := ruleDrawer{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0)), largest: 3}
	quantities := []int64{knapsack.Unlimited, []int64{knapsack.Unlimited, knapsack.Unlimited, 3}[d.IntN(3)], 1, 1}[:2+d.IntN(3)]
	d.Shuffle(len(quantities), func(i, j int) { quantities[i], quantities[j] = quantities[j], quantities[i] })
	d.problem.Quantities = quantities
	for _, quantity := range quantities {
		d.witness = append(d.witness, d.Int64N(min(quantity, 3)+1))
	}
	d.finish(rapid.IntRange(1, 4).Draw(t, "rules"))
	return d.problem
}

func (d *ruleDrawer) finish(rules int) {
	p := &d.problem
	n := len(d.witness)
	values, weights := d.amounts(n), d.amounts(n)
	if d.IntN(4) == 0 {
		clear(weights)
	}
	for i := range n {
		p.Items = append(p.Items, knapsack.Item{Value: values[i], Weight: weights[i]})
		mark := d.IntN(25)
		if mark == 0 || mark < 3 && d.witness[i] > 0 {
			p.Required = append(p.Required, i)
		}
		if mark == 3 || mark == 4 && d.witness[i] == 0 {
			p.Excluded = append(p.Excluded, i)
		}
	}
	p.Capacity = d.nearTotal(knapsack.Rule{Weights: weights})
	p.Goal = []knapsack.Goal{"", knapsack.Max, knapsack.Cover, knapsack.Exact}[d.IntN(4)]
	if p.Goal == knapsack.Exact {
		p.Tolerance = []int64{0, 1, 4}[d.IntN(3)]
	}
	if p.Goal == knapsack.Max && rules > 0 && d.IntN(2) == 0 {
		p.Capacity = knapsack.Unlimited
	}
	p.Minimise = d.IntN(3) == 0
	for range rules {
		p.Rules = append(p.Rules, d.rule())
	}
}

// amounts draws small amounts, large ones, or ones that tie in floating point.
func (d *ruleDrawer) amounts(n int) []int64 {
	base, spread := int64(0), []int64{4, 4, 10, 1000, 1 << 40}[d.IntN(5)]
	if d.IntN(4) == 0 {
		base, spread = []int64{1 << 53, 1 << 56}[d.IntN(2)], 8
	}
	hasSigns := d.IntN(3) == 0 || d.largest < 10
	amounts := make([]int64, n)
	for i := range amounts {
		amounts[i] = min(base+d.Int64N(spread), d.largest)
		if d.largest < 10 {
			amounts[i] = d.Int64N(d.largest + 1)
		}
		if hasSigns && d.IntN(3) == 0 {
			amounts[i] = -amounts[i]
		}
	}
	return amounts
}

func (d *ruleDrawer) rule() knapsack.Rule {
	n := len(d.witness)
	order := d.Perm(n)
	rule := knapsack.Rule{Once: d.IntN(4) == 0}
	switch kind := d.IntN(9); {
	case kind == 0 && n > 1:
		return knapsack.Needs(order[0], order[1])
	case kind == 1:
		return knapsack.Conflicts(order[:min(n, 2+d.IntN(2))]...)
	case kind == 2: // a count
	case kind == 3:
		rule.Items = order[:d.IntN(n+1)]
	case kind == 4 && len(d.problem.Rules) > 0:
		rule = d.multipleOf(d.problem.Rules[d.IntN(len(d.problem.Rules))])
	case kind == 5:
		rule.Items = order[:1+d.IntN(n)]
		rule.Weights = d.amounts(len(rule.Items))
	default:
		rule.Weights = d.amounts(n)
	}
	total := d.nearTotal(rule)
	switch d.IntN(12) {
	case 0:
		return rule
	case 1, 2:
		return rule.Exactly(total)
	case 3:
		return rule.AtLeast(total - d.Int64N(3)).AtMost(total + d.Int64N(4) - 1)
	case 4, 5, 6:
		return rule.AtLeast(total)
	}
	return rule.AtMost(total)
}

// multipleOf returns a rule on the same items, with no limits, and if they stay small, with a multiple of the weights.
func (d *ruleDrawer) multipleOf(rule knapsack.Rule) knapsack.Rule {
	factor := []int64{-1, 2, -3}[d.IntN(3)]
	rule.Min, rule.Max = nil, nil
	if !slices.ContainsFunc(rule.Weights, func(w int64) bool { return max(w, -w) > d.largest/3 }) {
		rule.Weights = slices.Clone(rule.Weights)
		for at := range rule.Weights {
			rule.Weights[at] *= factor
		}
	}
	return rule
}

func (d *ruleDrawer) nearTotal(rule knapsack.Rule) int64 {
	total := totalOfRule(rule, d.witness)
	if d.IntN(5) == 0 {
		total += d.Int64N(7) - 3
	}
	return total
}

func totalOfRule(rule knapsack.Rule, counts []int64) (total int64) {
	for i, count := range counts {
		at := i
		if rule.Items != nil {
			at = slices.Index(rule.Items, i)
		}
		if rule.Once {
			count = min(count, 1)
		}
		switch {
		case at < 0:
		case rule.Weights == nil:
			total += count
		default:
			total += count * rule.Weights[at]
		}
	}
	return total
}

// An enumerated is a solution that was found by trying all counts.
type enumerated struct {
	counts        []int64
	value, weight int64
}

// allSolutions tries every count of every item, with the given number standing for unlimited.
func allSolutions(p knapsack.Problem, unlimited int64) (all []enumerated) {
	counts := make([]int64, len(p.Items))
	for {
		if s, ok := asSolution(p, counts); ok {
			all = append(all, s)
		}
		i := 0
		for ; i < len(counts) && counts[i] == min(p.Quantity(i), unlimited); i++ {
			counts[i] = 0
		}
		if i == len(counts) {
			return all
		}
		counts[i]++
	}
}

func asSolution(p knapsack.Problem, counts []int64) (s enumerated, ok bool) {
	for i, count := range counts {
		if count > p.Quantity(i) || count == 0 && slices.Contains(p.Required, i) || count > 0 && slices.Contains(p.Excluded, i) {
			return s, false
		}
		s.value += count * p.Items[i].Value
		s.weight += count * p.Items[i].Weight
	}
	isTooHeavy := p.Goal != knapsack.Cover && s.weight-p.Tolerance > p.Capacity
	isTooLight := (p.Goal == knapsack.Cover || p.Goal == knapsack.Exact) && s.weight+p.Tolerance < p.Capacity
	if isTooHeavy || isTooLight {
		return s, false
	}
	for _, rule := range p.Rules {
		total := totalOfRule(rule, counts)
		if rule.Min != nil && total < *rule.Min || rule.Max != nil && total > *rule.Max {
			return s, false
		}
	}
	s.counts = slices.Clone(counts)
	return s, true
}

func isBetterFor(p knapsack.Problem, a, b int64) bool {
	if p.Minimise || p.Goal == knapsack.Cover {
		return a < b
	}
	return a > b
}

func bestValue(p knapsack.Problem, all []enumerated) (best int64) {
	for i, s := range all {
		if i == 0 || isBetterFor(p, s.value, best) {
			best = s.value
		}
	}
	return best
}

// countsOf returns the count of each of the problem's items in a result.
func countsOf(p knapsack.Problem, res knapsack.Result) []int64 {
	counts := make([]int64, len(p.Items))
	for at, i := range res.Items {
		counts[i] = res.Count(at)
	}
	return counts
}

// listed returns counts as the items that are chosen and how many there are of each.
func listed(counts []int64) (items []int, ofItems []int64) {
	for i, count := range counts {
		if count > 0 {
			items = append(items, i)
			ofItems = append(ofItems, count)
		}
	}
	return items, ofItems
}

// spelt shows a problem with the numbers that its limits point to.
func spelt(p knapsack.Problem) string {
	text, _ := json.Marshal(p)
	return string(text)
}
