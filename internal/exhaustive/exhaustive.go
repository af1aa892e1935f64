// Package exhaustive evaluates every subset: algorithm A of Popov and Posypkin.
//
// A subset is a number whose bit i says whether item i is in it. The textbook
// loop adds up n items for each number. Here the sums of every subset of the
// lowest few items are tabulated once. For each setting of the remaining bits,
// a kernel compares the whole table with the capacity that is left and returns
// the highest value that fits, many entries to an instruction. The sums of the
// high bits change by one precomputed step from each number to the next.
//
// Nothing is pruned, not even a setting that is already overweight, and the
// kernels do not branch on the data. The time is therefore proportional to 2^n
// whatever the coefficients are, and the time left can be told. Memory is the
// table alone.
package exhaustive

import (
	"math/bits"
	"sync"
	"time"

	"github.com/knapsack/knapsack/internal/instance"
)

// MaxItems is the most items whose subsets can be counted in 64 bits.
const MaxItems = 63

// chunkBits sizes the run of subsets that a worker claims between polls:
// 2^22 take 0.1 ms with AVX-512 and a few milliseconds in pure Go.
const chunkBits = 22

// Solve searches an instance of at most MaxItems items.
func Solve(in instance.Instance, s instance.Search) {
	// The relaxation prunes nothing here. It gives a search that is stopped
	// early a good solution and a bound.
	instance.Prepare(in, s)
	Finish(in, 0, s)
}

// Finish searches the subsets from first on; those before must have been searched.
func Finish(in instance.Instance, first uint64, s instance.Search) {
	scan(available()[0], in, first, s, chunkBits)
}

func scan(k kernels, in instance.Instance, first uint64, s instance.Search, chunkBits int) {
	sp := newSpace(k, in)
	size := min(max(chunkBits, sp.blockBits), len(sp.items))
	w := sweep{space: sp, search: s, chunkBits: size, chunks: 1 << (len(sp.items) - size), began: time.Now()}
	w.best.value = s.Best()
	w.first = first >> size
	w.claimed = w.first

	var workers sync.WaitGroup
	for range min(uint64(s.Threads()), w.chunks) - 1 {
		workers.Go(w.work)
	}
	w.work()
	workers.Wait()
	if w.first+w.done == w.chunks {
		s.Prove(s.Best())
	}
}

// A sweep deals the subsets out to workers in chunks.
type sweep struct {
	*space
	search        instance.Search
	chunkBits     int
	first, chunks uint64
	began         time.Time

	mu            sync.Mutex
	claimed, done uint64
	best          candidate
}

func (w *sweep) work() {
	for {
		w.mu.Lock()
		chunk := w.claimed
		w.claimed++
		w.mu.Unlock()
		if chunk >= w.chunks {
			return
		}
		w.finish(w.bestOf(chunk<<w.chunkBits, 1<<w.chunkBits))
		if w.search.Stopped() {
			return
		}
	}
}

// finish records a chunk's best. Of equal values the lowest subset wins, so
// the answer does not depend on the number of workers or on their timing.
func (w *sweep) finish(c candidate) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.done++
	w.search.Work().Subsets.Add(1 << (w.chunkBits - w.padding))
	w.search.Estimate(time.Since(w.began), float64(w.done)/float64(w.chunks-w.first))
	if c.value < w.best.value || c.value == w.best.value && c.high >= w.best.high {
		return
	}
	w.best = c

	OfferSubset(w.items, w.subset(c), c.value, w.search)
}

// OfferSubset offers the items whose positions are the set bits of subset.
func OfferSubset(items []instance.Item, subset uint64, value int64, s instance.Search) {
	s.Offer(value, func(chosen instance.Set) {
		for ; subset != 0; subset &= subset - 1 {
			chosen.Flip(items[bits.TrailingZeros64(subset)].ID)
		}
	})
}
