package format

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/knapsack/knapsack/internal/decimal"
)

// Detect tells the format from the start of a file, of which 64 KiB is enough.
// The error wraps [ErrUnknownFormat] unless the text is empty.
func Detect(start []byte, file string) (Format, error) {
	return detect(&source{lines: newLines(bytes.NewReader(start)), file: file})
}

// detect tells the format from the first two lines.
func detect(src *source) (Format, error) {
	first, second := src.peek(0), src.peek(1)
	head, next := bytes.Fields(first.text), bytes.Fields(second.text)
	unknown := func(format string, args ...any) (Format, error) {
		return "", src.fault(first.number, fmt.Errorf("%s begins %w; %s", quote(first.text), ErrUnknownFormat, fmt.Sprintf(format, args...)))
	}
	switch {
	case first.text == nil:
		return "", src.fault(0, errEmpty)
	case first.text[0] == '{' || first.text[0] == '[':
		return JSON, nil
	case isSection(first.text, "META"):
		return Pabulib, nil
	case isItemCount(second.text):
		return Pisinger, nil
	case !isNumber(head[0]) || len(head) == 2 && !isNumber(head[1]) || len(head) == 1 && len(next) > 0 && !isNumber(next[0]):
		return unknown(`the simplest is a line "n capacity" and then n lines "value weight"`)
	case len(head) == 1 && len(next) == 3:
		return Jooken, nil
	case len(head) <= 2:
		return Plain, nil
	case len(head) >= 5 && isNumber(head[1]) && isNumber(head[2]):
		return Paper, nil
	}
	// Three numbers could be the paper's format, but are more often a row of a table.
	return unknown("if each line is an instance, use --format paper")
}

func isNumber(field []byte) bool {
	_, err := decimal.Parse(field)
	return !errors.Is(err, decimal.ErrSyntax)
}
