package sparse

import (
	"cmp"
	"math"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

// cutsPerRound is how many of the deepest cuts are added.
const cutsPerRound = 50

// A cut is a row that every solution obeys, and the relaxation's optimum does not.
type cut struct {
	row   instance.Row
	depth float64 // how far that optimum is from it
}

// newCut takes a row whose Max is passed by so much.
func newCut(row instance.Row, excess float64) cut {
	var squares float64
	for _, weight := range row.Weights {
		squares += float64(float64(weight) * float64(weight))
	}
	return cut{row, excess / math.Sqrt(squares)}
}

// findCuts returns cuts of both kinds, the deepest first.
func (w *walk) findCuts() (deepest []heldRow) {
	found := slices.Concat(w.cutter.separate(w.lp), w.coverer.separate(w.lp))
	slices.SortStableFunc(found, func(a, b cut) int { return cmp.Compare(b.depth, a.depth) })
	found = slices.CompactFunc(found, func(a, b cut) bool { return slices.Equal(a.row.Items, b.row.Items) })
	for _, best := range found[:min(len(found), cutsPerRound)] {
		deepest = append(deepest, heldRow{Row: &best.row, id: noRow, scale: scaleOf(&best.row)})
	}
	return deepest
}
