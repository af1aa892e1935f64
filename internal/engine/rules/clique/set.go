package clique

import (
	"iter"
	"math/bits"
)

// A set has a bit for each vertex.
type set []uint64

func (s set) has(v int32) bool { return s[v>>6]>>(v&63)&1 != 0 }
func (s set) add(v int32)      { s[v>>6] |= 1 << (v & 63) }
func (s set) remove(v int32)   { s[v>>6] &^= 1 << (v & 63) }

// all yields the members in rising order. The one at hand may be removed.
func (s set) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for at, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(at<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// newTable returns an empty set for each of n vertices.
func newTable(n int) []set {
	words := (n + 63) / 64
	room := make(set, n*words)
	table := make([]set, n)
	for v := range table {
		table[v] = room[v*words : (v+1)*words]
	}
	return table
}
