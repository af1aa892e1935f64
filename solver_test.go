package knapsack_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/generate"
)

func TestWarmSolverAllocatesNothing(t *testing.T) {
	var problems []knapsack.Problem
	for _, name := range generate.Classes() {
		for _, items := range []int{5, 20, 100} {
			if p, err := generate.Class(name, generate.Options{Items: items, Range: 100, Seed: 1, Jooken: generate.JookenOptions{Capacity: 1e4}}); err == nil {
				problems = append(problems, p)
			}
		}
	}
	var solver knapsack.Solver
	for _, p := range problems {
		if allocations := testing.AllocsPerRun(3, func() {
			if _, err := solver.Solve(t.Context(), p, knapsack.Options{}); err != nil {
				t.Fatal(err)
			}
		}); allocations != 0 {
			t.Errorf("%v allocations for %v", allocations, p)
		}
	}
}

func TestReusedSolverAnswersAsANewOne(t *testing.T) {
	var solver knapsack.Solver
	for seed := range uint64(6) {
		for _, name := range generate.Classes() {
			p := class(t, name, generate.Options{Items: 45, Range: 3000, Seed: seed})
			got, err := solver.Solve(t.Context(), p, knapsack.Options{Threads: 1})
			want := solve(t.Context(), t, p, knapsack.Options{Threads: 4})
			if err != nil || !slices.Equal(got.Items, want.Items) || !reflect.DeepEqual(got.Work, want.Work) {
				t.Errorf("%s: got %+v, %v, want %+v", name, got, err, want)
			}
		}
	}
}

func TestCarriesOnWithinAMemoryLimit(t *testing.T) {
	for name, opts := range map[string]generate.Options{
		"subset-sum": {Items: 34, Range: 1 << 50},
		"jooken":     {Items: 60, Jooken: generate.JookenOptions{Groups: 12, Fraction: 0.1, Epsilon: 1e-3}},
	} {
		p := class(t, name, opts)
		want := solve(t.Context(), t, p, knapsack.Options{})
		if got := solve(t.Context(), t, p, knapsack.Options{MemoryLimit: 1}); got.Status != knapsack.Optimal || got.Value != want.Value {
			t.Errorf("%s: got %+v, want %d", name, got, want.Value)
		}
	}
}
