package gpu_test

import (
	"context"
	"fmt"
	"log"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/gpu"
)

// This uses a GPU where there is one, and the CPU elsewhere.
func ExampleOpen() {
	opts := knapsack.Options{Algorithm: knapsack.Exhaustive}
	if device, err := gpu.Open("gpu"); err == nil {
		defer device.Close()
		opts.Device = device
	}
	res, err := knapsack.Solve(context.Background(), knapsack.Problem{
		Capacity: 50,
		Items:    []knapsack.Item{{Value: 60, Weight: 10}, {Value: 100, Weight: 20}, {Value: 120, Weight: 30}},
	}, opts)
	if err != nil {
		log.Print(err)
	}
	fmt.Println(res.Value)
	// Output: 220
}
