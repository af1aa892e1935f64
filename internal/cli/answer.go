package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
)

// shownItems is how many chosen items a terminal is shown.
const shownItems = 30

var stopPhrases = map[knapsack.StopReason]string{
	knapsack.StopTimeLimit: "stopped at the time limit",
	knapsack.StopGap:       "within the gap asked for",
	knapsack.StopInterrupt: "interrupted",
}

// answer is a result for people to read.
func answer(in *format.Instance, res knapsack.Result, shorten bool) string {
	var b strings.Builder
	name, capacity := printable(in.Name), in.FormatWeight(in.Problem.Capacity)
	switch res.Status {
	case knapsack.Infeasible:
		return fmt.Sprintf("%s: infeasible: no choice of items fits the capacity %s\n", name, capacity)
	case knapsack.Optimal:
		fmt.Fprintf(&b, "%s: optimal, proven in %s\n", name, brief(res.Elapsed))
	case knapsack.Feasible:
		fmt.Fprintf(&b, "%s: feasible, not proven: %s after %s\n", name, stopPhrases[res.Stopped], brief(res.Elapsed))
	}
	fmt.Fprintf(&b, "  value   %s\n", in.FormatValue(res.Value))
	if res.Status == knapsack.Feasible {
		fmt.Fprintf(&b, "  bound   %s (gap %s)\n", in.FormatValue(res.Bound), gap(res.Value, res.Bound))
	}
	fmt.Fprintf(&b, "  weight  %s of %s\n", in.FormatWeight(res.Weight), capacity)
	fmt.Fprintf(&b, "  items   %d of %d%s\n", len(res.Items), len(in.Problem.Items), itemList(in, res.Items, shorten))
	return b.String()
}

func itemList(in *format.Instance, indices []int, shorten bool) string {
	if len(indices) == 0 {
		return ""
	}
	more := ""
	if shorten && len(indices) > shownItems {
		indices, more = indices[:shownItems], fmt.Sprintf(" and %d more (--json lists all)", len(indices)-shownItems)
	}
	var b strings.Builder
	opening, separator := ": ", ", "
	if in.ItemNames == nil {
		opening, separator = ", counted from 0: ", " "
	}
	for _, index := range indices {
		label := strconv.Itoa(index)
		if in.ItemNames != nil && in.ItemNames[index] != "" {
			label = printable(in.ItemNames[index])
		}
		b.WriteString(opening + label)
		opening = separator
	}
	return b.String() + more
}

func progressLine(in *format.Instance, p knapsack.Progress) string {
	line := fmt.Sprintf("value %s  bound %s  gap %s  %s", in.FormatValue(p.Value), in.FormatValue(p.Bound), gap(p.Value, p.Bound), brief(p.Elapsed))
	if p.Remaining > 0 {
		line += "  " + brief(p.Remaining) + " left"
	}
	return line + "  " + printable(in.Name)
}

func gap(value, bound int64) string {
	if value == 0 {
		return "undefined"
	}
	percent := 100 * float64(bound-value) / math.Abs(float64(value))
	if percent >= 100 {
		return fmt.Sprintf("%.0f%%", percent)
	}
	return fmt.Sprintf("%.3g%%", percent)
}

// brief prints a duration to about three digits.
func brief(d time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case d < time.Second:
		return fmt.Sprintf("%.3g ms", min(d.Seconds()*1000, 999))
	case d < time.Minute:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d < 2*day:
		return d.Round(time.Second).String()
	}
	return fmt.Sprintf("%d days", d/day)
}
