package knapsack_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/generate"
)

// BenchmarkSplit sweeps the hybrid's k on two threads; k=0 is the automatic choice.
func BenchmarkSplit(b *testing.B) {
	for _, c := range []struct {
		class string
		items int
	}{{"finkelstein", 27}, {"strongly-correlated", 70}, {"weakly-correlated", 2000}, {"uncorrelated", 31}} {
		p := class(b, c.class, generate.Options{Items: c.items, Range: 10000, Seed: 1})
		for _, k := range []int{0, 1, 4, 8, 16, 24, c.items} {
			b.Run(fmt.Sprintf("%s/k=%d", c.class, k), func(b *testing.B) {
				var res knapsack.Result
				for b.Loop() {
					res = solve(b.Context(), b, p, knapsack.Options{Algorithm: knapsack.Hybrid, Split: k, Threads: 2})
				}
				b.ReportMetric(float64(res.Split), "k")
			})
		}
	}
}

// BenchmarkSmall is a reused Solver on problems of the size that column generation has.
func BenchmarkSmall(b *testing.B) {
	for _, items := range []int{10, 50, 200} {
		var problems [100]knapsack.Problem
		for i := range problems {
			problems[i] = class(b, "uncorrelated", generate.Options{Items: items, Seed: uint64(i)})
		}
		b.Run(fmt.Sprint("items=", items), func(b *testing.B) {
			var solver knapsack.Solver
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				if _, err := solver.Solve(b.Context(), problems[i%len(problems)], knapsack.Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkCancel reports the longest time from cancelling to the return of Solve.
func BenchmarkCancel(b *testing.B) {
	for _, algorithm := range algorithms {
		for _, items := range []int{62, 1_000_000} {
			if algorithm == knapsack.Exhaustive && items > 63 {
				continue
			}
			p := class(b, "subset-sum", generate.Options{Items: items, Range: knapsack.MaxSum / int64(max(items, 128))})
			b.Run(fmt.Sprintf("%s/items=%d", algorithm, items), func(b *testing.B) {
				var longest time.Duration
				for b.Loop() {
					for after := time.Millisecond; after < 2*time.Second; after *= 2 {
						ctx, cancel := context.WithTimeout(b.Context(), after)
						began := time.Now()
						if _, err := knapsack.Solve(ctx, p, knapsack.Options{Algorithm: algorithm}); err != nil {
							b.Fatal(err)
						}
						longest = max(longest, time.Since(began)-after)
						cancel()
					}
				}
				b.ReportMetric(longest.Seconds()*1000, "ms-to-stop")
			})
		}
	}
}

// BenchmarkBest is the best choices of 10,000 uncorrelated items; best=0 is a single solve.
func BenchmarkBest(b *testing.B) {
	p := class(b, "uncorrelated", generate.Options{Items: 10_000, Range: 10_000, Seed: 1})
	for _, best := range []int{0, 2, 1000, 1_000_000} {
		b.Run(fmt.Sprint("best=", best), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				solve(b.Context(), b, p, knapsack.Options{Best: best, Threads: 1})
			}
		})
	}
}
