package decimal

import (
	"fmt"

	"github.com/knapsack/knapsack"
)

// blockItems sizes the blocks that items wait in. Growing one slice instead
// would leave several times the final size behind as garbage.
const blockItems = 1 << 14

// Columns collects the values and weights of items as they are read.
// Memory follows the items added, never a count that a file promises.
type Columns struct {
	blocks                    [][]row
	count                     int
	valuePlaces, weightPlaces int
}

type row struct {
	value, weight                 int64
	valueExponent, weightExponent int16
}

// Len returns the number of items added.
func (c *Columns) Len() int { return c.count }

// Add appends an item.
func (c *Columns) Add(value, weight Number) error {
	if c.count == knapsack.MaxItems {
		return &knapsack.LimitError{Limit: knapsack.LimitItems}
	}
	if c.count%blockItems == 0 {
		c.blocks = append(c.blocks, make([]row, 0, min(c.count, blockItems)))
	}
	last := &c.blocks[len(c.blocks)-1]
	*last = append(*last, row{value.Digits, weight.Digits, value.Exponent, weight.Exponent})
	c.count++
	c.valuePlaces = max(c.valuePlaces, value.Places())
	c.weightPlaces = max(c.weightPlaces, weight.Places())
	return nil
}

// Scaled is a problem whose integers count units of 10^-places.
type Scaled struct {
	Problem                   knapsack.Problem
	ValuePlaces, WeightPlaces int
}

// Scale turns the items into a valid problem. Values share one scale; the
// weights and the capacity share another.
func (c *Columns) Scale(capacity Number) (Scaled, error) {
	s := Scaled{ValuePlaces: c.valuePlaces, WeightPlaces: max(c.weightPlaces, capacity.Places())}
	s.Problem.Items = make([]knapsack.Item, 0, c.count)
	for _, block := range c.blocks {
		for _, r := range block {
			value, ok := Number{r.value, r.valueExponent}.Scale(s.ValuePlaces)
			if !ok {
				return Scaled{}, &knapsack.LimitError{Limit: knapsack.LimitValueSum}
			}
			weight, ok := Number{r.weight, r.weightExponent}.Scale(s.WeightPlaces)
			if !ok {
				return Scaled{}, &knapsack.LimitError{Limit: knapsack.LimitWeightSum}
			}
			s.Problem.Items = append(s.Problem.Items, knapsack.Item{Value: value, Weight: weight})
		}
	}
	var ok bool
	if s.Problem.Capacity, ok = capacity.Scale(s.WeightPlaces); !ok {
		return Scaled{}, fmt.Errorf("the capacity does not fit in 63 bits at %d decimal places", s.WeightPlaces)
	}
	return s, s.Problem.Validate()
}
