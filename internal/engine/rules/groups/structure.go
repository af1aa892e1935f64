package groups

import (
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

const (
	// A component with rows has at most mostRows, and at most mostCopies of an item.
	mostRows, mostCopies = 256, 1024
	// mostTally keeps tallies and their differences within 32 bits.
	mostTally = 1 << 29
)

// A structure is the rows of an instance, sorted into the link, the tally and those of components.
type structure struct {
	// The link, in the sign in which the capacity is the limit that is likelier to bind.
	weights         []int64
	floor, capacity int64
	hasTwoLimits    bool

	tallies            []int32 // all 0 if there is no tally
	minTally, maxTally int32
	tallyRange         int64

	components []component
	// The entries of item i in the rows of its component are entries[firsts[i]:firsts[i+1]].
	entries []entry
	firsts  []int32
}

// A component is items that rows connect, in depth-first order, and those rows.
type component struct{ items, rows []int32 }

type entry struct {
	row    int32
	weight int64
}

func findStructure(in *instance.Ruled) (s structure, isSuited bool) {
	link, tally := linkingRows(in)
	if link == none {
		return s, false
	}
	s.setLink(in, &in.Rows[link])
	s.tallies = make([]int32, len(in.Values))
	if tally != none {
		row := &in.Rows[tally]
		lowest, highest := row.Range(in.Most)
		s.tallyRange = highest - lowest
		if s.tallyRange > mostTally {
			return s, false
		}
		s.minTally, s.maxTally = int32(row.Min), int32(row.Max)
		for at, i := range row.Items {
			s.tallies[i] = int32(row.Weights[at])
		}
	}
	s.index(in, link, tally)
	isSuited = s.split(in)
	return s, isSuited
}

// linkingRows returns the longest row as the link, but one that is no count if that is
// at least half as long. The tally is the longest other count, if it has most of the items.
func linkingRows(in *instance.Ruled) (link, tally int) {
	link, tally = none, none
	bestScore := 0
	for r := range in.Rows {
		score := len(in.Rows[r].Items)
		if !isCount(&in.Rows[r]) {
			score *= 2
		}
		if score > bestScore {
			link, bestScore = r, score
		}
	}
	longest := len(in.Values) / 2
	for r := range in.Rows {
		row := &in.Rows[r]
		if r != link && len(row.Items) > longest && isCount(row) {
			tally, longest = r, len(row.Items)
		}
	}
	return link, tally
}

func isCount(row *instance.Row) bool {
	return !slices.ContainsFunc(row.Weights, func(weight int64) bool { return weight != 1 && weight != -1 })
}

func (s *structure) setLink(in *instance.Ruled, row *instance.Row) {
	lowest, highest := row.Range(in.Most)
	s.hasTwoLimits = row.Min > lowest && row.Max < highest
	var wanted int64 // the total of the items that have a value
	for at, i := range row.Items {
		if in.Values[i] > 0 {
			wanted += row.Weights[at] * in.Most[i]
		}
	}
	sign := int64(1)
	s.floor, s.capacity = row.Min, row.Max
	if row.Max == highest || s.hasTwoLimits && wanted < row.Min {
		sign = -1
		s.floor, s.capacity = -row.Max, -row.Min
	}
	s.weights = make([]int64, len(in.Values))
	for at, i := range row.Items {
		s.weights[i] = sign * row.Weights[at]
	}
}

// index lists the entries of each item in all rows but the linking ones.
func (s *structure) index(in *instance.Ruled, link, tally int) {
	s.firsts = make([]int32, len(in.Values)+1)
	for r := range in.Rows {
		if r != link && r != tally {
			for _, i := range in.Rows[r].Items {
				s.firsts[i]++
			}
		}
	}
	for i := range in.Values {
		s.firsts[i+1] += s.firsts[i]
	}
	s.entries = make([]entry, s.firsts[len(in.Values)])
	for r := range in.Rows {
		if r != link && r != tally {
			for at, i := range in.Rows[r].Items {
				s.firsts[i]--
				s.entries[s.firsts[i]] = entry{int32(r), in.Rows[r].Weights[at]}
			}
		}
	}
}

func (s *structure) entriesOf(item int32) []entry { return s.entries[s.firsts[item]:s.firsts[item+1]] }

// split finds the components. It reports false if one is beyond the limits.
func (s *structure) split(in *instance.Ruled) bool {
	items := make([]int32, 0, len(in.Values))
	rows := make([]int32, 0, len(in.Rows))
	hasItem := make([]bool, len(in.Values))
	hasRow := make([]bool, len(in.Rows))
	s.components = make([]component, 0, max(len(in.Values)-len(s.entries), 0)+len(in.Rows))
	var stack []int32
	for root := range in.Values {
		if hasItem[root] {
			continue
		}
		firstItem, firstRow := len(items), len(rows)
		stack = append(stack, int32(root))
		for len(stack) > 0 {
			i := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			if hasItem[i] {
				continue
			}
			hasItem[i] = true
			items = append(items, i)
			for _, e := range s.entriesOf(i) {
				if in.Most[i] > mostCopies {
					return false
				}
				if !hasRow[e.row] {
					hasRow[e.row] = true
					rows = append(rows, e.row)
					stack = append(stack, in.Rows[e.row].Items...)
				}
			}
			if len(rows)-firstRow > mostRows {
				return false
			}
		}
		s.components = append(s.components, component{items[firstItem:], rows[firstRow:]})
	}
	// One component with several rows is just an instance with several rows.
	return len(s.components) > 1 || len(rows) <= 1
}
