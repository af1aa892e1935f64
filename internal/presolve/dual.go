// Package presolve bounds an instance, and shrinks it without losing its
// optimum, unless the incumbent is that already.
//
// Nearly everything here rests on prices. Charge a rate for each unit of
// weight, and perhaps an amount for each item, and call what is left of an
// item's value its reduced value. A solution that fits is charged no more than
// the whole capacity costs, so it is worth at most that cost plus the reduced
// values of its items. That is highest for the solution that takes exactly the
// items of positive reduced value, and every item decided the other way lowers
// it by that item's loss, the absolute reduced value. The argument holds for
// any prices. The best are those of the linear relaxation: the rate of the
// break item, the first that does not fit in order of value per weight.
package presolve

import (
	"math"

	"github.com/knapsack/knapsack/internal/instance"
)

// A Dual is a set of prices and the bound they give. To keep it in integers,
// reduced values and the total are multiplied by Weight.
type Dual struct {
	Value, Weight int64 // the rate is Value/Weight
	PerItem       int64
	total         instance.Int128

	// The items of positive reduced value.
	count        int
	value, taken int64
}

// Reduced returns the reduced value of an item.
func (d *Dual) Reduced(item instance.Item) instance.Int128 {
	return instance.Mul(item.Value-d.PerItem, d.Weight).Sub(instance.Mul(item.Weight, d.Value))
}

// Slack returns the most loss that a solution worth more than cutoff can have.
// It is negative if there is no such solution.
func (d *Dual) Slack(cutoff int64) instance.Int128 {
	return d.total.Sub(instance.Mul(cutoff+1, d.Weight))
}

// Bound returns the upper bound that the prices give.
func (d *Dual) Bound() int64 {
	if d.total.Sign() < 0 {
		return -1
	}
	return d.total.Div(d.Weight, math.MaxInt64)
}

// Relax solves the linear relaxation in linear time, by selection instead of
// sorting, and reorders the items. It reports false if the search stopped.
func Relax(in instance.Instance, s instance.Search) (d Dual, ok bool) {
	d.Weight = 1
	for open, room := in.Items, in.Capacity; len(open) > 0; {
		pivot := medianRatio(open)
		above, value, weight, level := partition(open, pivot, s)
		if above < 0 {
			return d, false
		}
		if weight > room {
			open = open[:above]
			continue
		}
		d.count, d.value, d.taken = d.count+above, d.value+value, d.taken+weight
		if open, room = open[above:], room-weight; level > room {
			d.Value, d.Weight = pivot.Value, pivot.Weight
			break
		}
		// The items level with the pivot fit too.
		for i, rest := 0, level; rest > 0; i++ {
			if item := open[i]; !instance.ProductLess(item.Value, pivot.Weight, pivot.Value, item.Weight) {
				open[i], open, i = open[0], open[1:], i-1
				in.Items[d.count] = item
				d.count, d.value, d.taken = d.count+1, d.value+item.Value, d.taken+item.Weight
				rest -= item.Weight
			}
		}
		room -= level
	}
	d.total = instance.Mul(d.value, d.Weight).Add(instance.Mul(in.Capacity-d.taken, d.Value))
	return d, true
}

// medianRatio returns the median of three items, at places that no regular
// input defeats and that are the same in every run.
func medianRatio(items []instance.Item) instance.Item {
	mix := uint64(len(items)) * 0x9E3779B97F4A7C15
	pick := func(shift int) instance.Item { return items[(mix>>shift&0xFFFF)*uint64(len(items))>>16] }
	below := func(a, b instance.Item) bool { return instance.ProductLess(a.Value, b.Weight, b.Value, a.Weight) }
	a, b, c := pick(48), pick(32), pick(16)
	if below(b, a) {
		a, b = b, a
	}
	switch {
	case below(c, a):
		return a
	case below(b, c):
		return b
	}
	return c
}

// partition moves the items of higher ratio than the pivot to the front. It
// returns their number, value and weight, and the weight of those level with
// it. The number is -1 if the search stopped. Every item is swapped, since
// that costs less than a branch that cannot be predicted.
func partition(items []instance.Item, pivot instance.Item, s instance.Search) (above int, value, weight, level int64) {
	for start := 0; start < len(items); start += stretch {
		if start > 0 && s.Stopped() {
			return -1, 0, 0, 0
		}
		for i, end := start, min(start+stretch, len(items)); i < end; i++ {
			item := items[i]
			lead := instance.Mul(pivot.Value, item.Weight).Sub(instance.Mul(item.Value, pivot.Weight))
			items[i] = items[above]
			items[above] = item
			above -= int(lead.Sign())
			value += item.Value & lead.Sign()
			weight += item.Weight & lead.Sign()
			if lead.IsZero() {
				level += item.Weight
			}
		}
	}
	return above, value, weight, level
}

// stretch is how many items a tight loop handles between polls.
const stretch = 1 << 16
