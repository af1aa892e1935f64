package restate

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

const (
	// wideRange is the most counts that a column has without being wide, and so worth a linear program.
	wideRange = 1 << 12
	// boxGrowth is the factor between the sizes of the boxes in which a first solution is looked for.
	boxGrowth = 16
)

// A CopiesError says that no limit was found on the copies of an unlimited item that keeps the sums within 2^62.
type CopiesError struct{ Item int }

func (e *CopiesError) Error() string { return fmt.Sprintf("copies of item %d", e.Item) }

// A RuleSumError says that a rule's absolute weights sum to more than 2^62 over all copies that could be of use.
type RuleSumError struct{ Rule int }

func (e *RuleSumError) Error() string { return fmt.Sprintf("sum of rule %d", e.Rule) }

func (m *model) unlimitedColumns() []int {
	return m.columnsWhere(func(c column) bool { return c.most == Unlimited })
}

func (m *model) wideColumns() []int {
	return m.columnsWhere(func(c column) bool { return c.most == Unlimited || c.most-c.least > wideRange })
}

func (m *model) columnsWhere(holds func(column) bool) (columns []int) {
	for j, c := range m.columns {
		if holds(c) {
			columns = append(columns, j)
		}
	}
	return columns
}

// isReady reports whether the model can be solved as it is.
func (m *model) isReady() bool {
	if m.isInfeasible || m.isSingleCapacity() {
		return true
	}
	_, err := m.checkSums()
	return err == nil
}

// checkSums returns an error if a count is unlimited or the sums are past what an
// instance with rules allows, and the column that is most to blame.
func (m *model) checkSums() (culprit int, err error) {
	var values sizeSum
	for j, c := range m.columns {
		// The row that ties an item to its flag has its most twice.
		if c.most == Unlimited || c.partner != noPartner && c.most > maxSum/2 {
			return j, &CopiesError{j}
		}
		values.add(j, c.value, c.most)
	}
	if values.isPastLimit() {
		return values.largestColumn, ErrValueSum
	}
	for i := range m.rows {
		r := &m.rows[i]
		var weights sizeSum
		for at, j := range r.Items {
			weights.add(int(j), r.Weights[at], m.columns[j].most)
		}
		switch {
		case !weights.isPastLimit():
		case r.rule == ofCapacity:
			return weights.largestColumn, ErrWeightSum
		default:
			return weights.largestColumn, &RuleSumError{r.rule}
		}
	}
	return -1, nil
}

// A sizeSum adds up the absolute amounts of all copies.
type sizeSum struct {
	total, largest instance.Int128
	largestColumn  int
}

func (s *sizeSum) add(column int, amount, copies int64) {
	size := instance.Mul(abs(amount), copies)
	s.total = s.total.Add(size)
	if s.largest.Less(size) {
		s.largest = size
		s.largestColumn = column
	}
}

func (s *sizeSum) isPastLimit() bool { return instance.Wide(maxSum).Less(s.total) }

// limitCounts lowers counts until the model is ready, if it can. The value must have a maximum,
// and one solution that reaches it is kept. Only the first step keeps every solution.
func (m *model) limitCounts(t *trial) error {
	steps := [...]func() error{
		func() error { return m.limitByRelaxation(nil, t) },
		func() error { return m.limitByFirstSolution(t) },
		m.limitByDeterminants,
	}
	for _, step := range steps {
		if m.isReady() {
			break
		}
		if err := step(); err != nil {
			return err
		}
		m.reduce()
	}
	return nil
}

// limitByFirstSolution looks for a solution in ever larger boxes, in which the wide columns
// have few copies. If it finds one, it keeps only the counts that can be worth as much as the
// least in that box. So the result does not depend on which solution is found.
func (m *model) limitByFirstSolution(t *trial) error {
	wide := m.wideColumns()
	enough := m.enoughCopies()
	isEnough := func(copies int64) bool { return enough != nil && enough.Cmp(big.NewInt(copies)) <= 0 }
	if len(wide) == 0 || isEnough(wideRange) {
		return nil
	}
	for size := int64(1); size < maxSum/boxGrowth && !isEnough(size); size *= boxGrowth {
		box := m.clone()
		for _, j := range wide {
			box.allowBeyondLeast(j, big.NewInt(size))
		}
		if _, err := box.checkSums(); err != nil {
			return nil //nolint:nilerr // no larger box can be searched, and the next step has its turn
		}
		hasSolution, err := t.hasSolution(box.clone())
		if err != nil {
			return err
		}
		if !hasSolution {
			continue
		}
		if !slices.ContainsFunc(m.columns, func(c column) bool { return c.value != 0 }) {
			m.columns = box.columns // any solution is a best one
			return nil
		}
		return m.limitByRelaxation(box.lowestValue(), t)
	}
	return nil
}

// lowestValue returns what no counts are worth less than. They must be finite.
func (m *model) lowestValue() *big.Int {
	var lowest int64
	for _, c := range m.columns {
		lowest += min(c.value*c.least, c.value*c.most)
	}
	return big.NewInt(lowest)
}

// limitByDeterminants gives every unlimited column enough copies.
func (m *model) limitByDeterminants() error {
	if enough := m.enoughCopies(); enough != nil {
		for _, j := range m.unlimitedColumns() {
			m.allowBeyondLeast(j, enough)
		}
	}
	return nil
}

// enoughCopies returns how many copies beyond its least no unlimited column needs more than,
// if the value has a maximum. It is nil if there are none, or the number would be of no use.
//
// Fix all other columns and the flags as in a best solution. The counts of the k unlimited
// columns are then a point between the vertices of a polyhedron, plus multiples of at most k of its
// integer rays, none of which adds value. Taking away the whole multiples leaves a best solution.
// By Cramer's rule, the entries of vertices and rays are within sums of subdeterminants.
func (m *model) enoughCopies() *big.Int {
	p := m.partOn(m.unlimitedColumns())
	if p == nil || len(p.columns) == 0 {
		return nil
	}
	k := len(p.columns)
	limits := new(big.Int) // the sum of their sizes
	var lengths []*big.Int
	var previous []int64
	for _, limit := range p.limits {
		size, length := limit.measure()
		limits.Add(limits, size)
		// No subdeterminant but 0 has both sides of a row.
		if !slices.EqualFunc(previous, limit.weights, func(a, b int64) bool { return a == -b }) {
			lengths = append(lengths, length)
		}
		previous = limit.weights
	}
	slices.SortFunc(lengths, func(a, b *big.Int) int { return b.Cmp(a) })
	vertex, ray := hadamard(lengths, min(k, len(lengths))-1), hadamard(lengths, min(k-1, len(lengths)))
	if ray == nil {
		return nil
	}
	enough := vertex.Mul(vertex, limits)
	enough.Add(enough, ray.Mul(ray, big.NewInt(int64(k))))
	return enough.Add(enough, big.NewInt(1)) // the copy that a flag asks for
}

// measure returns the most that the limit's size can be, also once flags have asked for a copy of
// each column, and the length of the weights. Both are rounded up, after dividing by the weights' common factor.
func (l partLimit) measure() (size, length *big.Int) {
	var factor, copies int64
	for _, weight := range l.weights {
		factor = instance.GCD(abs(weight), factor)
		copies += abs(weight)
	}
	size = new(big.Int).Abs(l.tightest)
	if size.CmpAbs(l.loosest) < 0 {
		size.Abs(l.loosest)
	}
	size.Add(size, big.NewInt(copies))
	size.Div(size, big.NewInt(factor))
	length = big.NewInt(-1)
	for _, weight := range l.weights {
		length.Add(length, bigProduct(weight/factor, weight/factor))
	}
	length.Sqrt(length)
	return size.Add(size, big.NewInt(1)), length.Add(length, big.NewInt(1))
}

// hadamard returns what no subdeterminant of up to so many rows exceeds, for rows
// of the given falling lengths. It is nil if an int64 cannot hold that.
func hadamard(lengths []*big.Int, rows int) *big.Int {
	bound := big.NewInt(1)
	for _, length := range lengths[:max(rows, 0)] {
		bound.Mul(bound, length)
		if !bound.IsInt64() {
			return nil
		}
	}
	return bound
}
