// Package narrow makes an instance with rules smaller, given limits on its counts.
// It keeps every solution within those limits.
package narrow

import (
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/pace"
)

// maxSweeps ends the propagation of limits that creep towards each other.
const maxSweeps = 8

// Propagate narrows the limits on the counts to what each row allows, given the other
// items' limits. It reports false if it finds that there is no solution.
func Propagate(in *instance.Ruled, least, most []int64, pacer *pace.Pacer) (isFeasible bool, sweeps int) {
	for hasChanged := true; hasChanged && sweeps < maxSweeps; sweeps++ {
		hasChanged = false
		for k := range in.Rows {
			// Sweeping to and fro follows a chain of dependencies in either order.
			i := k
			if sweeps%2 == 1 {
				i = len(in.Rows) - 1 - k
			}
			pacer.Step(len(in.Rows[i].Items))
			isFeasible, isNarrower := propagateRow(&in.Rows[i], least, most)
			if !isFeasible {
				return false, sweeps + 1
			}
			hasChanged = hasChanged || isNarrower
		}
	}
	return true, sweeps
}

func propagateRow(row *instance.Row, least, most []int64) (isFeasible, isNarrower bool) {
	var lowest, highest, widest int64
	weights := row.Weights[:len(row.Items)]
	for at, j := range row.Items {
		a, b := weights[at]*least[j], weights[at]*most[j]
		low, high := min(a, b), max(a, b)
		lowest += low
		highest += high
		widest = max(widest, high-low)
	}
	roomUp, roomDown := row.Max-lowest, highest-row.Min
	if roomUp < 0 || roomDown < 0 {
		return false, false
	}
	if widest <= min(roomUp, roomDown) {
		return true, false
	}
	for at, j := range row.Items {
		// overLeast is the room for the total as the count rises from its least, and underMost as it falls from its most.
		size, overLeast, underMost := weights[at], roomUp, roomDown
		if size < 0 {
			size, overLeast, underMost = -size, roomDown, roomUp
		}
		from, to := least[j], most[j]
		if size*(to-from) > overLeast {
			most[j] = from + overLeast/size
		}
		if size*(to-from) > underMost {
			least[j] = to - underMost/size
		}
		if least[j] > most[j] {
			return false, true
		}
	}
	return true, true
}
