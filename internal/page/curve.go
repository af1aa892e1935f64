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

// longPoints is how many hard points may use up the patience for a curve.
const longPoints = 15

// curvePoints returns enough points to draw each step of a small table. A larger one has too many, and they are slow.
func curvePoints(in *format.Instance) int {
	const smallTable = 30
	if len(in.Problem.Items) <= smallTable {
		return 201
	}
	return 41
}

// hasCurve reports whether more or less capacity is a question to ask. Of a match it is not.
func hasCurve(in *format.Instance) bool {
	goal := in.Problem.Goal
	return in.HasCapacity() && goal != knapsack.Exact && goal != knapsack.Nearest
}

// traceCurve sends the curve, with the best result as one of its points, unless it is stopped or the
// range is past a limit. Points that are left after twice the patience get what can be had at once.
func (j *job) traceCurve(ctx context.Context, in *format.Instance, best knapsack.Result, patience time.Duration) {
	request := answer.CurveRequest{Points: curvePoints(in), CapacityGiven: true}
	span, err := request.Span(in)
	if err != nil {
		return
	}
	limited, cancel := context.WithTimeout(ctx, 2*patience)
	defer cancel()
	opts := knapsack.Options{Threads: 1, MemoryLimit: memoryLimit, TimeLimit: patience / longPoints}
	traced, err := request.Trace(pausing(limited, j.session.pause), in, span, opts)
	if err != nil || ctx.Err() != nil {
		return
	}
	x := func(weight int64) float64 { return decimal.Of(weight, in.WeightPlaces).Float() }
	curve := &Curve{Steps: traced.Steps, From: x(span.From), To: x(span.To), Given: x(in.Problem.Capacity), IsProven: traced.Finished()}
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
