package generate

import (
	"fmt"

	"github.com/knapsack/knapsack"
)

// The order of the draws in each shape is part of its instances.

const (
	squadPlayers  = 650
	districtItems = 400
	mostInvoices  = 8
)

// squad is a fantasy football league. Prices are in tenths of a million, and most are
// near the lowest. Points follow the price and the strength of the club.
func squad(n int, below draw) knapsack.Problem {
	positions := [...]struct {
		name             string
		percent          int // of the players
		needed           int64
		cheapest, spread int64
	}{{"goalkeepers", 11, 2, 40, 20}, {"defenders", 33, 5, 40, 35}, {"midfielders", 43, 5, 45, 85}, {"forwards", 13, 3, 45, 100}}
	leagues := int64(max(n/squadPlayers, 1))
	clubs := make([]knapsack.Rule, 20*leagues)
	strengths := make([]int64, len(clubs))
	for club := range clubs {
		clubs[club] = knapsack.Rule{Name: fmt.Sprint("club ", club+1), Items: []int{}}.AtMost(3)
		strengths[club] = below.between(75, 130)
	}
	p := knapsack.Problem{Capacity: 1000 * leagues}
	percent := 0
	for _, position := range positions {
		rule := knapsack.Rule{Name: position.name}
		percent += position.percent
		for i := len(p.Items); i < n*percent/100; i++ {
			club := below.index(len(clubs))
			talent := below(1001)
			price := position.cheapest + position.spread*talent*talent*talent/1e9
			points := below.vary(price*strengths[club]*18/1000, 2, 20)
			p.Items = append(p.Items, knapsack.Item{Value: points, Weight: price})
			rule.Items = append(rule.Items, i)
			clubs[club].Items = append(clubs[club].Items, i)
		}
		p.Rules = append(p.Rules, rule.Exactly(position.needed*leagues))
	}
	p.Rules = append(p.Rules, clubs...)
	return p
}

// formatBits are the bits that each number format takes for 16 numbers, with its scales.
var formatBits = [...]int64{42, 55, 72, 88, 105, 136}

// formats quantises a neural network. Sizes are in bytes. A further bit takes a layer's loss down to about a third.
func formats(n int, below draw) knapsack.Problem {
	p := knapsack.Problem{Minimise: true}
	for layer := range n / len(formatBits) {
		numbers := 64 * below.between(8, 64) * 64 * below.between(8, 64)
		loss := below.vary(10_000_000, 6, 60)
		rule := knapsack.Rule{Name: fmt.Sprint("layer ", layer+1)}
		for _, bits := range formatBits {
			rule.Items = append(rule.Items, len(p.Items))
			p.Items = append(p.Items, knapsack.Item{Value: loss, Weight: numbers * bits / 128})
			loss = loss * below.between(25, 45) / 100
		}
		p.Rules = append(p.Rules, rule.Exactly(1))
		p.Capacity += numbers * 70 / 128
	}
	return p
}

// discounted offers two goods, or both together at less than their two weights.
func discounted(n int, below draw) knapsack.Problem {
	var p knapsack.Problem
	var pairs int64 // the weight of the third items
	for group := range n / 3 {
		light, heavy := below.between(2, 1000), below.between(2, 999)
		if heavy >= light {
			heavy++
		} else {
			light, heavy = heavy, light
		}
		both := below.between(heavy+1, light+heavy-1)
		pairs += both
		first := len(p.Items)
		p.Items = append(p.Items,
			knapsack.Item{Value: light + 100, Weight: light},
			knapsack.Item{Value: heavy + 100, Weight: heavy},
			knapsack.Item{Value: light + heavy + 200, Weight: both})
		p.Rules = append(p.Rules, knapsack.Rule{Name: fmt.Sprint("group ", group+1), Items: []int{first, first + 1, first + 2}}.AtMost(1))
	}
	p.Capacity = pairs * below.between(450, 750) / 1000
	return p
}

// districts is a participatory budget. Dearer proposals get more votes, and so do those of some districts.
// The caps add up to more than the budget, so some bind and some do not.
func districts(n int, below draw) knapsack.Problem {
	rules := make([]knapsack.Rule, max(n*12/districtItems, 1))
	turnouts := make([]int64, len(rules))
	for d := range rules {
		rules[d] = knapsack.Rule{Name: fmt.Sprint("district ", d+1), Items: []int{}}
		turnouts[d] = below.between(70, 130)
	}
	var p knapsack.Problem
	for i := range n {
		d := below.index(len(rules))
		cost := 2000 + below.vary(80_000, 4, 70)
		votes := below.vary((150+cost/200)*turnouts[d]/100, 3, 45)
		p.Items = append(p.Items, knapsack.Item{Value: votes, Weight: cost})
		rules[d].Items = append(rules[d].Items, i)
		rules[d].Weights = append(rules[d].Weights, cost)
	}
	p.Capacity = totalWeight(p.Items) * 30 / 100
	for _, rule := range rules {
		p.Rules = append(p.Rules, rule.AtMost(p.Capacity*120/100/int64(len(rules))))
	}
	return p
}

// transactions fills a block with the most fees. Most are small, and most pay near the going rate.
func transactions(n int, below draw) knapsack.Problem {
	var p knapsack.Problem
	for i := range n {
		weight := 440 + below.vary(1800, 6, 80)
		fee := below.vary(weight*5, 4, 50)
		p.Items = append(p.Items, knapsack.Item{Value: fee, Weight: weight})
		if i > 0 && below(3) == 0 {
			p.Rules = append(p.Rules, needs("transaction", i, below.index(i)))
		}
	}
	p.Capacity = totalWeight(p.Items) * 40 / 100
	return p
}

func needs(kind string, item, needed int) knapsack.Rule {
	rule := knapsack.Needs(item, needed)
	rule.Name = fmt.Sprintf("%s %d needs %d", kind, item, needed)
	return rule
}

// projects is a capital budget, in which what a project returns follows what it costs over the years.
func projects(n int, below draw) knapsack.Problem {
	const years = 4
	p := knapsack.Problem{Capacity: knapsack.Unlimited, Items: make([]knapsack.Item, n)}
	for year := range years {
		rule := knapsack.Rule{Name: fmt.Sprint("year ", year+1), Weights: make([]int64, n)}
		for i := range n {
			rule.Weights[i] = below.between(20, 1000)
			p.Items[i].Value += rule.Weights[i]
		}
		p.Rules = append(p.Rules, rule.AtMost(sumOf(rule.Weights)*35/100))
	}
	for i := range p.Items {
		p.Items[i].Value = below.vary(p.Items[i].Value/2, 1, 30) + 100
	}
	p.Rules = append(p.Rules, knapsack.Rule{Name: "count"}.AtMost(int64(max(n/3, 1))))
	pair := func() (later, earlier int) {
		a, b := below.index(n), below.index(n-1)
		if b >= a {
			return b + 1, a
		}
		return a, b
	}
	for range n / 6 {
		later, earlier := pair()
		conflict := knapsack.Conflicts(earlier, later)
		conflict.Name = fmt.Sprintf("project %d conflicts with %d", earlier, later)
		later, earlier = pair()
		p.Rules = append(p.Rules, conflict, needs("project", later, earlier))
	}
	return p
}

// fewestInvoices matches a payment for five invoices. Fewer may happen to match it too.
func fewestInvoices(n int, below draw) knapsack.Problem {
	const paid = 5
	p := knapsack.Problem{Goal: knapsack.Exact, Minimise: true}
	for range n {
		p.Items = append(p.Items, knapsack.Item{Value: 1, Weight: below.between(2000, 500_000)})
	}
	for k := range paid {
		first, end := k*n/paid, (k+1)*n/paid
		p.Capacity += p.Items[first+below.index(end-first)].Weight
	}
	p.Rules = []knapsack.Rule{knapsack.Rule{Name: "count"}.AtMost(mostInvoices)}
	return p
}

// counted allows 60% of the items, where half the total weight would hold the lightest 70%.
func counted(n int, below draw) knapsack.Problem {
	const r = 10_000
	var p knapsack.Problem
	for range n {
		weight := below.between(1, r)
		p.Items = append(p.Items, knapsack.Item{Value: weight + r/10 + below.between(-r/500, r/500), Weight: weight})
	}
	p.Capacity = totalWeight(p.Items) / 2
	p.Rules = []knapsack.Rule{knapsack.Rule{Name: "count"}.AtMost(int64(n) * 60 / 100)}
	return p
}
