package sparse

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

// Add up some rows, and limits of single items, so that every weight of the sum is even and its
// limit is odd. Half the sum then has a whole total, so its limit can be rounded down. That is
// a zero-half cut (Caprara and Fischetti, 1996). For the conflicts round a cycle of five
// items it says that at most two can be chosen.
//
// The cut is broken if the slacks of what was added come to less than 1. Such sums are sought
// by elimination modulo 2 among the rows without slack (Koster, Zymolka and Kutschka, 2009).
// Floats only choose the rows. The sum is formed in integers, and holds for every solution.

const (
	// Rows with larger weights or counts take no part. Their parity says little, and without them no sum overflows.
	maxCutWeight, maxCutCount = 16, 1 << 20
	// maxSummands limits the rows and the items of one elimination, whose work grows as the cube.
	maxSummands = 1024
	// A row with less slack than this has none.
	noSlack = 1e-5
	// A cut is kept if its slacks come to at most maxSlack, and it is at least leastDepth from the optimum.
	maxSlack, leastDepth = 0.8, 0.03
	// The search ends after so many cuts.
	maxFound = 300
)

// A cutter is the scratch memory of the search for cuts.
type cutter struct {
	lp       *simplex
	columns  []entry // the items that are between their limits, with the distance to the nearer
	columnOf []int32 // for each item, or -1
	isSeen   bitset  // rows of the instance
	summands []summand
	sums     []parity
	room     []uint64
	weights  []int64
	touched  bitset
	found    []cut
}

// A summand is a row with the sign that turns its nearer limit into an upper one.
type summand struct {
	row   *instance.Row
	sign  int64
	slack float64
	isOdd bool // whether its limit is odd, once each count is measured from its nearer end
}

// A parity is a sum of summands modulo 2.
type parity struct {
	columns, summands bitset
	size              int // of columns
	isOdd             bool
	isPivot           bool
	slack             float64
}

// separate returns cuts that the simplex's optimum breaks.
func (c *cutter) separate(lp *simplex) []cut {
	c.lp = lp
	c.found = c.found[:0]
	c.chooseColumns()
	if len(c.columns) > maxSummands {
		return nil
	}
	c.chooseSummands()
	c.setParities()
	for i := range c.sums {
		c.consider(&c.sums[i])
	}
	for column := range c.columns {
		c.eliminate(int32(column))
	}
	return c.found
}

// isNearMost reports whether an item's count is nearer to its Most than to 0.
func (c *cutter) isNearMost(item int32) bool { return 2*c.lp.x[item] > float64(c.lp.in.Most[item]) }

// chooseColumns lists the items whose limits have slack, those with the most first.
func (c *cutter) chooseColumns() {
	c.columns = c.columns[:0]
	for j, most := range c.lp.in.Most {
		if slack := min(c.lp.x[j], float64(most)-c.lp.x[j]); slack > noSlack {
			c.columns = append(c.columns, entry{int32(j), slack})
		}
	}
	slices.SortFunc(c.columns, func(a, b entry) int { return cmp.Compare(b.value, a.value) })
	c.columnOf = filled(c.columnOf, int(c.lp.items), -1)
	for column, e := range c.columns {
		c.columnOf[e.at] = int32(column)
	}
	c.weights = filled(c.weights, int(c.lp.items), 0)
	c.touched.reset(int(c.lp.items))
	*c.lp.work += int64(4*len(c.columnOf) + 100*len(c.columns))
}

// chooseSummands lists the rows with little slack that are held or have one of the columns.
func (c *cutter) chooseSummands() {
	pool := &c.lp.pool
	c.summands = c.summands[:0]
	for _, row := range c.lp.rows {
		c.addSummand(row.Row)
	}
	c.isSeen.reset(len(pool.rows))
	for _, column := range c.columns {
		terms := pool.columns.Of(column.at)
		for _, t := range terms {
			state := &pool.states[t.Row]
			isNearLimit := state.highest-state.total < noSlack || state.total-state.lowest < noSlack
			if isNearLimit && !pool.isLent[t.Row] && !c.isSeen.has(t.Row) {
				c.isSeen.add(t.Row)
				c.addSummand(&pool.rows[t.Row])
			}
		}
		*c.lp.work += int64(5 * len(terms))
	}
	slices.SortStableFunc(c.summands, func(a, b summand) int { return cmp.Compare(a.slack, b.slack) })
	c.summands = c.summands[:min(len(c.summands), maxSummands)]
}

func (c *cutter) addSummand(row *instance.Row) {
	c.lp.pacer.Step(len(row.Items))
	var total float64
	var atMost int64
	hasColumn := false
	for at, j := range row.Items {
		weight, most := row.Weights[at], c.lp.in.Most[j]
		if abs(weight) > maxCutWeight || most > maxCutCount {
			return
		}
		total += float64(float64(weight) * c.lp.x[j])
		hasColumn = hasColumn || c.columnOf[j] >= 0
		if c.isNearMost(j) {
			atMost += weight * most
		}
	}
	*c.lp.work += int64(60 + 5*len(row.Items))
	s := summand{row, 1, float64(row.Max) - total, (row.Max-atMost)&1 != 0}
	if below := total - float64(row.Min); below < s.slack {
		s = summand{row, -1, below, (row.Min-atMost)&1 != 0}
	}
	if s.slack < noSlack {
		s.slack = 0
	}
	if hasColumn && s.slack < maxSlack {
		c.summands = append(c.summands, s)
	}
}

// setParities makes a sum of each summand alone.
func (c *cutter) setParities() {
	columnWords, summandWords := (len(c.columns)+63)/64, (len(c.summands)+63)/64
	c.room = filled(c.room, len(c.summands)*(columnWords+summandWords), 0)
	c.sums = c.sums[:0]
	room := c.room
	for i, s := range c.summands {
		sum := parity{columns: room[:columnWords], summands: room[columnWords:][:summandWords], isOdd: s.isOdd, slack: s.slack}
		room = room[columnWords+summandWords:]
		sum.summands.add(int32(i))
		for at, j := range s.row.Items {
			if c.columnOf[j] >= 0 && s.row.Weights[at]&1 != 0 {
				sum.columns.add(c.columnOf[j])
				sum.size++
			}
		}
		c.sums = append(c.sums, sum)
		*c.lp.work += int64(30 + 3*len(s.row.Items))
	}
}

// eliminate adds the shortest sum without slack that is odd in a column to the others that are.
func (c *cutter) eliminate(column int32) {
	var pivot *parity
	for i := range c.sums {
		sum := &c.sums[i]
		if sum.slack > 0 {
			break
		}
		if !sum.isPivot && sum.columns.has(column) && (pivot == nil || sum.size < pivot.size) {
			pivot = sum
		}
	}
	*c.lp.work += int64(3 * len(c.sums))
	if pivot == nil {
		return
	}
	pivot.isPivot = true
	for i := range c.sums {
		if sum := &c.sums[i]; sum != pivot && sum.columns.has(column) {
			sum.add(pivot)
			c.consider(sum)
			*c.lp.work += int64(40 + 2*len(sum.summands))
		}
	}
}

// add adds a sum without slack.
func (p *parity) add(other *parity) {
	p.size = 0
	for at, word := range other.columns {
		p.columns[at] ^= word
		p.size += bits.OnesCount64(p.columns[at])
	}
	for at, word := range other.summands {
		p.summands[at] ^= word
	}
	p.isOdd = p.isOdd != other.isOdd
}

// consider keeps the cut of a sum if it is broken by enough.
func (c *cutter) consider(sum *parity) {
	if !sum.isOdd || len(c.found) >= maxFound {
		return
	}
	slack := sum.slack
	for column := range sum.columns.all() {
		slack += c.columns[column].value
		if slack > maxSlack {
			return
		}
	}
	found := newCut(c.halve(sum.summands), (1-slack)/2)
	if len(found.row.Items) > 0 && found.depth > leastDepth {
		c.found = append(c.found, found)
	}
}

// halve returns half the sum of the summands, rounded down. An odd weight is first
// made even by adding the item's nearer limit.
func (c *cutter) halve(summands bitset) (row instance.Row) {
	var limit int64
	for i := range summands.all() {
		s := &c.summands[i]
		limit += max(s.sign*s.row.Max, s.sign*s.row.Min)
		for at, j := range s.row.Items {
			c.weights[j] += s.sign * s.row.Weights[at]
			c.touched.add(j)
		}
		*c.lp.work += int64(20 + 15*len(s.row.Items))
		c.lp.pacer.Step(len(s.row.Items))
	}
	for j := range c.touched.all() {
		weight := c.weights[j]
		c.weights[j] = 0
		if weight&1 != 0 && c.isNearMost(j) {
			weight++
			limit += c.lp.in.Most[j]
		}
		if weight>>1 != 0 {
			row.Items = append(row.Items, j)
			row.Weights = append(row.Weights, weight>>1)
		}
	}
	clear(c.touched)
	lowest, highest := row.Range(c.lp.in.Most)
	row.Min, row.Max = lowest, min(max(limit>>1, lowest), highest)
	*c.lp.work += 400
	return row
}
