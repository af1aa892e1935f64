package knapsack_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/generate"
)

func ExampleSolve() {
	res, err := knapsack.Solve(context.Background(), knapsack.Problem{
		Capacity: 50,
		Items:    []knapsack.Item{{Value: 60, Weight: 10}, {Value: 100, Weight: 20}, {Value: 120, Weight: 30}},
	}, knapsack.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Value, res.Items)
	// Output: optimal 220 [1 2]
}

// A search that is stopped still returns a solution, and a bound on how much
// better the optimum can be.
func ExampleSolve_timeLimit() {
	p, err := generate.Class("finkelstein", generate.Options{Items: 101})
	if err != nil {
		log.Fatal(err)
	}
	res, err := knapsack.Solve(context.Background(), p, knapsack.Options{
		Algorithm: knapsack.HorowitzSahni,
		TimeLimit: 10 * time.Millisecond,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Stopped, res.Value, res.Bound)
	// Output: feasible time-limit 100 101
}

// Rules add further limits, counts, dependencies and conflicts.
func ExampleRule() {
	const road, bridge, pool, rink = 0, 1, 2, 3
	res, err := knapsack.Solve(context.Background(), knapsack.Problem{
		Capacity: 100,
		Items: []knapsack.Item{
			road: {Value: 10, Weight: 30}, bridge: {Value: 90, Weight: 40},
			pool: {Value: 50, Weight: 20}, rink: {Value: 45, Weight: 10},
		},
		Rules: []knapsack.Rule{
			knapsack.Rule{Name: "staff", Weights: []int64{2, 3, 4, 1}}.AtMost(8),
			knapsack.Needs(bridge, road),
			knapsack.Conflicts(pool, rink),
		},
	}, knapsack.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Value, res.Items, "with staff of", res.Totals[0])
	// Output: optimal 145 [0 1 3] with staff of 6
}

// The fewest invoices that match a payment.
func ExampleSolve_minimise() {
	p := knapsack.Problem{Goal: knapsack.Exact, Capacity: 600, Minimise: true}
	for _, amount := range []int64{100, 200, 300, 450, 150} {
		p.Items = append(p.Items, knapsack.Item{Value: 1, Weight: amount})
	}
	res, err := knapsack.Solve(context.Background(), p, knapsack.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Value, res.Items)
	// Output: 2 [3 4]
}

// When there is no solution, the result names rules that cannot hold together.
func ExampleSolve_clash() {
	res, err := knapsack.Solve(context.Background(), knapsack.Problem{
		Capacity: 50,
		Items:    []knapsack.Item{{Value: 60, Weight: 10}, {Value: 100, Weight: 20}, {Value: 120, Weight: 30}},
		Rules: []knapsack.Rule{
			knapsack.Needs(2, 1),
			knapsack.Rule{Name: "all three"}.AtLeast(3),
		},
	}, knapsack.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Clash, res.Reason)
	// Output: infeasible [1] rule "all three" and the capacity cannot hold together
}

func ExampleSolve_best() {
	p := knapsack.Problem{Capacity: 50, Items: []knapsack.Item{{Value: 60, Weight: 10}, {Value: 100, Weight: 20}, {Value: 120, Weight: 30}}}
	res, err := knapsack.Solve(context.Background(), p, knapsack.Options{Best: 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Value, res.Items)
	for _, other := range res.Others {
		fmt.Printf("%d %v %+v\n", other.Value, other.Items(), other.Changes())
	}
	// Output:
	// 220 [1 2]
	// 180 [0 2] [{Item:0 Count:1 InBest:0} {Item:1 Count:0 InBest:1}]
	// 160 [0 1] [{Item:0 Count:1 InBest:0} {Item:2 Count:0 InBest:1}]
}

func ExampleSolve_nearest() {
	p := knapsack.Problem{Goal: knapsack.Nearest, Capacity: 38, Items: []knapsack.Item{{Value: 60, Weight: 10}, {Value: 100, Weight: 20}, {Value: 120, Weight: 30}}}
	res, err := knapsack.Solve(context.Background(), p, knapsack.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Weight, res.Items)
	// Output: 40 [0 2]
}

func ExampleAnother() {
	invoices := []knapsack.Item{{Weight: 1250}, {Weight: 4000}, {Weight: 2750}, {Weight: 990}}
	p := knapsack.Problem{Goal: knapsack.Exact, Capacity: 4000, Items: invoices}
	other, isOnly, err := knapsack.Another(context.Background(), p, []int{1}, nil, knapsack.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(isOnly, other.Items)
	// Output: false [0 2]
}
