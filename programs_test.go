package knapsack_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

// ruledProgram draws a small instance with rules of every kind that an integer program states in its own way.
func ruledProgram(random *rand.Rand) *format.Instance {
	const n = 6
	p := knapsack.Problem{Capacity: 40, Minimise: random.IntN(2) == 0, Quantities: make([]int64, n)}
	signed := make([]int64, n)
	for i := range n {
		p.Items = append(p.Items, knapsack.Item{Value: random.Int64N(40) - 15, Weight: 1 + random.Int64N(9)})
		p.Quantities[i] = []int64{1, 3, knapsack.Unlimited}[random.IntN(3)]
		signed[i] = random.Int64N(30) - 10
	}
	order := random.Perm(n)
	p.Rules = []knapsack.Rule{
		knapsack.Rule{Name: "a\nb \\", Weights: signed}.AtLeast(-5).AtMost(35),
		knapsack.Needs(order[0], order[1]),
		knapsack.Conflicts(order[2], order[3]),
		knapsack.Rule{Once: true}.AtLeast(2),
		knapsack.Rule{Items: order[3:]}.Exactly(2),
		knapsack.Rule{Items: []int{}}.AtMost(0),
		{Name: "no limits"},
	}
	if random.IntN(2) == 0 {
		p.Capacity = knapsack.Unlimited
		p.Rules = append(p.Rules, knapsack.Rule{}.AtMost(7))
	}
	return &format.Instance{Problem: p, RulePlaces: []int{1}}
}

func TestOtherSolversReadProgramsWithRules(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	instances := []*format.Instance{{Problem: knapsack.Problem{Capacity: knapsack.Unlimited, Items: []knapsack.Item{{Value: 3}}, Rules: []knapsack.Rule{{}}}}}
	for range 10 {
		instances = append(instances, ruledProgram(random))
	}
	for _, in := range instances {
		res := solve(t.Context(), t, in.Problem, knapsack.Options{})
		for _, solver := range []string{"cbc", "glpsol"} {
			for _, kind := range []format.Format{format.LP, format.MPS} {
				theirs := otherSolver(t, solver, kind, in)
				if kind == format.MPS && !in.Problem.SeeksLeast() {
					theirs = -theirs
				}
				if math.IsNaN(theirs) != (res.Status == knapsack.Infeasible) || math.Abs(theirs-float64(res.Value)) > 1e-5 {
					t.Errorf("%s gives %v for the %s of %+v, and we give %s %v", solver, theirs, kind, in.Problem, res.Status, res.Value)
				}
			}
		}
	}
}
