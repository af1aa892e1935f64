package sparse

import (
	"math"

	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/pace"
)

// tolerance is how far a count, or a total in units of its row's largest weight, may be past a limit.
const tolerance = 1e-7

// A simplex holds the relaxation over some of the rows, each in a slot. Its variables are
// the counts of the items, and after them the total of each slot's row.
type simplex struct {
	in            *instance.Ruled
	items         int32
	costs         []float64 // the values, perturbed, in units of unit
	unit          float64
	dualTolerance float64

	pool     pool
	rows     []heldRow
	offsets  []float64 // what the items that are left out add to each total
	isListed []bool    // for each item; one that was fixed and not basic at load is left out
	byRow    matrix
	byItem   [][]entry

	point
	factors     factors
	elimination elimination
	steps       []int32 // the number that the factors have for each slot
	slots       []int32 // and the reverse
	factorWork  int64   // what the last factorisation cost
	moves       vector  // the effect on the rows of moves that the basic variables have yet to follow

	pivoting
	work  *int64
	pacer *pace.Pacer
}

// A point is the part of a simplex that pivots and new limits change.
type point struct {
	lower, upper []float64
	x            []float64
	reduced      []float64
	norms        []float64 // of a basic variable, about the squared length of its row of the inverse
	positions    []int32   // in the basis, or -1
	basic        []int32   // the variable at each position
	suspects     bitset    // has every position whose variable is past a limit
	objective    float64
}

func (p *point) copyFrom(other *point) {
	p.lower = append(p.lower[:0], other.lower...)
	p.upper = append(p.upper[:0], other.upper...)
	p.x = append(p.x[:0], other.x...)
	p.reduced = append(p.reduced[:0], other.reduced...)
	p.norms = append(p.norms[:0], other.norms...)
	p.positions = append(p.positions[:0], other.positions...)
	p.basic = append(p.basic[:0], other.basic...)
	p.suspects = append(p.suspects[:0], other.suspects...)
	p.objective = other.objective
}

// newSimplex returns a simplex that is ready for load. It adds the work that it does to *work.
func newSimplex(in *instance.Ruled, columns *instance.Columns, work *int64, pacer *pace.Pacer) *simplex {
	n := len(in.Values)
	s := &simplex{in: in, items: int32(n), isListed: make([]bool, n), work: work, pacer: pacer}
	s.pool = newPool(in, columns, work, pacer)
	s.factors.work = work
	s.elimination.work = work
	s.elimination.pacer = pacer
	s.x = make([]float64, n)
	s.setCosts()
	return s
}

// setCosts scales the values, and perturbs them so that ties do not stall the pivots.
// All the changes together move a bound by a small part of 1.
func (s *simplex) setCosts() {
	s.unit = 1
	for _, value := range s.in.Values {
		s.unit = max(s.unit, float64(abs(value)))
	}
	change := min(1e-6, 0.02/s.unit/float64(s.items+1))
	s.dualTolerance = max(change/1000, negligible)
	s.costs = make([]float64, s.items)
	for j, value := range s.in.Values {
		s.costs[j] = float64(value)/s.unit - change*(1+scatter(j))/float64(s.in.Most[j])
	}
}

// value returns the bound that the present prices give, but for rounding and the perturbation.
func (s *simplex) value() float64 { return float64(s.objective * s.unit) }

// price returns a slot's price, or its share in the ray after the status infeasible.
func (s *simplex) price(slot int, ofRay bool) float64 {
	if ofRay {
		return s.ray[slot] * s.rows[slot].scale
	}
	return s.reduced[int(s.items)+slot] * s.rows[slot].scale * s.unit
}

// narrow gives an item limits within those that it had at load.
func (s *simplex) narrow(item int32, least, most int64) {
	wasAtUpper := s.x[item] > s.lower[item]
	s.lower[item], s.upper[item] = float64(least), float64(most)
	switch {
	case s.positions[item] >= 0:
		s.suspects.add(s.positions[item])
	case wasAtUpper:
		s.move(item, s.upper[item])
	default:
		s.move(item, s.lower[item])
	}
}

// move sets a variable that is not basic. The basic ones follow in settle.
func (s *simplex) move(variable int32, to float64) {
	change := to - s.x[variable]
	if change == 0 {
		return
	}
	s.x[variable] = to
	s.objective += float64(change * s.reduced[variable])
	s.addColumn(&s.moves, variable, change)
}

// addColumn adds a multiple of a variable's column to a vector that the factors are to solve.
func (s *simplex) addColumn(v *vector, variable int32, times float64) {
	if variable >= s.items {
		v.add(s.steps[variable-s.items], -times)
		return
	}
	for _, e := range s.byItem[variable] {
		v.add(s.steps[e.at], float64(e.value*times))
	}
	*s.work += int64(10 + 3*len(s.byItem[variable]))
	s.pacer.Step(1 + len(s.byItem[variable]))
}

// settle makes the basic variables follow the moves of the others.
func (s *simplex) settle() {
	s.factors.solve(&s.moves)
	s.solved = s.moves.drain(s.solved)
	s.follow(s.solved, 1)
}

// follow takes a multiple of a solved column from the basic variables.
func (s *simplex) follow(solved []entry, times float64) {
	for _, e := range solved {
		s.x[s.basic[e.at]] -= float64(e.value * times)
		s.suspects.add(e.at)
	}
	*s.work += int64(6 * len(solved))
}

// refresh factorises the basis, and computes the point anew from that.
func (s *simplex) refresh() {
	before := *s.work
	for tries := 0; !s.eliminate(); tries++ {
		s.repair(tries >= 2)
	}
	s.factors.set(&s.elimination)
	s.pacer.Step(len(s.x))
	s.renumber()
	s.computeReduced()
	s.pacer.Step(len(s.x))
	s.computeCounts()
	*s.work += int64(10*len(s.x) + 3*len(s.byRow.entries))
	s.factorWork = *s.work - before
}

// eliminate reports whether the basis is regular.
func (s *simplex) eliminate() bool {
	e := &s.elimination
	e.begin(len(s.basic))
	for position, variable := range s.basic {
		if variable >= s.items {
			e.take(variable-s.items, int32(position), -1)
		}
	}
	for position, variable := range s.basic {
		if variable < s.items {
			e.setColumn(int32(position), s.byItem[variable])
		}
	}
	return e.run()
}

// repair puts totals in the place of the items that the elimination left, or of all items.
func (s *simplex) repair(ofAll bool) {
	slot := int32(0)
	for position, variable := range s.basic {
		if variable >= s.items || !ofAll && s.elimination.columnSteps[position] >= 0 {
			continue
		}
		for s.positions[s.items+slot] >= 0 || !ofAll && s.elimination.rowSteps[slot] >= 0 {
			slot++
		}
		s.positions[variable] = -1
		s.positions[s.items+slot] = int32(position)
		s.basic[position] = s.items + slot
		s.norms[s.items+slot] = 1
	}
}

// renumber puts the basis in the order of the elimination, and sizes the vectors for it.
func (s *simplex) renumber() {
	m := len(s.basic)
	s.steps = append(s.steps[:0], s.elimination.rowSteps...)
	s.slots = append(s.slots[:0], s.basic...)
	for position, variable := range s.slots {
		step := s.elimination.columnSteps[position]
		s.basic[step] = variable
		s.positions[variable] = step
	}
	for slot, step := range s.steps {
		s.slots[step] = int32(slot)
	}
	s.moves.reset(m)
	s.scratch.reset(m)
	s.suspects.reset(m)
	s.sums.reset(int(s.items))
}

// computeReduced sets the reduced values, which for a total is its row's price.
func (s *simplex) computeReduced() {
	for position, variable := range s.basic {
		if variable < s.items {
			s.scratch.add(int32(position), s.costs[variable])
		}
	}
	s.factors.solveRow(&s.scratch)
	s.solved = s.scratch.drain(s.solved)
	reduced := s.reduced
	clear(reduced[copy(reduced, s.costs):])
	for _, price := range s.solved {
		slot := s.slots[price.at]
		reduced[s.items+slot] = price.value
		for _, e := range s.byRow.line(slot) {
			reduced[e.at] -= float64(e.value * price.value)
		}
	}
	for _, variable := range s.basic {
		reduced[variable] = 0
	}
}

// computeCounts puts each variable that is not basic at its better end, and solves for the others.
func (s *simplex) computeCounts() {
	for slot, offset := range s.offsets {
		s.moves.add(s.steps[slot], offset)
	}
	noise := 10 * s.dualTolerance
	for variable, reduced := range s.reduced {
		switch {
		case s.positions[variable] >= 0:
			s.x[variable] = 0
		case reduced > noise, reduced > -noise && s.x[variable] >= s.upper[variable]:
			s.x[variable] = s.upper[variable]
		default:
			s.x[variable] = s.lower[variable]
		}
		if s.x[variable] != 0 {
			s.addColumn(&s.moves, int32(variable), s.x[variable])
		}
	}
	s.settle()
	for position := range s.basic {
		s.suspects.add(int32(position))
	}
	s.objective = 0
	for j, cost := range s.costs {
		s.objective += float64(cost * s.x[j])
	}
}

// excess returns how far a variable is above its limits, or as a negative amount below them.
// It is 0 within the tolerance, which grows with the size of the variable as its error does.
func (s *simplex) excess(variable int32) float64 {
	x := s.x[variable]
	allowed := tolerance + float64(1e-13*math.Abs(x))
	switch {
	case x-s.upper[variable] > allowed:
		return x - s.upper[variable]
	case s.lower[variable]-x > allowed:
		return x - s.lower[variable]
	}
	return 0
}
