// Package presolve shrinks an instance without losing any solution that is
// better than the incumbent.
package presolve

import (
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

// Divide divides the values by their common factor, and the weights by theirs.
// The capacity rounds down, which tightens the linear relaxation.
func Divide(in instance.Instance, s instance.Search) (instance.Instance, instance.Search) {
	var values, weights int64
	for _, item := range in.Items {
		if values, weights = instance.GCD(item.Value, values), instance.GCD(item.Weight, weights); values == 1 && weights == 1 {
			return in, s
		}
	}
	for i := range in.Items {
		in.Items[i].Value /= values
		in.Items[i].Weight /= weights
	}
	in.Capacity /= weights
	return in, s.Scaled(values)
}

// Reduce divides out common factors, and fixes every item for which the linear
// relaxation shows that deciding it the other way cannot beat the incumbent.
// It returns the instance of the items left, or false if nothing is left to
// search, because the incumbent is proven or the search has stopped.
func Reduce(in instance.Instance, s instance.Search) (instance.Instance, instance.Search, bool) {
	in, s = Divide(in, s)
	relaxation, ok := instance.Prepare(in, s)
	if !ok {
		return in, s, false
	}
	var free, taken []instance.Item
	best, room := s.Best(), in.Capacity
	for i, item := range in.Items {
		// Taking the item leaves less room for the others; a solution without it
		// would, with it, fit that much more room. Both are bounded over all items.
		switch {
		case s.StoppedAt(i):
			return in, s, false
		case item.Value+relaxation.Bound(0, in.Capacity-item.Weight) <= best:
		case relaxation.Bound(0, in.Capacity+item.Weight)-item.Value <= best:
			taken = append(taken, item)
			room -= item.Weight
		default:
			free = append(free, item)
		}
	}
	if room < 0 {
		s.Prove(best)
		return in, s, false
	}
	s = s.Fixing(taken)
	in = instance.Instance{Items: slices.DeleteFunc(free, func(item instance.Item) bool { return item.Weight > room }), Capacity: room}
	for _, item := range in.Items {
		room -= item.Weight
	}
	if room >= 0 {
		instance.OfferGreedy(in, s)
		s.Prove(s.Best())
		return in, s, false
	}
	in, s = Divide(in, s)
	return in, s, true
}
