// Package oracle supports the property tests: it draws awkward instances and
// solves them by methods too plain to share a mistake with the solver.
package oracle

import (
	"context"
	"math/big"
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/knapsack/knapsack/internal/instance"
)

// BruteForce returns the best value of any subset that fits, trying them all.
// Amounts may have any sign. It reports false if no subset fits.
func BruteForce(items []instance.Item, capacity int64) (best int64, feasible bool) {
	if len(items) == 0 {
		return 0, capacity >= 0
	}
	var try func(i int, value, weight int64)
	try = func(i int, value, weight int64) {
		if i < len(items) {
			try(i+1, value, weight)
			try(i+1, value+items[i].Value, weight+items[i].Weight)
		} else if weight <= capacity && (!feasible || value > best) {
			best, feasible = value, true
		}
	}
	try(0, 0, 0)
	return best, feasible
}

// Bellman returns the optimum by the textbook table over all capacities.
func Bellman(in instance.Instance) int64 {
	best := make([]int64, in.Capacity+1)
	for _, item := range in.Items {
		for room := in.Capacity; room >= item.Weight; room-- {
			best[room] = max(best[room], best[room-item.Weight]+item.Value)
		}
	}
	return best[in.Capacity]
}

// Optimum returns the optimum by brute force or, for many items, by Bellman.
func Optimum(in instance.Instance) int64 {
	if len(in.Items) > 22 {
		return Bellman(in)
	}
	best, _ := BruteForce(in.Items, in.Capacity)
	return best
}

// Draw returns a normalised instance of 2 to maxItems items, with sums of any
// size up to the limit.
func Draw(t *rapid.T, maxItems int) instance.Instance {
	n := rapid.IntRange(2, maxItems).Draw(t, "n")
	largest := (1 << 62) / int64(n)
	return draw(t, n, rapid.SampledFrom([]int64{3, 20, 1000, 1 << 31 / 8, 1 << 40, largest}).Draw(t, "range"))
}

// DrawMany returns a normalised instance of up to maxItems items whose
// weights are small enough for Bellman.
func DrawMany(t *rapid.T, maxItems int) instance.Instance {
	return draw(t, rapid.IntRange(2, maxItems).Draw(t, "n"), rapid.SampledFrom([]int64{5, 40, 300}).Draw(t, "range"))
}

func draw(t *rapid.T, n int, largest int64) instance.Instance {
	// rapid favours small numbers; a mixing function spreads them over the range.
	state := rapid.Uint64().Draw(t, "seed")
	uniform := func(m int64) int64 {
		state += 0x9E3779B97F4A7C15
		z := (state ^ state>>30) * 0xBF58476D1CE4E5B9
		z = (z ^ z>>27) * 0x94D049BB133111EB
		return 1 + int64((z^z>>31)%uint64(max(m, 1)))
	}
	shape := shapes[rapid.IntRange(0, len(shapes)-1).Draw(t, "shape")]
	in := instance.Instance{Items: make([]instance.Item, n)}
	var total, heaviest int64
	for i := range in.Items {
		value, weight := shape(largest, uniform)
		value, weight = min(max(value, 1), largest), min(max(weight, 1), largest)
		in.Items[i] = instance.Item{Value: value, Weight: weight, ID: i}
		total, heaviest = total+weight, max(heaviest, weight)
	}
	in.Capacity = heaviest + uniform(total-heaviest) - 1
	return in
}

// shapes draw one item each, given the largest amount and a draw from 1..m.
var shapes = []func(r int64, u func(m int64) int64) (value, weight int64){
	func(r int64, u func(int64) int64) (int64, int64) { return u(r), u(r) },
	func(r int64, u func(int64) int64) (int64, int64) { w := u(r); return w, w },
	func(r int64, u func(int64) int64) (int64, int64) { w := u(r - r/8); return w + r/8, w },
	func(r int64, u func(int64) int64) (int64, int64) { v := u(r - r/8); return v, v + r/8 },
	func(r int64, u func(int64) int64) (int64, int64) { w := u(r); return w - r/8 + u(r/4), w },
	// Ratios that differ only past float64 precision, when r is large.
	func(r int64, u func(int64) int64) (int64, int64) { return r - u(4), r - u(4) },
	func(r int64, u func(int64) int64) (int64, int64) { w := u(r); return w + u(3) - 2, w },
	// Common factors, in all items or all but a few.
	func(r int64, u func(int64) int64) (int64, int64) { return 3 * u(r/3), 2 * u(r/2) },
	func(r int64, u func(int64) int64) (int64, int64) { w := 2*u(r/2) - u(8)/8; return w, w },
	func(r int64, u func(int64) int64) (int64, int64) { w := u(r - 2); return (w + 2) / 3 * 3, w },
	// Multiples of two items.
	func(r int64, u func(int64) int64) (int64, int64) {
		m, kind := u(5), u(2)
		return m * (r/11*kind + 1), m * (r/7 + kind)
	},
	// Groups of near-equal items, each half the size of the last.
	func(r int64, u func(int64) int64) (int64, int64) { g := r >> u(5); return g + u(4), g + u(4) },
	// Two offsets, by the weight's remainder.
	func(r int64, u func(int64) int64) (int64, int64) {
		w := u(r / 2)
		return w + r/10*(2+(w%3)/2), w
	},
}

// A Trial runs one algorithm on a copy of an instance.
type Trial struct {
	instance.Run
	original instance.Instance
}

// Try runs the algorithm under the limits, whose Context may be nil.
func Try(in instance.Instance, limits instance.Limits, algorithm func(instance.Instance, instance.Search)) *Trial {
	if limits.Context == nil {
		limits.Context = context.Background()
	}
	limits.Threads = max(limits.Threads, 1)
	trial := &Trial{original: in}
	trial.Begin(limits, time.Now())
	var total int64
	for _, item := range in.Items {
		total += item.Value
	}
	in.Items = slices.Clone(in.Items)
	algorithm(in, trial.Root(instance.Set(nil).Emptied(len(in.Items)), 0, total))
	return trial
}

// A Failer is the part of a test that a Trial reports to.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Brackets fails unless the incumbent is a real solution and the optimum lies
// between it and the bound.
func (trial *Trial) Brackets(t Failer, optimum int64) {
	t.Helper()
	value, weight := new(big.Int), new(big.Int)
	for _, id := range trial.Chosen().AppendTo(nil) {
		value.Add(value, big.NewInt(trial.original.Items[id].Value))
		weight.Add(weight, big.NewInt(trial.original.Items[id].Weight))
	}
	end := trial.Snapshot()
	if value.Cmp(big.NewInt(end.Value)) != 0 || weight.Cmp(big.NewInt(trial.original.Capacity)) > 0 {
		t.Fatalf("chosen items are worth %v and weigh %v, but %d was claimed for %v", value, weight, end.Value, trial.original)
	}
	if end.Value > optimum || end.Bound < optimum {
		t.Fatalf("optimum %d is outside [%d, %d] for %v", optimum, end.Value, end.Bound, trial.original)
	}
}

// Proves fails unless the trial found the optimum and proved it.
func (trial *Trial) Proves(t Failer, optimum int64) {
	t.Helper()
	trial.Brackets(t, optimum)
	if end := trial.Snapshot(); end.Value != end.Bound {
		t.Fatalf("ended with value %d and bound %d, want %d proven, for %v", end.Value, end.Bound, optimum, trial.original)
	}
}
