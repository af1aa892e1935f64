package refine

import (
	"math"
	"sort"
	"sync"

	"github.com/knapsack/knapsack/internal/statelist"
)

// A window finds the completions of points that come in rising order.
//
// The saved points that fit beside a point end at some index, and those that
// bring enough value start at some index. Both fall as the point rises.
type window struct {
	saved            []statelist.Point
	scale            scale
	capacity, cutoff int64
	first, end       int
}

func (r *Refiner) window(saved []statelist.Point, cutoff int64, lightest statelist.Point) window {
	w := window{saved: saved, scale: r.scale, capacity: r.capacity, cutoff: cutoff}
	w.end = sort.Search(len(saved), func(i int) bool { return saved[i].Weight+lightest.Weight > r.capacity })
	w.first = sort.Search(len(saved), func(i int) bool { return saved[i].Value+lightest.Value > cutoff })
	return w
}

// bound returns a scaled bound on the completions of p that beat the cutoff, or -1 if none does.
func (w *window) bound(p *statelist.Point) int64 {
	saved, end, first := w.saved, w.end, w.first
	for room := w.capacity - p.Weight; end > 0 && saved[end-1].Weight > room; {
		end--
	}
	for short := w.cutoff - p.Value; first > 0 && saved[first-1].Value > short; {
		first--
	}
	w.end, w.first = end, first
	if first >= end {
		return -1
	}
	reduced := int64(math.MinInt64)
	for i := first; i < end; i++ {
		reduced = max(reduced, saved[i].Reduced)
	}
	bound := min(min(p.Value+saved[end-1].Value, w.scale.bound)<<w.scale.bits, p.Reduced+reduced+w.scale.capacity)
	if bound>>w.scale.bits <= w.cutoff {
		return -1
	}
	return bound
}

// pruneRelaxed drops the points that have no completion, and returns the bound on the rest.
func (r *Refiner) pruneRelaxed(saved []statelist.Point, cutoff int64) int64 {
	var mu sync.Mutex
	highest := int64(-1)
	r.relaxed.Filter(func(points []statelist.Point) (kept int) {
		if len(points) == 0 {
			return 0
		}
		w, top := r.window(saved, cutoff, points[0]), int64(-1)
		for i := range points {
			bound := w.bound(&points[i])
			points[kept] = points[i]
			kept += 1 + int(bound>>63)
			top = max(top, bound)
		}
		mu.Lock()
		highest = max(highest, top)
		mu.Unlock()
		return kept
	})
	return highest >> r.scale.bits
}

// pruneBeam drops the states that have no completion, and returns the bounds of the rest.
func (r *Refiner) pruneBeam(saved []statelist.Point, cutoff int64, bounds []int64) []int64 {
	states, kept := r.beam.States, 0
	bounds = bounds[:len(states)]
	w := r.window(saved, cutoff, states[0].Point)
	for i := range states {
		bound := w.bound(&states[i].Point)
		states[kept], bounds[kept] = states[i], bound
		kept += 1 + int(bound>>63)
	}
	r.beam.States = states[:kept]
	return bounds[:kept]
}
