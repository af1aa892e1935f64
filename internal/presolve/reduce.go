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

// Open relaxes the instance, proves the bound and offers a greedy solution.
// It reports false if there is nothing more to do.
func Open(in instance.Instance, s instance.Search) (Dual, bool) {
	d, ok := Relax(in, s)
	instance.OfferGreedy(in, s) // Relax has put the best items first
	if ok {
		s.Prove(d.Bound())
	}
	return d, ok && !s.Settled()
}

// Fix removes the items whose loss under the prices is too great for any
// solution worth looking for, and then those that no longer fit. It reuses
// the memory of in, and reports false if there is nothing more to do.
func Fix(in instance.Instance, d *Dual, s instance.Search) (instance.Instance, instance.Search, bool) {
	slack := d.Slack(s.Cutoff())
	free, taken := 0, 0 // the items are sorted into free, then taken, then the rest
	for i, item := range in.Items {
		if s.StoppedAt(i) {
			return in, s, false
		}
		switch reduced := d.Reduced(item); {
		case !slack.Less(reduced.Abs()):
			in.Items[free+taken] = in.Items[free]
			in.Items[free] = item
			free++
		case reduced.Sign() == 0:
			in.Items[free+taken] = item
			in.Capacity -= item.Weight
			taken++
		}
	}
	if slack.Sign() < 0 {
		s.Prove(s.Cutoff())
		return in, s, false
	}
	s = s.Fixing(in.Items[free : free+taken])
	in.Items = in.Items[:free]
	return Normalise(in, s)
}

// Normalise restores what an Instance promises, after items have been removed,
// and divides out common factors. It reports false if that settles it.
func Normalise(in instance.Instance, s instance.Search) (instance.Instance, instance.Search, bool) {
	in.Items = slices.DeleteFunc(in.Items, func(item instance.Item) bool { return item.Weight > in.Capacity })
	room := in.Capacity
	for _, item := range in.Items {
		room -= item.Weight
	}
	if room >= 0 {
		instance.OfferGreedy(in, s)
		s.Prove(s.Cutoff())
		return in, s, false
	}
	in, s = Divide(in, s)
	return in, s, !s.Settled()
}

// Reduce divides, relaxes and fixes, once.
func Reduce(in instance.Instance, s instance.Search) (instance.Instance, instance.Search, bool) {
	in, s = Divide(in, s)
	d, open := Open(in, s)
	if !open {
		return in, s, false
	}
	return Fix(in, &d, s)
}
