package sparse

import (
	"math"

	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/pace"
)

// A Relaxation solves the linear relaxation of an instance.
type Relaxation struct {
	lp     *simplex
	result status
	work   int64
}

// NewRelaxation finds a first basis, which is a poorer one if it is stopped.
func NewRelaxation(in *instance.Ruled, columns *instance.Columns, stopped func() bool, pacer *pace.Pacer) *Relaxation {
	r := new(Relaxation)
	r.lp = newSimplex(in, columns, &r.work, pacer)
	r.lp.start(stopped)
	return r
}

// Advance pivots until it is stopped or has done about so much work in all.
// It returns that work, and whether there is no more to do.
func (r *Relaxation) Advance(work int64, stopped func() bool) (done int64, isOver bool) {
	r.result = r.lp.optimise(math.Inf(-1), func() bool { return r.work >= work || stopped() })
	return r.work, r.result != halted
}

// Point returns the present prices and counts. The prices are as price.Pricer.Set takes them, or as SetRay does if isRay.
func (r *Relaxation) Point() (prices, counts []float64, isRay bool) {
	lp := r.lp
	isRay = r.result == infeasible
	prices = make([]float64, len(lp.in.Rows))
	for slot, row := range lp.rows {
		prices[row.id] = lp.price(slot, isRay)
	}
	counts = make([]float64, len(lp.in.Most))
	for j, most := range lp.in.Most {
		if lp.x[j] > 0 {
			counts[j] = min(lp.x[j], float64(most))
		}
	}
	return prices, counts, isRay
}
