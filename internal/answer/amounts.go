package answer

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/knapsack/knapsack/format"
)

// ShowValue writes a value for people: exactly, and as a duration if the file does.
func ShowValue(in *format.Instance, value int64) string {
	return AsClock(in.FormatValue(value), in.ValueIsDuration)
}

// ShowWeight is like [ShowValue] for a weight.
func ShowWeight(in *format.Instance, weight int64) string {
	return AsClock(in.FormatWeight(weight), in.WeightIsDuration)
}

// ShowTotal is like [ShowValue] for a total or a limit of a rule.
func ShowTotal(in *format.Instance, rule int, total int64) string {
	return AsClock(in.FormatTotal(rule, total), rule < len(in.RuleIsDuration) && in.RuleIsDuration[rule])
}

// AsClock writes a number of seconds as 3:41 or 1:10:00, if it is a duration.
func AsClock(number string, isDuration bool) string {
	whole, fraction, hasFraction := strings.Cut(number, ".")
	seconds, err := strconv.ParseUint(whole, 10, 64)
	if !isDuration || err != nil {
		return number
	}
	text := fmt.Sprintf("%d:%02d", seconds/60, seconds%60)
	if seconds >= 3600 {
		text = fmt.Sprintf("%d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	}
	if hasFraction {
		text += "." + fraction
	}
	return text
}
