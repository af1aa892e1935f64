package knapsack

import (
	"errors"
	"fmt"

	"github.com/knapsack/knapsack/internal/instance"
)

// The limits on a problem. Past one, [Solve] returns a [*LimitError].
const (
	// MaxSum limits the sum of the absolute values, and that of the absolute weights.
	MaxSum int64 = 1 << 62
	// MaxItems limits the number of items.
	MaxItems = 100_000_000
)

// ErrOverweight is the error of [Problem.Check] for items that do not fit.
var ErrOverweight = errors.New("the chosen items weigh more than the capacity")

// An Item can be taken once or left. Either amount may be zero or negative.
type Item struct {
	Value  int64
	Weight int64
}

// A Problem asks for the items of greatest total value whose total weight is
// at most Capacity.
type Problem struct {
	Capacity int64
	Items    []Item
}

// A Limit names something that a problem can have too much of.
type Limit string

// The limits that a [LimitError] reports.
const (
	LimitValueSum        Limit = "value-sum"
	LimitWeightSum       Limit = "weight-sum"
	LimitItems           Limit = "items"
	LimitExhaustiveItems Limit = "exhaustive-items"
)

// A LimitError reports a problem that is too large to be solved as asked.
type LimitError struct {
	Limit Limit
}

func (e *LimitError) Error() string {
	switch e.Limit {
	case LimitValueSum:
		return "the absolute values sum to more than the limit of 2^62"
	case LimitWeightSum:
		return "the absolute weights sum to more than the limit of 2^62"
	case LimitItems:
		return "more items than the limit of 100 million"
	case LimitExhaustiveItems:
		return "exhaustive search takes at most 63 items; the algorithm auto has no such limit"
	}
	return "past the limit on " + string(e.Limit)
}

// Validate returns a [*LimitError] if the problem is past [MaxItems] or [MaxSum].
func (p Problem) Validate() error {
	if len(p.Items) > MaxItems {
		return &LimitError{LimitItems}
	}
	var values, weights uint64 // at most 2^62 + 2^63, so they cannot wrap
	for _, item := range p.Items {
		if values += magnitude(item.Value); values > uint64(MaxSum) {
			return &LimitError{LimitValueSum}
		}
		if weights += magnitude(item.Weight); weights > uint64(MaxSum) {
			return &LimitError{LimitWeightSum}
		}
	}
	return nil
}

func magnitude(x int64) uint64 { return uint64((x ^ x>>63) - x>>63) }

// Check returns the total value and weight of the items with the given
// indices. It returns an error if an index is out of range or repeated, if
// the items do not fit, or if the problem is past a limit.
func (p Problem) Check(indices []int) (value, weight int64, err error) {
	if err := p.Validate(); err != nil {
		return 0, 0, err
	}
	seen := instance.Set(nil).Emptied(len(p.Items))
	for _, i := range indices {
		if i < 0 || i >= len(p.Items) {
			return 0, 0, fmt.Errorf("there is no item %d: the problem has %d, counted from 0", i, len(p.Items))
		}
		if seen.Has(i) {
			return 0, 0, fmt.Errorf("item %d is chosen twice", i)
		}
		seen.Flip(i)
	}
	value, weight = p.total(indices)
	if weight > p.Capacity {
		return value, weight, ErrOverweight
	}
	return value, weight, nil
}

func (p Problem) total(indices []int) (value, weight int64) {
	for _, i := range indices {
		value += p.Items[i].Value
		weight += p.Items[i].Weight
	}
	return value, weight
}
