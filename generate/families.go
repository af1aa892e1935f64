package generate

import (
	"math/bits"

	"github.com/knapsack/knapsack"
)

// The families here have no random part. Each was built to defeat branch and bound.

// subsetSum returns n items whose value and weight are both amount(1), ..., amount(n).
func subsetSum(n int, amount func(j int64) int64) []knapsack.Item {
	items := make([]knapsack.Item, n)
	for i := range items {
		a := amount(int64(i + 1))
		items[i] = knapsack.Item{Value: a, Weight: a}
	}
	return items
}

func finkelstein(opts Options, _ draw) (knapsack.Problem, error) {
	items := subsetSum(opts.Items, func(int64) int64 { return 2 })
	return knapsack.Problem{Items: items, Capacity: int64(opts.Items)/2*2 + 1}, nil
}

func todd(opts Options, _ draw) (knapsack.Problem, error) {
	n := int64(opts.Items)
	k := int64(bits.Len(uint(n))) - 1
	if k+n+1 >= 62 {
		return knapsack.Problem{}, &knapsack.LimitError{Limit: knapsack.LimitWeightSum}
	}
	items := subsetSum(opts.Items, func(j int64) int64 { return 1<<(k+n+1) + 1<<(k+j) + 1 })
	return knapsack.Problem{Items: items, Capacity: totalWeight(items) / 2}, nil
}

func avis(opts Options, _ draw) (knapsack.Problem, error) {
	n := int64(opts.Items)
	items := subsetSum(opts.Items, func(j int64) int64 { return n*(n+1) + j })
	return knapsack.Problem{Items: items, Capacity: (n-1)/2*n*(n+1) + n*(n-1)/2}, nil
}
