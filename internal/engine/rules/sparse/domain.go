package sparse

import (
	"slices"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/pace"
)

// A domain holds limits on the counts, narrows them by what the rows imply, and undoes that.
type domain struct {
	rows        []instance.Row
	columns     *instance.Columns
	least, most []int64
	free        int // how many items have a choice
	rooms       []room
	queue       []int32        // rows that may narrow an item
	trail       []search.Limit // the limits that each change replaced
	allowance   int            // how many entries one propagation may look at
	work        *int64
	pacer       *pace.Pacer
}

// A room says how far a row is from being broken.
type room struct {
	above    int64 // Max less the lowest total within the limits
	below    int64 // the highest total less Min
	widest   int64 // the most that one item can change the total
	isQueued bool
}

func newDomain(in *instance.Ruled, columns *instance.Columns, work *int64, pacer *pace.Pacer) *domain {
	d := &domain{rows: in.Rows, columns: columns, free: len(in.Most), work: work, pacer: pacer}
	d.least, d.most = make([]int64, len(in.Most)), slices.Clone(in.Most)
	d.rooms = make([]room, len(in.Rows))
	d.allowance = 1000 + 10*in.Entries()
	for i := range in.Rows {
		row, r := &in.Rows[i], &d.rooms[i]
		pacer.Step(len(row.Items))
		lowest, highest := row.Range(in.Most)
		r.above, r.below = row.Max-lowest, highest-row.Min
		for at, j := range row.Items {
			r.widest = max(r.widest, abs(row.Weights[at])*in.Most[j])
		}
		if min(r.above, r.below) < r.widest {
			r.isQueued = true
			d.queue = append(d.queue, int32(i))
		}
	}
	*work += int64(20*len(in.Rows) + 10*in.Entries())
	return d
}

// narrow adds a limit, which must leave the item a count.
func (d *domain) narrow(limit search.Limit) {
	j := limit.Item
	raised, lowered := max(limit.Least-d.least[j], 0), max(d.most[j]-limit.Most, 0)
	if raised == 0 && lowered == 0 {
		return
	}
	d.trail = append(d.trail, search.Limit{Item: j, Least: d.least[j], Most: d.most[j]})
	d.least[j] += raised
	d.most[j] -= lowered
	if d.least[j] == d.most[j] {
		d.free--
	}
	terms := d.columns.Of(j)
	for _, t := range terms {
		r := &d.rooms[t.Row]
		ofAbove, ofBelow := roomTaken(t.Weight, raised, lowered)
		r.above -= ofAbove
		r.below -= ofBelow
		mayNarrow := ofAbove > 0 && r.above < r.widest || ofBelow > 0 && r.below < r.widest
		if mayNarrow && !r.isQueued {
			r.isQueued = true
			d.queue = append(d.queue, t.Row)
		}
	}
	*d.work += int64(20 + 8*len(terms)) // with its undoing
	d.pacer.Step(1 + len(terms))
}

// roomTaken returns what a row loses when an item's least count is raised and its most lowered.
func roomTaken(weight, raised, lowered int64) (above, below int64) {
	if weight > 0 {
		return weight * raised, weight * lowered
	}
	return -weight * lowered, -weight * raised
}

// undo goes back to when the trail had the given length.
func (d *domain) undo(length int) {
	for _, old := range slices.Backward(d.trail[length:]) {
		j := old.Item
		raised, lowered := d.least[j]-old.Least, old.Most-d.most[j]
		if d.least[j] == d.most[j] {
			d.free++
		}
		d.least[j], d.most[j] = old.Least, old.Most
		terms := d.columns.Of(j)
		d.pacer.Step(1 + len(terms))
		for _, t := range terms {
			r := &d.rooms[t.Row]
			ofAbove, ofBelow := roomTaken(t.Weight, raised, lowered)
			r.above += ofAbove
			r.below += ofBelow
		}
	}
	d.trail = d.trail[:length]
	d.clearQueue()
}

func (d *domain) clearQueue() {
	for _, i := range d.queue {
		d.rooms[i].isQueued = false
	}
	d.queue = d.queue[:0]
}

// propagate narrows the limits, and reports false if it finds that they hold no solution.
// Rows can narrow large counts by turns, a little at a time, so it may leave off early.
func (d *domain) propagate() bool {
	defer d.clearQueue()
	looked := 0
	for next := 0; next < len(d.queue) && looked < d.allowance; next++ {
		i := d.queue[next]
		if d.rooms[i].above < 0 || d.rooms[i].below < 0 {
			return false
		}
		if !d.narrowBy(i) {
			return false
		}
		d.rooms[i].isQueued = false
		looked += len(d.rows[i].Items)
		d.pacer.Step(len(d.rows[i].Items))
	}
	*d.work += int64(15*len(d.queue) + 2*looked)
	return true
}

// narrowBy limits each item of a row to what the row has room for, and reports false if that is nothing.
func (d *domain) narrowBy(i int32) bool {
	row, r := &d.rows[i], &d.rooms[i]
	for at, j := range row.Items {
		spare := d.most[j] - d.least[j]
		size := abs(row.Weights[at])
		if spare == 0 || size*spare <= min(r.above, r.below) {
			continue
		}
		up, down := r.above/size, r.below/size
		if row.Weights[at] < 0 {
			up, down = down, up
		}
		limit := search.Limit{Item: j, Least: d.most[j] - min(down, spare), Most: d.least[j] + min(up, spare)}
		if limit.Least > limit.Most {
			return false
		}
		d.narrow(limit)
	}
	return true
}
