package runnersup_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/generate"
)

func benchmarkBest(b *testing.B, name string, p knapsack.Problem, wanted ...int) {
	for _, best := range wanted {
		b.Run(fmt.Sprintf("%s/best=%d", name, best), func(b *testing.B) {
			for b.Loop() {
				if _, err := knapsack.Solve(b.Context(), p, knapsack.Options{Best: best, Threads: 1}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkPisinger ranks 10,000 uncorrelated, weakly and strongly correlated items. A best of 0 is a single solve.
func BenchmarkPisinger(b *testing.B) {
	for _, name := range []string{"1_10000_1000_50", "1_10000_1000000_50", "2_10000_1000_50", "3_10000_1000_50"} {
		p, err := generate.Pisinger("knapPI_" + name)
		if err != nil {
			b.Fatal(err)
		}
		benchmarkBest(b, name, p, 0, 2, 1000)
	}
}

// ledger returns invoices of up to 30,000.00, and a payment for some of them.
func ledger(invoices, paid int) knapsack.Problem {
	random := rand.New(rand.NewPCG(uint64(invoices), uint64(paid)))
	p := knapsack.Problem{Goal: knapsack.Exact}
	for i := range invoices {
		cents := 1000 + random.Int64N(3_000_000)
		p.Items = append(p.Items, knapsack.Item{Value: cents, Weight: cents})
		if i < paid {
			p.Capacity += cents
		}
	}
	return p
}

// BenchmarkMatches finds all the matches among 50 invoices, and a second among 5,000.
func BenchmarkMatches(b *testing.B) {
	for _, paid := range []int{3, 5, 8} {
		benchmarkBest(b, fmt.Sprint(paid, "_of_50"), ledger(50, paid), 0, 1_000_000)
	}
	benchmarkBest(b, "8_of_5000", ledger(5000, 8), 0, 2)
}
