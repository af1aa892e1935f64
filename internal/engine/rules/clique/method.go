package clique

import (
	"math"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/memory"
)

const (
	// With this share of all pairs in conflict, the linear relaxation is slow to solve and says little.
	wholeDensity = 0.08
	// After wholeWork, about a second, the search is better shared among threads and with neighbourhoods.
	wholeWork = 1_000_000_000
)

// A Method searches a whole instance that is dense with conflicts, without any relaxation.
type Method struct {
	walk search.Walk
	work int64
}

// New reports false if the instance does not suit.
func New(in *instance.Ruled) (*Method, bool) {
	w, isSuited := NewWalk(in, math.MaxInt64, wholeDensity)
	return &Method{walk: w}, isSuited
}

// Try goes on with the search for about so much work, and reports whether to call it again.
// It needs a few MiB at most, and takes none from the pool.
func (m *Method) Try(work int64, _ *memory.Pool, whole search.Whole) (isWorthMore bool) {
	done, isOver := m.walk.Advance(min(work, wholeWork-m.work), seeker{whole})
	m.work += done
	bound := whole.Cutoff()
	for _, part := range m.walk.Open() {
		bound = max(bound, part.Bound)
	}
	whole.Prove(bound)
	return !isOver && m.work < wholeWork
}

// A seeker seeks any solution that is better than the best so far.
type seeker struct{ search.Whole }

func (s seeker) Target() int64                 { return s.Cutoff() + 1 }
func (s seeker) Found(counts []int64, _ int64) { s.Offer(counts) }
