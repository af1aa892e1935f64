package answer

import (
	"context"
	"time"

	"github.com/knapsack/knapsack"
)

const (
	// leastPatience is how long the search for a second match may take after a quick solve.
	leastPatience = 100 * time.Millisecond
	// fewChoices is how many choices can all be tried within that time. With no more, the
	// search does not watch the clock, so that its answer is the same on a busy machine.
	fewChoices = 1 << 16
)

// A SecondMatch says whether another choice than the best meets the goal exact.
// With neither field set, that was not settled.
type SecondMatch struct {
	None  bool    // proven
	Found *Ranked // a second match, which need not be the second best
}

// FindSecondMatch looks for another solution than that of res, which opts gave. It takes about as long as
// that search did, or a tenth of a second if that is more, and both together keep the time limit.
func FindSecondMatch(ctx context.Context, p knapsack.Problem, res knapsack.Result, opts knapsack.Options) SecondMatch {
	left := opts.TimeLimit - res.Elapsed
	if res.Status != knapsack.Optimal || ctx.Err() != nil || opts.TimeLimit > 0 && left <= 0 {
		return SecondMatch{}
	}
	search := knapsack.Options{Threads: opts.Threads, MemoryLimit: opts.MemoryLimit}
	if !hasFewChoices(p) {
		search.TimeLimit = max(res.Elapsed, leastPatience)
	}
	if opts.TimeLimit > 0 && (search.TimeLimit == 0 || left < search.TimeLimit) {
		search.TimeLimit = left
	}
	other, isOnly, err := knapsack.Another(ctx, p, res.Items, res.Counts, search)
	if err != nil || other == nil {
		return SecondMatch{None: isOnly}
	}
	value, weight, err := p.Check(other.Items, other.Counts)
	if err != nil { // as when the value passes a limit
		return SecondMatch{}
	}
	return SecondMatch{Found: &Ranked{Items: other.Items, Counts: other.Counts, Value: value, Weight: weight}}
}

func hasFewChoices(p knapsack.Problem) bool {
	choices := int64(1)
	for i := range p.Items {
		choices *= min(p.Quantity(i), fewChoices) + 1
		if choices > fewChoices {
			return false
		}
	}
	return true
}
