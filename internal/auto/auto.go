// Package auto picks an algorithm for the instance.
package auto

import (
	"github.com/knapsack/knapsack/internal/branch"
	"github.com/knapsack/knapsack/internal/exhaustive"
	"github.com/knapsack/knapsack/internal/instance"
)

// exhaustiveItems is the most items for which exhaustive search, at under a
// millisecond, is a better bet than a search that may blow up.
const exhaustiveItems = 24

// Solve divides out common factors, which tightens the relaxation, and searches.
func Solve(in instance.Instance, s instance.Search) {
	var values, weights int64
	for _, item := range in.Items {
		values, weights = instance.GCD(item.Value, values), instance.GCD(item.Weight, weights)
	}
	for i := range in.Items {
		in.Items[i].Value /= values
		in.Items[i].Weight /= weights
	}
	in.Capacity /= weights
	s = s.Scaled(values)
	if len(in.Items) <= exhaustiveItems {
		exhaustive.Solve(in, s)
	} else {
		branch.HorowitzSahni(in, s)
	}
}
