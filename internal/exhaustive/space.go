package exhaustive

import (
	"math"
	"math/bits"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

const (
	// maxTableBits keeps the table, at 16 or 32 KiB, in the first-level cache.
	maxTableBits = 11
	// minTableBits fills the widest vector, 16 lanes.
	minTableBits = 4
	// roomBits is the number of items whose settings one kernel call covers,
	// so that each table entry is loaded once for several comparisons.
	roomBits = 2
	rooms    = 1 << roomBits
)

// A sum is the total of some items.
type sum struct{ value, weight int64 }

// A candidate is the best subset found so far, but for its table bits, which
// are looked up only if it becomes the incumbent.
type candidate struct {
	value int64
	high  uint64 // the subset with its table bits zero
}

// A space is the set of all subsets of an instance, ready to be scanned.
type space struct {
	items     []instance.Item // padded with empty items up to one kernel call
	padding   int
	capacity  int64
	table     []sum      // by the lowest tableBits bits
	middle    [rooms]sum // by the next roomBits bits
	steps     []sum      // steps[t]: the change in the high bits' sum when a carry stops at bit t
	tableBits int
	blockBits int // tableBits + roomBits
	scan      func(room [rooms]int64) (best [rooms]int64)
}

func newSpace(k kernels, in instance.Instance) *space {
	sp := &space{capacity: in.Capacity, padding: max(0, minTableBits+roomBits-len(in.Items))}
	sp.items = slices.Concat(in.Items, make([]instance.Item, sp.padding))
	sp.tableBits = min(maxTableBits, len(sp.items)-roomBits)
	sp.blockBits = sp.tableBits + roomBits
	sp.table = subsetSums(sp.items[:sp.tableBits])
	copy(sp.middle[:], subsetSums(sp.items[sp.tableBits:sp.blockBits]))

	var below sum
	for _, item := range sp.items[sp.blockBits:] {
		sp.steps = append(sp.steps, sum{item.Value - below.value, item.Weight - below.weight})
		below = sum{below.value + item.Value, below.weight + item.Weight}
	}

	if all := sp.table[len(sp.table)-1]; max(all.value, all.weight) <= math.MaxInt32 {
		sp.scan = scanner(k.narrow, sp.table)
	} else {
		sp.scan = scanner(k.wide, sp.table)
	}
	return sp
}

func subsetSums(items []instance.Item) []sum {
	sums := make([]sum, 1, 1<<len(items))
	for _, item := range items {
		for _, s := range sums {
			sums = append(sums, sum{s.value + item.Value, s.weight + item.Weight})
		}
	}
	return sums
}

// scanner lays the table out in the kernel's lanes and binds the two.
func scanner[T lane](k kernel[T], table []sum) func([rooms]int64) [rooms]int64 {
	values, weights := make([]T, len(table)), make([]T, len(table))
	for i, s := range table {
		values[i], weights[i] = T(s.value), T(s.weight)
	}
	heaviest := table[len(table)-1].weight
	// Clamping a room changes no comparison, and makes it fit a lane.
	clamp := func(room int64) T { return T(min(max(room, -1), heaviest)) }
	return func(room [rooms]int64) [rooms]int64 {
		a, b, c, d := k(values, weights, clamp(room[0]), clamp(room[1]), clamp(room[2]), clamp(room[3]))
		return [rooms]int64{int64(a), int64(b), int64(c), int64(d)}
	}
}

func (sp *space) total(subset uint64) (s sum) {
	for ; subset != 0; subset &= subset - 1 {
		item := sp.items[bits.TrailingZeros64(subset)]
		s = sum{s.value + item.Value, s.weight + item.Weight}
	}
	return s
}

// bestOf scans count subsets from first on. Both are multiples of
// 2^blockBits. The value is -1 if none fits.
func (sp *space) bestOf(first, count uint64) candidate {
	best := candidate{value: -1}
	high := sp.total(first)
	for block, end := first>>sp.blockBits, (first+count)>>sp.blockBits; ; {
		var room [rooms]int64
		for i, m := range &sp.middle {
			room[i] = sp.capacity - high.weight - m.weight
		}
		for i, low := range sp.scan(room) {
			if value := high.value + sp.middle[i].value + low; value > best.value && room[i] >= 0 {
				best = candidate{value, block<<sp.blockBits | uint64(i)<<sp.tableBits}
			}
		}
		if block++; block == end {
			return best
		}
		step := sp.steps[bits.TrailingZeros64(block)]
		high = sum{high.value + step.value, high.weight + step.weight}
	}
}

// subset completes a candidate with its table bits. It is the lowest subset
// of its value, so it holds no padding.
func (sp *space) subset(c candidate) uint64 {
	high := sp.total(c.high)
	return c.high | uint64(slices.IndexFunc(sp.table, func(low sum) bool {
		return high.value+low.value == c.value && high.weight+low.weight <= sp.capacity
	}))
}
