package rules

import (
	"cmp"
	"slices"

	"github.com/knapsack/knapsack/internal/instance"
)

// An entry is an item's weight in a row.
type entry struct {
	row    int32
	weight int64
}

// columnsOf returns the entries of each item.
func columnsOf(in *instance.Ruled) [][]entry {
	lengths := make([]int, len(in.Values))
	for i := range in.Rows {
		for _, j := range in.Rows[i].Items {
			lengths[j]++
		}
	}
	all, columns := make([]entry, in.Entries()), make([][]entry, len(in.Values))
	for j, length := range lengths {
		columns[j], all = all[:0:length], all[length:]
	}
	for i := range in.Rows {
		for at, j := range in.Rows[i].Items {
			columns[j] = append(columns[j], entry{int32(i), in.Rows[i].Weights[at]})
		}
	}
	return columns
}

// offerGreedy takes the items in the order in which the relaxation likes them, each as often as
// takes no row further from its limits. So even a search that is stopped at once has a fair
// solution, unless the rules have minimums that this misses.
func (sv *solver) offerGreedy() {
	in, root := sv.in, sv.root
	counts := slices.Clone(sv.least)
	totals := make([]int64, len(in.Rows))
	for i := range totals {
		totals[i] = in.Rows[i].Total(counts)
	}
	order := make([]rankedItem, len(counts))
	for j := range order {
		order[j] = rankedItem{root.reduced[j], int32(j)}
	}
	slices.SortFunc(order, func(a, b rankedItem) int {
		return cmp.Or(cmp.Compare(b.rank, a.rank), cmp.Compare(root.relaxed[b.item], root.relaxed[a.item]), int(a.item-b.item))
	})
	columns := columnsOf(in)
	for _, next := range order {
		j := next.item
		copies := copiesToTake(in, columns[j], totals, sv.most[j]-counts[j], in.Values[j] > 0)
		counts[j] += copies
		for _, e := range columns[j] {
			totals[e.row] += copies * e.weight
		}
	}
	sv.nearby.work += 3 * root.workOfPass
	sv.offer(counts)
}

// copiesToTake returns how many of an item's spare copies fit. If it does not pay, it is no more than some row needs.
func copiesToTake(in *instance.Ruled, column []entry, totals []int64, spare int64, pays bool) int64 {
	var needed int64
	for _, e := range column {
		row, total := &in.Rows[e.row], totals[e.row]
		size, room, lack := e.weight, row.Max-total, row.Min-total
		if size < 0 {
			size, room, lack = -size, total-row.Min, total-row.Max
		}
		spare = min(spare, max(room, 0)/size)
		if lack > 0 {
			needed = max(needed, (lack-1)/size+1)
		}
	}
	if pays {
		return spare
	}
	return min(spare, needed)
}
