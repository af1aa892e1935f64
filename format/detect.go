package format

import (
	"bytes"
	"fmt"

	"github.com/knapsack/knapsack/internal/decimal"
)

// detect tells the format from the first two lines.
func detect(src *source) (Format, error) {
	first := src.peek(0)
	if first.text == nil {
		return "", src.fault(0, errEmpty)
	}
	if first.text[0] == '{' || first.text[0] == '[' {
		return JSON, nil
	}
	head, second := bytes.Fields(first.text), bytes.Fields(src.peek(1).text)
	if isItemCount(src.peek(1).text) {
		return Pisinger, nil
	}
	if _, err := decimal.Parse(head[0]); err != nil {
		return "", src.fault(first.number, fmt.Errorf(
			`%s begins no known format; the simplest is a line "n capacity" and then n lines "value weight"`, quote(first.text)))
	}
	switch {
	case len(head) == 1 && len(second) == 3:
		return Jooken, nil
	case len(head) <= 2:
		return Plain, nil
	case len(head) >= 5 && len(head)%2 == 1:
		return Paper, nil
	}
	// Three numbers could be the paper's format, but are more often a row of a table.
	return "", src.fault(first.number, fmt.Errorf(
		`expected "n capacity" but found %d fields; if each line is an instance, use --format paper`, len(head)))
}
