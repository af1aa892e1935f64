// Package rational solves small linear programs exactly, by the simplex method on fractions.
//
// It keeps a dictionary, which gives each basic variable in terms of the others. The
// variable that gains most enters, except after a pivot that gained nothing. Then the
// one with the lowest number does, which cannot cycle (Bland, 1977).
package rational

import (
	"errors"
	"math/big"
	"slices"
)

// ErrStopped is the error of a program that was told to stop.
var ErrStopped = errors.New("stopped")

// A Program is the points x >= 0 that keep some weighted totals within their limits.
//
// The variables are numbered: first the n coordinates, and then the slack of each limit.
type Program struct {
	n       int
	stopped func() bool
	// A line has a factor for each variable of free, and then a constant. Those of
	// lines give the variables of basic.
	lines       [][]big.Rat
	objective   []big.Rat
	basic, free []int
}

// New returns a program in n coordinates with no limits. It calls stopped now and then.
func New(n int, stopped func() bool) *Program {
	p := &Program{n: n, stopped: stopped}
	for j := range n {
		p.free = append(p.free, j)
	}
	return p
}

// Limit keeps a weighted total of the coordinates at or under a limit. It may not be called after Start.
func (p *Program) Limit(weights []int64, limit *big.Int) {
	line := make([]big.Rat, p.n+1)
	for j, weight := range weights {
		line[j].SetInt64(-weight)
	}
	line[p.n].SetInt(limit)
	p.basic = append(p.basic, p.n+len(p.lines))
	p.lines = append(p.lines, line)
}

// Start moves to a point within all limits, and reports whether there is one.
//
// It adds a variable that loosens every limit, and brings that down to zero.
func (p *Program) Start() (isFeasible bool, err error) {
	worst := -1
	for i, line := range p.lines {
		if line[p.n].Sign() < 0 && (worst < 0 || line[p.n].Cmp(&p.lines[worst][p.n]) < 0) {
			worst = i
		}
	}
	if worst < 0 {
		return true, nil
	}
	const loosener = -1 // the lowest number, so that it leaves as soon as it can
	p.free = append(p.free, loosener)
	for i, line := range p.lines {
		p.lines[i] = slices.Insert(line, p.n, *big.NewRat(1, 1))
	}
	p.objective = make([]big.Rat, p.n+2)
	p.objective[p.n].SetInt64(-1)
	if err := p.pivot(worst, p.n); err != nil {
		return false, err
	}
	if _, err := p.climb(); err != nil {
		return false, err
	}
	at := slices.Index(p.free, loosener)
	if at < 0 {
		return false, nil
	}
	p.free = slices.Delete(p.free, at, at+1)
	for i, line := range p.lines {
		p.lines[i] = slices.Delete(line, at, at+1)
	}
	return true, nil
}

// Maximise returns the highest weighted total of the coordinates, rounded down. If there is
// none, it returns the coordinates that grow along a ray on which the total does. Start must have found a point.
func (p *Program) Maximise(weights []int64) (highest *big.Int, ray []int, err error) {
	p.setObjective(weights)
	endless, err := p.climb()
	if err != nil {
		return nil, nil, err
	}
	if endless < 0 {
		total := &p.objective[p.n]
		return new(big.Int).Div(total.Num(), total.Denom()), nil, nil
	}
	if p.free[endless] < p.n {
		ray = append(ray, p.free[endless])
	}
	for i, variable := range p.basic {
		if variable < p.n && p.lines[i][endless].Sign() > 0 {
			ray = append(ray, variable)
		}
	}
	slices.Sort(ray)
	return nil, ray, nil
}

// setObjective writes a weighted total of the coordinates in terms of the free variables.
func (p *Program) setObjective(weights []int64) {
	p.objective = make([]big.Rat, p.n+1)
	for j, variable := range p.free {
		if variable < p.n {
			p.objective[j].SetInt64(weights[variable])
		}
	}
	for i, variable := range p.basic {
		if variable < p.n && weights[variable] != 0 {
			addTimes(p.objective, p.lines[i], big.NewRat(weights[variable], 1))
		}
	}
}

// climb pivots until the objective is highest, and returns -1, or until a free
// variable can raise it without end, and returns that one's position.
func (p *Program) climb() (endless int, err error) {
	isStalled := false
	for {
		column := p.entering(isStalled)
		if column < 0 {
			return -1, nil
		}
		row := p.leaving(column)
		if row < 0 {
			return column, nil
		}
		isStalled = p.lines[row][len(p.free)].Sign() == 0
		if err := p.pivot(row, column); err != nil {
			return -1, err
		}
	}
}

// entering returns the position of a free variable that raises the objective, or -1.
func (p *Program) entering(isStalled bool) int {
	best := -1
	for j := range p.free {
		switch {
		case p.objective[j].Sign() <= 0:
		case best < 0,
			isStalled && p.free[j] < p.free[best],
			!isStalled && p.objective[j].Cmp(&p.objective[best]) > 0:
			best = j
		}
	}
	return best
}

// leaving returns the line whose variable reaches zero first as a free one grows, or -1.
func (p *Program) leaving(column int) int {
	best := -1
	var shortest *big.Rat
	for i, line := range p.lines {
		if line[column].Sign() >= 0 {
			continue
		}
		step := new(big.Rat).Quo(&line[len(p.free)], &line[column])
		step.Neg(step)
		if best < 0 || step.Cmp(shortest) < 0 || step.Cmp(shortest) == 0 && p.basic[i] < p.basic[best] {
			best = i
			shortest = step
		}
	}
	return best
}

// pivot exchanges a basic variable with a free one.
func (p *Program) pivot(row, column int) error {
	solved := p.lines[row]
	factor := new(big.Rat).Inv(&solved[column])
	factor.Neg(factor)
	solved[column].SetInt64(-1)
	for j := range solved {
		solved[j].Mul(&solved[j], factor)
	}
	p.basic[row], p.free[column] = p.free[column], p.basic[row]

	substitute := func(line []big.Rat) {
		factor.Set(&line[column])
		line[column].SetInt64(0)
		addTimes(line, solved, factor)
	}
	substitute(p.objective)
	for i, line := range p.lines {
		if i == row || line[column].Sign() == 0 {
			continue
		}
		if p.stopped() {
			return ErrStopped
		}
		substitute(line)
	}
	return nil
}

// addTimes adds a multiple of one line to another.
func addTimes(to, line []big.Rat, factor *big.Rat) {
	var term big.Rat
	for j := range line {
		if line[j].Sign() != 0 {
			to[j].Add(&to[j], term.Mul(&line[j], factor))
		}
	}
}
