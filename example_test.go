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
