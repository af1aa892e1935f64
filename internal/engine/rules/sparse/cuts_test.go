package sparse

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/oracle"
)

// knapsacks returns an instance with a few long rows of mixed signs, some items with copies, and weights of any size.
func knapsacks(random *rand.Rand) *instance.Ruled {
	in := new(instance.Ruled)
	for j := range 10 {
		in.Values = append(in.Values, random.Int64N(100)-20)
		in.Most = append(in.Most, 1)
		if j == 0 && random.IntN(3) == 0 {
			in.Most[j] = 3
		}
	}
	spread := []int64{5, 100, 1 << 57}[random.IntN(3)]
	for range 1 + random.IntN(4) {
		var row instance.Row
		for j := range int32(len(in.Most)) {
			if j < 3 || random.IntN(4) > 0 {
				row.Items = append(row.Items, j)
				row.Weights = append(row.Weights, (1+random.Int64N(spread))*[]int64{1, 1, 1, -1}[random.IntN(4)])
			}
		}
		lowest, highest := row.Range(in.Most)
		middle := lowest + (highest-lowest)/10*(3+random.Int64N(4))
		limits := [][2]int64{{lowest, middle}, {middle, highest}, {middle, min(middle+spread, highest)}}[random.IntN(3)]
		row.Min, row.Max = limits[0], limits[1]
		in.Rows = append(in.Rows, row)
	}
	return in
}

func TestCutsHoldForEverySolution(t *testing.T) {
	kinds := map[string]func(lp *simplex) []cut{"zero-half": new(cutter).separate, "cover": new(coverer).separate}
	checked := map[string]int{}
	rapid.Check(t, func(t *rapid.T) {
		in, random := draw(t)
		if random.IntN(3) == 0 {
			in = knapsacks(random)
		}
		all := oracle.Solutions(in)
		w := &walk{lp: newSimplex(in, in.Columns(nil), new(int64), nil)}
		w.lp.start(never)
		for round := 0; round < 4 && w.lp.optimise(math.Inf(-1), never) == optimal; round++ {
			for kind, separate := range kinds {
				for _, c := range separate(w.lp) {
					checked[kind]++
					checkCut(t, &c.row, in, all)
				}
			}
			w.lp.extend(w.findCuts())
		}
	})
	for kind := range kinds {
		if checked[kind] < 50 {
			t.Errorf("only %d %s cuts were found", checked[kind], kind)
		}
	}
}

func checkCut(t *rapid.T, row *instance.Row, in *instance.Ruled, all []oracle.Solution) {
	if lowest, highest := row.Range(in.Most); row.Min < lowest || row.Max > highest || row.Min > row.Max {
		t.Fatalf("the limits of %v are out of its range", *row)
	}
	for _, s := range all {
		if total := row.Total(s.Counts); total < row.Min || total > row.Max {
			t.Fatalf("%v cuts off %v", *row, s)
		}
	}
}
