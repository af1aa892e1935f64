package rules

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/oracle"
	"github.com/knapsack/knapsack/internal/run"
)

// interleaved returns one instance of several, whose items take turns. It divides their values so that the sum stays in range.
func interleaved(parts []*instance.Ruled) *instance.Ruled {
	in := new(instance.Ruled)
	places := make([][]int32, len(parts))
	for j := range 64 {
		for p, part := range parts {
			if j < len(part.Values) {
				part.Values[j] /= int64(len(parts))
				places[p] = append(places[p], int32(len(in.Values)))
				in.Values = append(in.Values, part.Values[j])
				in.Most = append(in.Most, part.Most[j])
			}
		}
	}
	for p, part := range parts {
		for _, row := range part.Rows {
			row.Items = slices.Clone(row.Items)
			for at, j := range row.Items {
				row.Items[at] = places[p][j]
			}
			in.Rows = append(in.Rows, row)
		}
	}
	return in
}

func TestComponentsAddUp(t *testing.T) {
	tried := 0
	rapid.Check(t, func(t *rapid.T) {
		var parts []*instance.Ruled
		for range rapid.IntRange(2, 4).Draw(t, "parts") {
			parts = append(parts, oracle.DrawRuled(t, 8))
		}
		in := interleaved(parts)
		polls := rapid.SampledFrom([]int{3, 10, 30, 1 << 30, 1 << 30}).Draw(t, "polls")
		tr := begin(in, run.Limits{Context: oracle.Countdown(polls)})
		want := int64(0)
		for _, part := range parts {
			if len(oracle.Solutions(part)) == 0 {
				want = tr.none
				break
			}
			want += optimumOf(part)
		}

		whole := newIncumbent(in, tr.s)
		sv := new(workspace).newSolver(in, whole, tr.s, 0)
		defer sv.end()
		method := newApart(sv, in)
		if method == nil {
			return
		}
		tried++
		isWorthMore := true
		for work := int64(1); isWorthMore && !whole.Stopped(); work *= 4 {
			isWorthMore = method.Try(work, nil, whole)
			if whole.Cutoff() > want || whole.Bound() < want {
				t.Fatalf("got %d to %d, want %d", whole.Cutoff(), whole.Bound(), want)
			}
		}
		if !isWorthMore && whole.Cutoff() != whole.Bound() {
			t.Fatalf("ended with %d to %d", whole.Cutoff(), whole.Bound())
		}
	})
	if tried == 0 {
		t.Error("no instance fell apart")
	}
}

func TestDepartmentsAreSolvedApart(t *testing.T) {
	var parts []*instance.Ruled
	for seed := range uint64(12) {
		parts = append(parts, correlated(seed, 30, 3))
	}
	in := interleaved(parts)
	var want int64
	for _, part := range parts {
		value, _ := begin(part, run.Limits{}).search(t, nil)
		want += value
	}
	// One tree for all would not end within these polls.
	tr := begin(in, run.Limits{Context: oracle.Countdown(20_000)})
	if value, bound := tr.search(t, nil); value != want || bound != want {
		t.Errorf("got %d to %d, want %d", value, bound, want)
	}
}
