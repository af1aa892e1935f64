package core

import (
	"cmp"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/presolve"
	"github.com/knapsack/knapsack/internal/statelist"
)

const (
	// A key is a loss above an item's position, so keys sort as plain integers.
	// Losses are scaled to fit, rounding down, which only weakens pruning.
	positionBits = 27 // enough for 100 million items
	lossBits     = 63 - positionBits
	// firstBatch is how many flips of a side are sorted at first. Each further
	// batch is as large as all before it.
	firstBatch = 24
)

// The two sides: items outside the base solution, and items in it.
const (
	adds = iota
	removes
)

// A flip is the change made by deciding an item the other way than the base
// solution does. Its Reduced is minus its loss.
type flip struct {
	statelist.Point
	id int
}

// A cursor counts the flips taken from each side.
type cursor [2]int

// An outlook sums up the flips of a side from some point on. Their amount is
// the value that an add gains, or the weight that a remove sheds.
type outlook struct {
	leastLoss            int64
	rateLoss, rateAmount int64 // the flip with the least loss per amount
	total                int64 // amount
	lightest             int64
}

// noFlips is the outlook past the last flip.
var noFlips = outlook{leastLoss: 1 << lossBits, rateLoss: 1, lightest: 1 << 62}

// flips yields the flips of an instance in order of rising loss.
type flips struct {
	items                 []instance.Item
	prices                *presolve.Dual
	search                instance.Search
	shift                 uint         // of reduced values, to make losses
	base                  instance.Set // by position
	baseValue, baseWeight int64
	stopped               bool

	buffer   []uint64
	keys     [2][]uint64  // the start of each is sorted
	outlooks [2][]outlook // one for each sorted key
}

// load finds the base solution, and the flips that are within the slack.
func (f *flips) load(in instance.Instance, prices *presolve.Dual, s instance.Search) bool {
	n := len(in.Items)
	f.items, f.prices, f.search, f.stopped = in.Items, prices, s, false
	slack := prices.Slack(s.Cutoff())
	shift := uint(max(slack.Len()-lossBits, 0))
	buffer, base := slices.Grow(f.buffer[:0], n+1)[:n+1], f.base.Emptied(n)
	var value, weight int64
	front, back, level := 0, n, 0
	for i, item := range in.Items {
		if s.StoppedAt(i) {
			return false
		}
		reduced := prices.Reduced(item)
		if reduced.IsZero() {
			level++
			continue
		}
		loss, out := reduced.Abs(), reduced.Sign()
		value += item.Value &^ out
		weight += item.Weight &^ out
		base[i>>6] |= uint64(1+out) << (i & 63)
		key, within := uint64(loss.Shift(shift))<<positionBits|uint64(i), ^slack.Sub(loss).Sign()
		buffer[front], buffer[back] = key, key
		front -= int(within & out)
		back += int(within &^ out)
	}
	// Items that lose nothing either way are taken while they fit.
	for i := 0; level > 0; i++ {
		if s.StoppedAt(i) {
			return false
		}
		item := in.Items[i]
		if !prices.Reduced(item).IsZero() {
			continue
		}
		if level--; weight+item.Weight <= in.Capacity {
			value, weight = value+item.Value, weight+item.Weight
			base.Flip(i)
			buffer[back] = uint64(i)
			back--
		} else {
			buffer[front] = uint64(i)
			front++
		}
	}
	f.shift, f.buffer, f.base, f.baseValue, f.baseWeight = shift, buffer, base, value, weight
	f.keys = [2][]uint64{buffer[:front], buffer[back+1:]}
	f.outlooks = [2][]outlook{f.outlooks[adds][:0], f.outlooks[removes][:0]}
	return true
}

// slack returns the slack, in the units of losses, or -1.
func (f *flips) slack(cutoff int64) int64 {
	slack := f.prices.Slack(cutoff)
	if slack.Sign() < 0 {
		return -1
	}
	return slack.Shift(f.shift)
}

func (f *flips) chooseBase(chosen instance.Set) {
	for i := range f.base.All() {
		chosen.Flip(f.items[i].ID)
	}
}

func (f *flips) flip(side int, key uint64) flip {
	item, sign := f.items[key&(1<<positionBits-1)], int64(1-2*side)
	return flip{statelist.Point{Weight: sign * item.Weight, Value: sign * item.Value, Reduced: -int64(key >> positionBits)}, item.ID}
}

// take returns the flip of least loss after a cursor, and moves the cursor.
// It reports false if none is within the slack. On equal losses the sides take turns.
func (f *flips) take(at *cursor, slack int64) (flip, bool) {
	add, remove := f.outlook(adds, *at, slack).leastLoss, f.outlook(removes, *at, slack).leastLoss
	if min(add, remove) > slack {
		return flip{}, false
	}
	side := adds
	if remove < add || remove == add && at[removes] < at[adds] {
		side = removes
	}
	at[side]++
	return f.flip(side, f.keys[side][at[side]-1]), true
}

// outlook sums up a side's flips after a cursor, or at least those within the slack.
func (f *flips) outlook(side int, at cursor, slack int64) outlook {
	if at[side] == len(f.outlooks[side]) && at[side] < len(f.keys[side]) {
		f.sortMore(side, slack)
	}
	if at[side] == len(f.outlooks[side]) {
		return noFlips
	}
	return f.outlooks[side][at[side]]
}

// sortMore drops the unsorted keys that are past the slack, and sorts a batch of the rest.
func (f *flips) sortMore(side int, slack int64) {
	sorted := len(f.outlooks[side])
	keys, kept := f.keys[side], sorted
	for _, key := range keys[sorted:] {
		keys[kept] = key
		kept += 1 + int((slack-int64(key>>positionBits))>>63)
	}
	keys = keys[:kept]
	end := min(kept, max(firstBatch, 2*sorted))
	if f.stopped = f.stopped || !sortLowest(keys[sorted:], end-sorted, f.search); f.stopped {
		keys, end = keys[:sorted], sorted
	}
	f.keys[side] = keys
	f.outlooks[side] = slices.Grow(f.outlooks[side], end-sorted)[:end]

	o := noFlips
	for i := len(keys) - 1; i >= sorted; i-- {
		item := &f.items[keys[i]&(1<<positionBits-1)]
		amount := item.Value
		if side == removes {
			amount = item.Weight
		}
		o.leastLoss, o.total, o.lightest = int64(keys[i]>>positionBits), o.total+amount, min(o.lightest, item.Weight)
		if instance.ProductLess(o.leastLoss, o.rateAmount, o.rateLoss, amount) {
			o.rateLoss, o.rateAmount = o.leastLoss, amount
		}
		if i < end {
			f.outlooks[side][i] = o
		}
	}
}

// sortLowest puts the lowest n keys, which are distinct, in order at the front.
// It reports false if the search stopped.
func sortLowest(keys []uint64, n int, s instance.Search) bool {
	const shortEnough = 16
	for open, first := keys, 0; len(open) > shortEnough && first < n && first+len(open) > n; {
		if len(open) > 1<<16 && s.Stopped() {
			return false
		}
		a, b, c := open[len(open)/7], open[len(open)/2], open[len(open)*6/7]
		pivot, below := max(min(a, b), min(max(a, b), c)), 0
		for i, key := range open {
			open[i] = open[below]
			open[below] = key
			below += int((key - pivot) >> 63)
		}
		if first+below >= n {
			open = open[:below]
		} else {
			open, first = open[below:], first+below
		}
	}
	n = min(n+shortEnough, len(keys))
	if n > 1<<16 {
		return instance.Sort(keys[:n], cmp.Compare, s)
	}
	slices.Sort(keys[:n])
	return true
}
