package bins

import (
	"maps"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

const (
	// mostLayers limits the limits of a bin, together with the rules that no bin matters to.
	mostLayers = 16
	// mostSum limits the range of a row, so that any number of rows can be added up.
	mostSum = 1 << 38
)

// A structure says which items are the same thing in different bins.
type structure struct {
	in      *instance.Ruled
	thingOf []int32   // of each item
	things  [][]int32 // the items of each
	needed  []int32   // the things that must be in some bin
	layers  []*layer
}

// A layer is rows that share no item, and in which each thing weighs the same whatever its bin.
type layer struct {
	rows    []*instance.Row
	hasItem []bool
	weights map[int32]int64 // by thing
}

// structureOf returns nil unless the rows that make no thing fall into layers, of which some has several.
func structureOf(in *instance.Ruled) *structure {
	if !slices.ContainsFunc(in.Rows, func(row instance.Row) bool { return isThing(in, &row) }) {
		return nil
	}
	s := &structure{in: in}
	for _, row := range s.findThings() {
		if lowest, highest := row.Range(in.Most); highest-lowest > mostSum || !s.place(row) {
			return nil
		}
	}
	hasBins := slices.ContainsFunc(s.layers, func(l *layer) bool { return len(l.rows) > 1 })
	isPartial := func(l *layer) bool { return !s.isWhole(l) }
	if !hasBins || slices.ContainsFunc(s.layers, isPartial) {
		return nil
	}
	return s
}

// isThing reports whether a row allows at most one, or exactly one, of some items of equal value.
func isThing(in *instance.Ruled, row *instance.Row) bool {
	if len(row.Items) < 2 || row.Max != 1 {
		return false
	}
	for at, j := range row.Items {
		if row.Weights[at] != 1 || in.Most[j] != 1 || in.Values[j] != in.Values[row.Items[0]] {
			return false
		}
	}
	return true
}

// findThings gives each item its thing, and returns the rows that make none.
func (s *structure) findThings() (others []*instance.Row) {
	s.thingOf = slices.Repeat([]int32{-1}, len(s.in.Values))
	hasThing := func(j int32) bool { return s.thingOf[j] >= 0 }
	for i := range s.in.Rows {
		row := &s.in.Rows[i]
		if !isThing(s.in, row) || slices.ContainsFunc(row.Items, hasThing) {
			others = append(others, row)
			continue
		}
		if row.Min == 1 {
			s.needed = append(s.needed, int32(len(s.things)))
		}
		s.addThing(row.Items)
	}
	for j := range int32(len(s.thingOf)) {
		if !hasThing(j) {
			s.addThing([]int32{j})
		}
	}
	return others
}

func (s *structure) addThing(items []int32) {
	for _, j := range items {
		s.thingOf[j] = int32(len(s.things))
	}
	s.things = append(s.things, items)
}

// place puts a row in the first layer that it suits, and reports whether there is one.
func (s *structure) place(row *instance.Row) bool {
	at := slices.IndexFunc(s.layers, func(l *layer) bool { return s.continues(l, row) })
	if at < 0 && len(s.layers) == mostLayers {
		return false
	}
	if at < 0 {
		at = len(s.layers)
		s.layers = append(s.layers, &layer{hasItem: make([]bool, len(s.thingOf)), weights: map[int32]int64{}})
	}
	l := s.layers[at]
	l.rows = append(l.rows, row)
	for k, j := range row.Items {
		if weight, isKnown := l.weights[s.thingOf[j]]; isKnown && weight != row.Weights[k] {
			return false
		}
		l.hasItem[j] = true
		l.weights[s.thingOf[j]] = row.Weights[k]
	}
	return true
}

// continues reports whether a row has some of a layer's things in another bin, at the same weights.
func (s *structure) continues(l *layer, row *instance.Row) (hasThing bool) {
	for k, j := range row.Items {
		weight, isKnown := l.weights[s.thingOf[j]]
		if l.hasItem[j] || isKnown && weight != row.Weights[k] {
			return false
		}
		hasThing = hasThing || isKnown
	}
	return hasThing
}

// isWhole reports whether a layer has all the items of its things.
func (s *structure) isWhole(l *layer) bool {
	for j, thing := range s.thingOf {
		if _, isKnown := l.weights[thing]; isKnown && !l.hasItem[j] {
			return false
		}
	}
	return true
}

// pooled returns the instance whose items are the things, and whose rows are the sums of the layers.
// It reports false if one of those plainly cannot hold.
func (s *structure) pooled() (pooled instance.Ruled, isFeasible bool) {
	for _, items := range s.things {
		pooled.Values = append(pooled.Values, s.in.Values[items[0]])
		pooled.Most = append(pooled.Most, s.in.Most[items[0]])
	}
	for _, thing := range s.needed {
		pooled.Rows = append(pooled.Rows, instance.Row{Items: []int32{thing}, Weights: []int64{1}, Min: 1, Max: 1})
	}
	for _, l := range s.layers {
		sum := instance.Row{Items: slices.Sorted(maps.Keys(l.weights))}
		for _, thing := range sum.Items {
			sum.Weights = append(sum.Weights, l.weights[thing])
		}
		for _, row := range l.rows {
			sum.Min += row.Min
			sum.Max += row.Max
		}
		lowest, highest := sum.Range(pooled.Most)
		sum.Min, sum.Max = max(sum.Min, lowest), min(sum.Max, highest)
		if sum.Min > sum.Max {
			return pooled, false
		}
		pooled.Rows = append(pooled.Rows, sum)
	}
	return pooled, true
}
