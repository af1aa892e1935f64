package generate

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/knapsack/knapsack"
)

// ShapeOptions size an instance of a shape.
type ShapeOptions struct {
	// Items is the number of items, or 0 for the shape's usual number. A shape
	// whose items come in groups rounds it down to whole groups.
	Items int
	// Scale multiplies that number; 0 means 1. The groups, clubs, districts, conflicts
	// and limits of a shape grow in proportion to its items.
	Scale int
	Seed  uint64
}

// A shape is a kind of problem with rules that people bring.
type shape struct {
	name          string
	usual, fewest int // items
	build         func(items int, below draw) knapsack.Problem
}

var shapes = []shape{
	{"squad", squadPlayers, 100, squad},
	{"formats", 2400, len(formatBits), formats},
	{"discounted", 3000, 3, discounted},
	{"districts", districtItems, 1, districts},
	{"transactions", 4000, 1, transactions},
	{"projects", 90, 2, projects},
	{"fewest-invoices", 300, mostInvoices, fewestInvoices},
	{"counted", 2000, 1, counted},
}

// mostShapeItems keeps every shape within the limits on rules.
const mostShapeItems = 2_000_000

// Shapes returns the names that [Shape] accepts.
func Shapes() []string {
	names := make([]string, len(shapes))
	for i, s := range shapes {
		names[i] = s.name
	}
	return names
}

// Shape makes a problem with rules, of a kind that people bring. At their usual sizes the shapes are:
//
//   - squad: of 650 players, exactly 2, 5, 5 and 3 for four positions within a budget, and at most 3 from each of 20 clubs.
//   - formats: exactly one of 6 number formats for each of 400 layers, with the least loss within a size.
//   - discounted: at most one of 3 from each of 1,000 groups, as in the strongly correlated set of He and others (2016).
//   - districts: 400 proposals, with a budget and a cap for each of 12 districts.
//   - transactions: 4,000 for a block, a third of which need an earlier one.
//   - projects: 90, with 4 yearly budgets, a count, 15 conflicts and 15 dependencies.
//   - fewest-invoices: the fewest of 300 amounts in cents, and at most 8, that match a payment.
//   - counted: 2,000 almost strongly correlated items, with a count that binds.
func Shape(name string, opts ShapeOptions) (knapsack.Problem, error) {
	at := slices.IndexFunc(shapes, func(s shape) bool { return s.name == name })
	if at < 0 {
		return knapsack.Problem{}, fmt.Errorf("unknown shape %q", name)
	}
	s := shapes[at]
	items, scale := cmp.Or(opts.Items, s.usual), cmp.Or(opts.Scale, 1)
	if scale < 0 {
		return knapsack.Problem{}, errors.New("the scale must be at least 1")
	}
	if items < 0 || items > mostShapeItems/scale || items*scale < s.fewest {
		return knapsack.Problem{}, fmt.Errorf("%s takes from %d to %d items", name, s.fewest, mostShapeItems)
	}
	return s.build(items*scale, rand.New(rand.NewPCG(opts.Seed, 0)).Int64N), nil
}

// ChuBeasleyOptions size an instance of [ChuBeasley].
type ChuBeasleyOptions struct {
	Items  int // 100 if 0
	Limits int // 5 if 0
	// Tightness is each limit's share of its total weight, up to 1; 0.25 if 0.
	// The published sets have 0.25, 0.5 and 0.75.
	Tightness float64
	Seed      uint64
}

// ChuBeasley makes a problem with several limits by the method of Chu and Beasley (1998). Weights
// are from 1 to 1,000, and a value is the item's mean weight plus up to 500. Every limit is a
// rule. The instances are of their kind, not their very files.
func ChuBeasley(opts ChuBeasleyOptions) (knapsack.Problem, error) {
	n, limits, tightness := cmp.Or(opts.Items, 100), cmp.Or(opts.Limits, 5), cmp.Or(opts.Tightness, 0.25)
	switch {
	case n < 0 || limits < 0:
		return knapsack.Problem{}, errors.New("there must be at least one item and one limit")
	case limits > knapsack.MaxRules:
		return knapsack.Problem{}, &knapsack.LimitError{Limit: knapsack.LimitRules}
	case n > knapsack.MaxRuleEntries/limits:
		return knapsack.Problem{}, &knapsack.LimitError{Limit: knapsack.LimitRuleEntries}
	case !(tightness > 0 && tightness <= 1):
		return knapsack.Problem{}, errors.New("the tightness must be above 0 and at most 1")
	}
	below := draw(rand.New(rand.NewPCG(opts.Seed, 0)).Int64N)
	p := knapsack.Problem{Capacity: knapsack.Unlimited, Items: make([]knapsack.Item, n)}
	share := asWritten(tightness)
	for limit := range limits {
		rule := knapsack.Rule{Name: fmt.Sprint("limit ", limit+1), Weights: make([]int64, n)}
		for i := range n {
			rule.Weights[i] = below.between(1, 1000)
			p.Items[i].Value += rule.Weights[i]
		}
		p.Rules = append(p.Rules, rule.AtMost(floorTimes(share, sumOf(rule.Weights))))
	}
	for i := range p.Items {
		p.Items[i].Value = p.Items[i].Value/int64(limits) + below.between(1, 500)
	}
	return p, nil
}

// between returns a uniform number from low to high.
func (below draw) between(low, high int64) int64 { return low + below(high-low+1) }

// index returns a uniform number from 0 to n-1.
func (below draw) index(n int) int { return int(below(int64(n))) }

// vary returns an amount times so many factors, each within some percent of 1. That is about lognormal.
func (below draw) vary(amount int64, factors int, percent int64) int64 {
	const unit = 1 << 20
	factor := int64(unit)
	for range factors {
		factor = factor * below.between(1000-10*percent, 1000+10*percent) / 1000
	}
	return max(amount*factor/unit, 1)
}

func sumOf(amounts []int64) (sum int64) {
	for _, amount := range amounts {
		sum += amount
	}
	return sum
}
