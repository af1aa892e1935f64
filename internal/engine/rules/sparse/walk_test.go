package sparse

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/oracle"
)

func TestMain(m *testing.M) { oracle.Main(m, "1000") }

// conflicts returns an instance with a capacity, and with pairs of which one in ten is a dependency.
func conflicts(random *rand.Rand, n, pairs int) *instance.Ruled {
	in := &instance.Ruled{Most: slices.Repeat([]int64{1}, n)}
	var capacity instance.Row
	isCorrelated := random.IntN(2) == 0
	for j := range n {
		weight, value := 1+random.Int64N(30), 20+random.Int64N(20)
		if isCorrelated {
			value = weight + 10
		}
		in.Values = append(in.Values, value)
		capacity.Items = append(capacity.Items, int32(j))
		capacity.Weights = append(capacity.Weights, weight)
		capacity.Max += weight
	}
	capacity.Max /= 1 + random.Int64N(4)
	in.Rows = append(in.Rows, capacity)
	for range pairs {
		a := random.Int32N(int32(n - 1))
		row := instance.Row{Items: []int32{a, a + 1 + random.Int32N(int32(n-1)-a)}, Weights: []int64{1, 1}, Max: 1}
		if random.IntN(10) == 0 {
			row = instance.Row{Items: row.Items, Weights: []int64{1, -1}, Min: -1}
		}
		in.Rows = append(in.Rows, row)
	}
	return in
}

// draw returns a small instance of any kind, and a source of further choices.
func draw(t *rapid.T) (*instance.Ruled, *rand.Rand) {
	random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "choices"), 1))
	if random.IntN(2) == 0 {
		return conflicts(random, 5+random.IntN(8), random.IntN(30)), random
	}
	return oracle.DrawRuled(t, 11), random
}

// A collector is a seeker that keeps what it is told.
type collector struct {
	t       interface{ Fatalf(string, ...any) }
	in      *instance.Ruled
	target  int64
	rises   bool
	found   map[string]bool
	stopper *rand.Rand // nil for never
}

func (c *collector) Target() int64 { return c.target }
func (c *collector) Stopped() bool { return c.stopper != nil && c.stopper.IntN(3) == 0 }

func (c *collector) Found(counts []int64, value int64) {
	if actual, isSolution := c.in.Check(counts); !isSolution || actual != value {
		c.t.Fatalf("%v is no solution worth %d", counts, value)
	}
	c.found[fmt.Sprint(counts)] = true
	if c.rises {
		c.target = max(c.target, value+1)
	}
}

// best returns 1 more than the optimum that a walk finds from a target, or else that target.
func best(t interface{ Fatalf(string, ...any) }, in *instance.Ruled, target int64) int64 {
	c := &collector{t: t, in: in, target: target, rises: true, found: map[string]bool{}}
	if _, isOver := NewWalk(in, math.MaxInt64).Advance(1e10, c); !isOver {
		t.Fatalf("the walk does not end")
	}
	return c.target
}

func TestFindsTheBest(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, _ := draw(t)
		lowest, _ := in.ValueRange()
		want := lowest
		if all := oracle.Solutions(in); len(all) > 0 {
			want = all[0].Value + 1
		}
		if got := best(t, in, lowest); got != want {
			t.Fatalf("the target rose to %d, not %d", got, want)
		}
	})
}

// holding returns the parts that hold the counts.
func holding(parts []search.Part, counts []int64) []search.Part {
	return slices.DeleteFunc(slices.Clone(parts), func(part search.Part) bool {
		return slices.ContainsFunc(part.Limits, func(limit search.Limit) bool {
			return counts[limit.Item] < limit.Least || counts[limit.Item] > limit.Most
		})
	})
}

func TestEverySolutionIsFoundOrInOnePart(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, random := draw(t)
		all := oracle.Solutions(in)
		if len(all) == 0 {
			return
		}
		target := all[random.IntN(min(len(all), 30))].Value
		all = slices.DeleteFunc(all, func(s oracle.Solution) bool { return s.Value < target })
		all = all[:min(len(all), 40)]
		c := &collector{t: t, in: in, target: target, found: map[string]bool{}, stopper: random}
		w := NewWalk(in, all[0].Value+random.Int64N(1000))
		splits := random.IntN(2) == 0
		var given []search.Part
		for isOver := false; !isOver; {
			_, isOver = w.Advance(random.Int64N(20_000), c)
			if splits && random.IntN(4) == 0 {
				if part, ok := w.Split(); ok {
					given = append(given, part)
				}
			}
			if !isOver && random.IntN(4) > 0 {
				continue
			}
			parts := append(w.Open(), given...)
			for _, s := range all {
				holders := holding(parts, s.Counts)
				isFound := c.found[fmt.Sprint(s.Counts)]
				if len(holders) > 1 || !isFound && (len(holders) == 0 || holders[0].Bound < s.Value) {
					t.Fatalf("%v is in the parts %v", s, holders)
				}
			}
		}
		if len(w.Open()) > 0 {
			t.Fatal("parts are open after the end")
		}
	})
}
