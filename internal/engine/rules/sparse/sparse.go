// Package sparse is branch and cut for instances with many rows, most of them short.
//
// At any one point few of those rows bind. So the simplex holds only rows that were found
// broken, and lets go of those that have been slack for a while. Its basis is kept as
// sparse factors. Every count and every total has two limits, so any basis is dual feasible
// once each variable outside it is at the end that its reduced value favours. The dual
// simplex thus needs no first phase, and can go on from any basis after any change.
//
// The tree is walked depth first. A node propagates limits through the rows, solves its
// relaxation, fixes items by their reduced values, and branches. The root also adds cuts.
// An instance that is dense with conflicts goes to the walk of package clique instead.
//
// Floats only steer. A node is closed in one of three ways, each in integers: a row cannot
// be met within the node's limits; package price confirms that the simplex's prices put the
// node under the target; or the node is a single point, which is checked. Cuts are sums of
// rows that are formed and rounded in integers. Whenever the simplex fails, or is not
// confirmed, the node is split in two. So the walk ends and misses nothing, whatever the floats do.
//
// Products are written float64(a*b) before they are added. That forbids a fused
// multiply-add, so that a search takes the same course on every processor.
package sparse

import "slices"

// scatter returns a number from 0 to 1 that looks random, and depends on the key alone.
func scatter(key int) float64 {
	mixed := uint64(key+1) * 0x9e3779b97f4a7c15
	mixed = (mixed ^ mixed>>29) * 0xbf58476d1ce4e5b9
	return float64(float64(mixed>>11) / (1 << 53))
}

// resized returns a slice of n elements, which keeps those that s has or had.
func resized[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	return append(s[:cap(s)], make([]T, n-cap(s))...)
}

// withRoom returns s with room for n more elements. It grows by doubling, since
// the small steps of append leave four times a long slice's size in garbage.
func withRoom[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return slices.Grow(s, max(n, len(s)))
}

// filled returns n copies of a value, in the memory of s if they fit.
func filled[T any](s []T, n int, value T) []T {
	s = resized(s, n)
	for i := range s {
		s[i] = value
	}
	return s
}

// emptied returns n empty lists, which reuse the memory of the given ones.
func emptied[T any](lists [][]T, n int) [][]T {
	lists = resized(lists, n)
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}

func abs(x int64) int64 { return max(x, -x) }
