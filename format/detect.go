package format

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"github.com/knapsack/knapsack/internal/decimal"
)

// Detect tells the format from the start of a file, of which 64 KiB is enough.
// The error wraps [ErrUnknownFormat] unless the text is empty.
func Detect(start []byte, file string) (Format, error) {
	return detect(&source{lines: newLines(bytes.NewReader(start)), file: file})
}

// detect tells the format from the first few lines.
func detect(src *source) (Format, error) {
	first, second := src.peek(0), src.peek(1)
	head := bytes.Fields(first.text)
	next := bytes.Fields(second.text)
	unknown := func(advice string) (Format, error) {
		return "", src.fault(first.number, fmt.Errorf("%s begins %w; %s", quote(first.text), ErrUnknownFormat, advice))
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
	case isTwoRows(src):
		return unknown("it seems to be a row of values and a row of weights, which is read as a table, with --format csv")
	case len(head) == 1 && (len(next) == 2 || len(next) == 1 && fieldsOf(src, 2) == 1):
		return unknown("it seems to be a list of items, which is read as a table, with --format csv")
	case isKhan(src):
		return Khan, nil
	case isORLib(src):
		return ORLib, nil
	case len(head) == 1 && len(next) == 3:
		return Jooken, nil
	case len(head) <= 2:
		return Plain, nil
	case len(head) >= 5 && isNumber(head[1]) && isNumber(head[2]):
		return Paper, nil
	}
	// Three numbers could be the paper's format, but are more often a row of a table.
	return unknown("if each line is an instance, use --format paper; if the file has several limits, --format orlib or --format khan")
}

// fieldsOf returns the number of fields in the i-th line to come.
func fieldsOf(src *source, i int) (count int) {
	for range bytes.FieldsSeq(src.peek(i).text) {
		count++
	}
	return count
}

// isTwoRows reports whether the text is two lines of as many numbers, with the
// capacity and perhaps the number of items on lines of their own.
func isTwoRows(src *source) bool {
	first := 0 // of the two rows
	for first < 2 && fieldsOf(src, first) <= 2 {
		first++
	}
	width := fieldsOf(src, first)
	if width < 3 || fieldsOf(src, first+1) != width {
		return false
	}
	switch after := fieldsOf(src, first+2); {
	case first == 1 && after == 1 && string(src.peek(0).text) != strconv.Itoa(width): // as Jooken's format may be
		return false
	case after == 0:
		return first > 0 || width%2 == 0 // otherwise two instances in the paper's format
	default:
		return after == 1 && fieldsOf(src, first+3) == 0
	}
}

func isNumber(field []byte) bool {
	_, err := decimal.Parse(field)
	return !errors.Is(err, decimal.ErrSyntax)
}
