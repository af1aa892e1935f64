package format

import (
	"slices"

	"github.com/knapsack/knapsack/internal/decimal"
)

func readPlain(src *source) {
	if src.next() {
		src.emit(plainInstance(src))
	}
}

func plainInstance(src *source) (*Instance, error) {
	start, fields := src.number, src.fields()
	if len(fields) > 2 {
		return nil, src.errorf(`expected "n capacity" but found %s`, quote(src.text))
	}
	n, err := src.itemCount(fields[0])
	if err != nil {
		return nil, err
	}
	var capacity decimal.Number
	if len(fields) == 2 {
		capacity, err = src.amount("capacity", fields[1])
	} else {
		capacity, err = src.capacityLine()
	}
	if err != nil {
		return nil, err
	}
	items, err := src.itemLines(n, 2, "value weight")
	if err != nil {
		return nil, err
	}
	if src.next() && (!isSolution(src.fields(), n) || src.next()) {
		return nil, src.errorf("found %s after the %d items that line %d promises", quote(src.text), n, start)
	}
	return src.instance(src.baseName(), start, items, capacity)
}

func isSolution(fields [][]byte, n int) bool {
	return len(fields) == n && !slices.ContainsFunc(fields, func(f []byte) bool { return string(f) != "0" && string(f) != "1" })
}

// capacityLine reads a line that holds only the capacity.
func (src *source) capacityLine() (decimal.Number, error) {
	if !src.next() {
		return decimal.Number{}, src.errorf("the file ends before the capacity")
	}
	if len(src.fields()) != 1 {
		return decimal.Number{}, src.errorf("expected the capacity alone but found %s", quote(src.text))
	}
	return src.amount("capacity", src.text)
}

// itemLines reads n lines of width fields that end in a value and a weight.
func (src *source) itemLines(n, width int, layout string) (*decimal.Columns, error) {
	items := new(decimal.Columns)
	for items.Len() < n {
		if !src.next() {
			return nil, src.errorf("the file ends after %d of %d items", items.Len(), n)
		}
		fields := src.fields()
		if len(fields) != width {
			return nil, src.errorf("expected %q for item %d of %d but found %s", layout, items.Len()+1, n, quote(src.text))
		}
		if err := src.addItem(items, fields[width-2], fields[width-1]); err != nil {
			return nil, err
		}
	}
	return items, nil
}
