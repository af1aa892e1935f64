package presolve

import (
	"math"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

// maxPriceSteps limits the search for the price of an item. Any price is
// valid, and this many steps bring a smooth bound within a hair of its best.
const maxPriceSteps = 24

// A Counter bounds an instance by the number of items in a solution.
//
// No solution has more items than the lightest that fit, and none that beats
// the incumbent has fewer than the most valuable that do so. If the linear
// relaxation breaks either limit, charging each item a price, positive for the
// first and negative for the second, and refunding it for the limit, gives a
// tighter bound. That closes instances whose values are their weights plus a
// constant, where the plain relaxation gains most of a constant that no real
// solution can (Martello, Pisinger and Toth, 1999).
type Counter struct {
	scratch []instance.Item
}

// Tighten returns prices that take the number of items into account, and
// proves their bound. It reports false if they would be no better than plain.
func (c *Counter) Tighten(in instance.Instance, plain *Dual, s instance.Search) (Dual, bool) {
	c.scratch = slices.Grow(c.scratch[:0], len(in.Items))[:len(in.Items)]
	var total, largest int64
	for _, item := range in.Items {
		total, largest = total+item.Value, max(largest, item.Value)
	}
	count := plain.fractionalCount(in.Capacity)

	// A price is kept small enough for the sum over all items not to overflow.
	far := min(largest, (1<<62-1)/int64(len(in.Items)))
	limit, ok := c.most(in, in.Capacity, func(item instance.Item) int64 { return item.Weight }, s)
	if ok && count <= float64(limit) {
		limit, ok = c.most(in, total-s.Cutoff()-1, func(item instance.Item) int64 { return item.Value }, s)
		limit, far = int64(len(in.Items))-limit, -((1<<62 - 1) / int64(len(in.Items)))
		ok = ok && count < float64(limit)
	}
	if !ok {
		return Dual{}, false
	}
	best := c.search(in, plain, limit, far, s)
	s.Prove(max(best.Bound(), s.Cutoff()))
	return best, best.Bound() < plain.Bound()
}

// Separates reports whether most items have a loss under the prices. If they
// do not, the prices give a bound but no guidance.
func (d *Dual) Separates(in instance.Instance) bool {
	level := 0
	for _, item := range in.Items {
		if d.Reduced(item).IsZero() {
			level++
		}
	}
	return 2*level < len(in.Items)
}

// most returns how many items can be had for a budget, at the given costs.
func (c *Counter) most(in instance.Instance, budget int64, cost func(instance.Item) int64, s instance.Search) (int64, bool) {
	for i, item := range in.Items {
		c.scratch[i] = instance.Item{Value: 1, Weight: cost(item)}
	}
	d, ok := Relax(instance.Instance{Items: c.scratch, Capacity: max(budget, 0)}, s)
	return d.Bound(), ok
}

// fractionalCount is about the number of items in the relaxation's optimum.
// It only steers the choice of prices.
func (d *Dual) fractionalCount(capacity int64) float64 {
	if d.Value == 0 {
		return float64(d.count)
	}
	return float64(d.count) + float64(capacity-d.taken)/float64(d.Weight)
}

// A tangent touches the bound, as a function of the price of an item.
type tangent struct {
	price        int64
	bound, slope float64
}

// search looks between 0 and far for the price with the lowest bound. The bound
// is convex in the price, so it tries where the tangents at the two ends meet.
func (c *Counter) search(in instance.Instance, plain *Dual, limit, far int64, s instance.Search) Dual {
	best := *plain
	touch := func(d *Dual) tangent {
		return tangent{d.PerItem, d.total.Float() / float64(d.Weight), float64(limit) - d.fractionalCount(in.Capacity)}
	}
	near, beyond := touch(plain), tangent{}
	// Until the lowest point is bracketed, step outward from the break item's value.
	price := min(max(plain.Value, 1), max(far, -far))
	if far < 0 {
		price = -price
	}
	for range maxPriceSteps {
		d, ok := c.price(in, price, limit, s)
		if !ok {
			break
		}
		if d.Bound() < best.Bound() || d.Bound() == best.Bound() && touch(&d).bound < touch(&best).bound {
			best = d
		}
		if t := touch(&d); t.slope*near.slope > 0 {
			near = t
		} else {
			beyond = t
		}
		if beyond.price == 0 {
			if price == far {
				break
			}
			price = far
			if far/near.price >= 4 {
				price = 4 * near.price
			}
			continue
		}
		step := (beyond.bound - near.bound - beyond.slope*float64(beyond.price-near.price)) / (near.slope - beyond.slope)
		lowest := near.bound + near.slope*step
		low, high := min(near.price, beyond.price)+1, max(near.price, beyond.price)-1
		// Stop when the bound could not gain a whole unit.
		if reached := touch(&best).bound; low > high || best.Bound() <= s.Cutoff() || reached-lowest < 0.25 {
			break
		}
		price = min(max(near.price+int64(math.Round(step)), low), high)
	}
	return best
}

// price solves the relaxation with each item charged a price, and limit items refunded.
func (c *Counter) price(in instance.Instance, price, limit int64, s instance.Search) (Dual, bool) {
	n := 0
	for _, item := range in.Items {
		item.Value -= price
		c.scratch[n] = item
		n -= int(-item.Value >> 63)
	}
	d, ok := Relax(instance.Instance{Items: c.scratch[:n], Capacity: in.Capacity}, s)
	d.PerItem, d.total = price, d.total.Add(instance.Mul(price*limit, d.Weight))
	return d, ok
}
