package cli

import (
	"strings"

	"github.com/mattn/go-runewidth"
)

// grid lays out a header and rows. The first columns, up to text, stand to the
// left; the others hold numbers, which line up at their decimal points.
func grid(rows [][]string, text int) string {
	widths, fractions := make([]int, len(rows[0])), make([]int, len(rows[0]))
	fraction := func(number string) int { return len(number) - len(strings.SplitN(number, ".", 2)[0]) }
	for _, row := range rows[1:] {
		for i := text; i < len(row); i++ {
			fractions[i] = max(fractions[i], fraction(row[i]))
		}
	}
	for r, row := range rows {
		for i := range row {
			if r > 0 && i >= text {
				row[i] += strings.Repeat(" ", fractions[i]-fraction(row[i]))
			}
			widths[i] = max(widths[i], runewidth.StringWidth(row[i]))
		}
	}
	var b strings.Builder
	for _, row := range rows {
		line := ""
		for i, cell := range row {
			if i < text {
				line += "  " + runewidth.FillRight(cell, widths[i])
			} else {
				line += "  " + runewidth.FillLeft(cell, widths[i])
			}
		}
		b.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return b.String()
}
