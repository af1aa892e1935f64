package decimal

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/knapsack/knapsack"
)

// blockLength sizes the blocks that numbers wait in. Growing one slice instead
// would leave several times the final size behind as garbage.
const blockLength = 1 << 14

// meantPlaces is how many decimal places are taken as meant, and kept if at all
// possible. More than that are the noise of floats, and may be rounded as far
// as keptPlaces to leave room for solving.
const meantPlaces, keptPlaces = 9, 2

// A column is numbers as they were read.
type column struct {
	blocks    []block
	places    int     // that the finest number needs
	maxPlaces int     // that the coarsest inexact number has, plus one; 0 if there is none
	magnitude float64 // about the sum of the absolute values
}

type block struct {
	digits []int64
	scales []scale // nil while all numbers are plain integers
}

// A scale is a Number but for its digits.
type scale struct {
	exponent int16
	inexact  bool
}

func (c *column) add(n Number) {
	if len(c.blocks) == 0 || len(c.blocks[len(c.blocks)-1].digits) == blockLength {
		c.blocks = append(c.blocks, block{digits: make([]int64, 0, min(len(c.blocks), 1)*blockLength)})
	}
	b := &c.blocks[len(c.blocks)-1]
	if n.Exponent != 0 || n.Inexact || b.scales != nil {
		b.scales = append(append(b.scales, make([]scale, len(b.digits)-len(b.scales))...), scale{n.Exponent, n.Inexact})
	}
	b.digits = append(b.digits, n.Digits)
	c.places, c.magnitude = max(c.places, n.Places()), c.magnitude+math.Abs(n.Float())
	if n.Inexact && (c.maxPlaces == 0 || n.Places() < c.maxPlaces) {
		c.maxPlaces = n.Places() + 1
	}
}

func (c *column) at(i int) Number {
	b := &c.blocks[i/blockLength]
	n := Number{Digits: b.digits[i%blockLength]}
	if b.scales != nil {
		n.Exponent, n.Inexact = b.scales[i%blockLength].exponent, b.scales[i%blockLength].inexact
	}
	return n
}

// scale stores the numbers at the finest scale, up to places, at which their
// absolute values sum to at most the limit. The sum of floats must leave a
// factor of headroom. It reports false if not even whole numbers fit.
func (c *column) scale(count, places int, headroom int64, direction Rounding, store func(i int, units int64)) (used int, exact, ok bool) {
	if c.maxPlaces > 0 {
		places = min(places, c.maxPlaces-1)
	}
	// The estimate only skips scales that are certain to be too fine.
	for places > 0 && c.magnitude*math.Pow10(min(places, 308)) > 2*float64(knapsack.MaxSum) {
		places--
	}
	for ; places >= 0; places-- {
		left := knapsack.MaxSum
		if c.places > meantPlaces && places > keptPlaces {
			left /= headroom
		}
		exact = true
		for i := 0; i < count && left >= 0; i++ {
			units, same, fits := c.at(i).Round(places, direction)
			if exact, left = exact && same, left-max(units, -units); !fits {
				left = -1
			}
			store(i, units)
		}
		if left >= 0 {
			return places, exact, true
		}
	}
	return 0, false, false
}

// Columns collects the values and weights of items as they are read.
// Memory follows the items added, never a count that a file promises.
type Columns struct {
	values, weights    column
	count              int
	quantities         []int64 // nil while all are 1
	required, excluded []int
}

// Len returns the number of items added.
func (c *Columns) Len() int { return c.count }

// Add appends an item.
func (c *Columns) Add(value, weight Number) error {
	if c.count == knapsack.MaxItems {
		return &knapsack.LimitError{Limit: knapsack.LimitItems}
	}
	c.values.add(value)
	c.weights.add(weight)
	c.count++
	return nil
}

// Qualify says more of the item that was added last.
func (c *Columns) Qualify(quantity int64, required, excluded bool) {
	if quantity != 1 {
		c.quantities = append(withOnes(c.quantities, c.count-1), quantity)
	}
	if required {
		c.required = append(c.required, c.count-1)
	}
	if excluded {
		c.excluded = append(c.excluded, c.count-1)
	}
}

func withOnes(quantities []int64, length int) []int64 {
	for len(quantities) < length {
		quantities = append(quantities, 1)
	}
	return quantities
}

// Terms are what a problem has beside its items.
type Terms struct {
	Capacity, Tolerance Number
	Goal                knapsack.Goal
	Unbounded           bool
}

// problem returns all but the amounts, and the factor by which solving may multiply their sums.
func (c *Columns) problem(terms Terms) (p knapsack.Problem, headroom int64) {
	const forUnlimited, forExact, most = 1 << 20, 1 << 22, 1 << 40
	p = knapsack.Problem{Items: make([]knapsack.Item, c.count), Required: c.required, Excluded: c.excluded, Goal: terms.Goal}
	if terms.Unbounded {
		p.Quantities = slices.Repeat([]int64{knapsack.Unlimited}, c.count)
	} else if c.quantities != nil {
		p.Quantities = withOnes(c.quantities, c.count)
	}
	headroom = 1
	for _, quantity := range p.Quantities {
		if quantity == knapsack.Unlimited {
			quantity = forUnlimited
		}
		headroom = min(max(headroom, quantity), most)
	}
	if p.Goal == knapsack.Exact {
		headroom = max(headroom, forExact)
	}
	return p, headroom
}

// Scaled is a problem whose integers count units of 10^-places.
type Scaled struct {
	Problem                   knapsack.Problem
	ValuePlaces, WeightPlaces int
	// Rounding says what had to be rounded; it is empty if nothing was.
	Rounding []string
}

// Scale turns the items into a valid problem. Values share one scale; the
// weights and the capacity share another. If an exact scale would pass the
// limit, it rounds at the finest that does not: the weights and the capacity
// each in the direction that keeps a solution of the result one of the original.
func (c *Columns) Scale(terms Terms) (s Scaled, err error) {
	var headroom int64
	s.Problem, headroom = c.problem(terms)
	items, capacity, weights, limit := s.Problem.Items, terms.Capacity, Up, Down
	switch terms.Goal {
	case knapsack.Cover:
		weights, limit = Down, Up
	case knapsack.Exact:
		weights, limit = Nearest, Nearest
	}
	var exact, ok bool
	places := max(c.weights.places, capacity.Places(), terms.Tolerance.Places())
	for ; ; places-- {
		if _, _, ok := capacity.Round(places, limit); ok {
			break
		} else if places == 0 {
			return s, errors.New("the capacity does not fit in 63 bits")
		}
	}
	s.WeightPlaces, exact, ok = c.weights.scale(c.count, places, headroom, weights, func(i int, units int64) { items[i].Weight = units })
	if !ok {
		return s, &knapsack.LimitError{Limit: knapsack.LimitWeightSum}
	}
	if !exact {
		s.Rounding = append(s.Rounding, fmt.Sprintf("the weights have too many digits to add exactly, and were %s to %d decimal places", weights, s.WeightPlaces))
	}
	if s.Problem.Tolerance, _, ok = terms.Tolerance.Round(s.WeightPlaces, Down); !ok {
		return s, errors.New("the tolerance does not fit in 63 bits")
	}
	if s.Problem.Capacity, exact, _ = capacity.Round(s.WeightPlaces, limit); !exact {
		s.Rounding = append(s.Rounding, fmt.Sprintf("the capacity was %s to %d decimal places", limit, s.WeightPlaces))
	}

	if terms.Goal == knapsack.Exact {
		// Solving multiplies the sum of the values by that of the weights.
		headroom = int64(min(max(4*c.weights.magnitude*math.Pow10(min(s.WeightPlaces, 300)), float64(headroom)), 1<<50))
	}
	s.ValuePlaces, exact, ok = c.values.scale(c.count, c.values.places, headroom, Nearest, func(i int, units int64) { items[i].Value = units })
	if !ok {
		return s, &knapsack.LimitError{Limit: knapsack.LimitValueSum}
	}
	if !exact {
		s.Rounding = append(s.Rounding, fmt.Sprintf("the values have too many digits to add exactly, and were rounded to %d decimal places", s.ValuePlaces))
	}

	return s, s.Problem.Validate()
}
