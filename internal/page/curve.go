package page

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
	"github.com/knapsack/knapsack/internal/answer"
	"github.com/knapsack/knapsack/internal/decimal"
	"github.com/knapsack/knapsack/internal/instance"
)

// A Curve is the best value at each capacity, as "knapsack curve" gives it.
type Curve struct {
	Steps  bool    `json:"steps"`
	Points []Point `json:"points,omitempty"` // those with a solution
	// From, To and Given are the range and the question's own capacity, for drawing.
	From     float64 `json:"from"`
	To       float64 `json:"to"`
	Given    float64 `json:"given"`
	IsProven bool    `json:"isProven"`
}

// A Point has its amounts for reading, and as X and Y for drawing.
type Point struct {
	Capacity string  `json:"capacity"`
	Value    string  `json:"value"`
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
}

const (
	// A table of up to smallTable items has few enough steps to draw each, as a rule at most mostSteps.
	smallTable = 30
	mostSteps  = 201
	// samples is how many points a larger table gets.
	samples = 41
	// longPoints is how many hard points may use up the patience for a curve.
	longPoints = 20
)

// hasCurve reports whether more or less capacity is a question to ask. Of a match it is not.
func hasCurve(in *format.Instance) bool {
	goal := in.Problem.Goal
	return in.HasCapacity() && goal != knapsack.Exact && goal != knapsack.Nearest
}

// traceCurve sends the curve, with the best result as one of its points, unless it is stopped or the
// range is past a limit. It searches for about twice the patience at most.
func (j *job) traceCurve(ctx context.Context, in *format.Instance, best knapsack.Result, patience time.Duration) {
	span, err := answer.CurveRequest{Points: mostSteps}.Span(in)
	if err != nil {
		return
	}
	opts := knapsack.Options{Threads: 1, MemoryLimit: memoryLimit, TimeLimit: patience / longPoints}
	var traced answer.Curve
	if len(in.Problem.Items) <= smallTable {
		limited, cancel := context.WithTimeout(ctx, 2*patience)
		defer cancel()
		traced.Curve, err = knapsack.Trace(pausing(limited, j.session.pause), in.Problem, span, opts)
	} else {
		traced.Points, err = sample(pausing(ctx, j.session.pause), in.Problem, span, opts)
	}
	if err != nil || ctx.Err() != nil {
		return
	}
	x := func(weight int64) float64 { return decimal.Of(weight, in.WeightPlaces).Float() }
	curve := &Curve{Steps: traced.Steps, From: x(span.From), To: x(span.To), Given: x(in.Problem.Capacity), IsProven: traced.Finished() && answer.Finished(best.Stopped)}
	points := traced.Points
	given := knapsack.CurvePoint{Capacity: in.Problem.Capacity, Status: best.Status, Value: best.Value}
	at, isThere := slices.BinarySearchFunc(points, given, func(a, b knapsack.CurvePoint) int { return cmp.Compare(a.Capacity, b.Capacity) })
	if isThere {
		points[at] = given
	} else {
		points = slices.Insert(points, at, given)
	}
	for _, p := range points {
		if answer.HasSolution(p.Status) {
			curve.Points = append(curve.Points, Point{
				Capacity: answer.ShowWeight(in, p.Capacity), Value: answer.ShowValue(in, p.Value),
				X: x(p.Capacity), Y: decimal.Of(p.Value, in.ValuePlaces).Float(),
			})
		}
	}
	j.send(Reply{Curve: curve})
}

// sample solves a problem at evenly spaced capacities. Unlike [knapsack.Trace], it polls ctx between
// them and gives up, since an easy solve of many items takes a while and may never poll it.
func sample(ctx context.Context, p knapsack.Problem, span knapsack.Span, opts knapsack.Options) (points []knapsack.CurvePoint, err error) {
	var solver knapsack.Solver
	intervals := min(samples-1, span.To-span.From)
	for i := range intervals + 1 {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.Capacity = span.From + instance.MulDiv(span.To-span.From, i, max(intervals, 1))
		res, err := solver.Solve(ctx, p, opts)
		if err != nil {
			return nil, err
		}
		points = append(points, knapsack.CurvePoint{Capacity: p.Capacity, Status: res.Status, Stopped: res.Stopped, Value: res.Value})
	}
	return points, nil
}
