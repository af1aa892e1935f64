package knapsack_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/knapsack/knapsack"
)

// bestValues returns the values of the k best choices, by a table of the k best for each capacity.
func bestValues(p knapsack.Problem, k int) []int64 {
	table := slices.Repeat([][]int64{{0}}, int(p.Capacity)+1)
	for _, item := range p.Items {
		for room := p.Capacity; room >= item.Weight; room-- {
			without, with := table[room], table[room-item.Weight]
			if len(without) == k && with[0]+item.Value <= without[k-1] {
				continue
			}
			values := slices.Clone(without)
			for _, value := range with {
				values = append(values, value+item.Value)
			}
			slices.Sort(values)
			slices.Reverse(values)
			table[room] = values[:min(len(values), k)]
		}
	}
	return table[p.Capacity]
}

// Large problems are first ranked within a core. Items that are near the margin but too
// heavy to fit fill that core with decoys, so that the ranks must come from outside it.
func TestBestOfManyItems(t *testing.T) {
	for seed := range uint64(24) {
		random := rand.New(rand.NewPCG(seed, 0))
		p := knapsack.Problem{Capacity: 20 + random.Int64N(100)}
		decoys := []int{0, 380, 450}[seed%3]
		for range 2000 - decoys {
			p.Items = append(p.Items, knapsack.Item{Value: 1 + random.Int64N(900), Weight: 1 + random.Int64N(200)})
		}
		for range decoys {
			weight := p.Capacity + 1 + random.Int64N(50)
			p.Items = append(p.Items, knapsack.Item{Value: 1000*weight - random.Int64N(3), Weight: weight})
		}
		for range 1 + seed%4 {
			p.Items = append(p.Items, knapsack.Item{Value: 1000*(p.Capacity-1) - random.Int64N(3), Weight: p.Capacity - 1})
		}
		if decoys == 0 {
			p.Items = p.Items[:2000]
		}
		random.Shuffle(len(p.Items), func(i, j int) { p.Items[i], p.Items[j] = p.Items[j], p.Items[i] })
		k := 2 + random.IntN(30)
		res, err := knapsack.Solve(t.Context(), p, knapsack.Options{Best: k})
		got := []int64{res.Value}
		for _, other := range res.Others {
			got = append(got, other.Value)
		}
		if want := bestValues(p, k); err != nil || res.Proven != k || res.Complete || !slices.Equal(got, want) {
			t.Errorf("seed %d: got %v with %d proven (%v), want %v", seed, got, res.Proven, err, want)
		}
	}
}
