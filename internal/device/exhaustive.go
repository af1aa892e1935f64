package device

import (
	"cmp"
	"errors"
	"math"
	"time"

	"github.com/knapsack/knapsack/internal/device/kernel"
	"github.com/knapsack/knapsack/internal/exhaustive"
	"github.com/knapsack/knapsack/internal/instance"
)

// firstRounds is the rows a thread scans in the first launch, before the
// device's speed is known.
const firstRounds = 4

// Exhaustive evaluates every subset of at most exhaustive.MaxItems items.
// If the device fails, it finishes on the CPU and returns the failure.
func (e *Engine) Exhaustive(in instance.Instance, s instance.Search) error {
	instance.Prepare(in, s)
	var done uint64 // subsets
	err := e.use(s, func(ses *session) error { return sweep(ses, in, s, &done) })
	if errors.Is(err, errWrong) {
		done = 0
	}
	if err != nil {
		exhaustive.Finish(in, done, s)
	}
	return err
}

func sweep(ses *session, in instance.Instance, s instance.Search, done *uint64) error {
	narrow := isNarrow(in)
	ses.prepare("exhaustive", narrow, math.MaxInt32)
	tableBits := min(len(in.Items), kernel.TableBits)
	ses.writeConstants(pack(tables(in.Items, tableBits), narrow))

	rows, rounds := uint64(1)<<(len(in.Items)-tableBits), cmp.Or(ses.tuning.Steps, firstRounds)
	began := time.Now()
	for first := uint64(0); ses.err == nil; {
		threads := uint64(ses.threads())
		each := min(uint64(rounds), (rows-first+threads-1)/threads)
		end := min(rows, first+each*threads)
		value, row, took := ses.launch(int((end-first+each-1)/each), uint64(in.Capacity), first, end, each)
		if ses.err != nil {
			break
		}
		if value >= 0 {
			subset, ok := findInRow(in, row, tableBits, value)
			if !ok || row < first || row >= end {
				return errWrong
			}
			if value > s.Best() {
				exhaustive.OfferSubset(in.Items, subset, value, s)
			}
		}
		s.Work().Subsets.Add((end - first) << tableBits)
		s.Estimate(time.Since(began), float64(end)/float64(rows))
		first, *done, rounds = end, end<<tableBits, ses.pace(rounds, took)
		if first == rows {
			s.Prove(s.Best())
			break
		}
		if s.Stopped() {
			break
		}
	}
	return ses.err
}

// tables returns the kernel's struct Tables.
func tables(items []instance.Item, tableBits int) []int64 {
	const entries, rowBits = 1 << kernel.TableBits, 64
	all := make([]int64, 2*entries+4*rowBits)
	for i, s := range exhaustive.SubsetSums(items[:tableBits]) {
		all[i], all[entries+i] = s.Value, s.Weight
	}
	row := all[2*entries:]
	for i, step := range exhaustive.Steps(items[tableBits:]) {
		item := items[tableBits+i]
		row[i], row[rowBits+i], row[2*rowBits+i], row[3*rowBits+i] = item.Value, item.Weight, step.Value, step.Weight
	}
	return all
}

// findInRow returns the lowest subset of a row that fits and has the value.
func findInRow(in instance.Instance, row uint64, tableBits int, value int64) (subset uint64, ok bool) {
	if row>>(len(in.Items)-tableBits) != 0 {
		return 0, false
	}
	for low := range uint64(1) << tableBits {
		subset = row<<tableBits | low
		if total := exhaustive.Total(in.Items, subset); total.Value == value && total.Weight <= in.Capacity {
			return subset, true
		}
	}
	return 0, false
}
