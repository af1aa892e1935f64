// Package auto picks an algorithm for the instance.
package auto

import (
	"github.com/knapsack/knapsack/internal/branch"
	"github.com/knapsack/knapsack/internal/exhaustive"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/presolve"
)

// exhaustiveItems is the most items for which exhaustive search, at under a
// millisecond, is a better bet than a search that may blow up.
const exhaustiveItems = 24

// Solve divides out common factors, which tightens the relaxation, and searches.
func Solve(in instance.Instance, s instance.Search) {
	in, s = presolve.Divide(in, s)
	if len(in.Items) <= exhaustiveItems {
		exhaustive.Solve(in, s)
	} else {
		branch.HorowitzSahni(in, s)
	}
}
