package format

import (
	"fmt"

	"github.com/knapsack/knapsack/internal/decimal"
)

func readPaper(src *source) {
	for !src.closed && src.next() {
		src.emit(paperInstance(src))
	}
}

func paperInstance(src *source) (*Instance, error) {
	fields := src.fields()
	if len(fields)%2 == 0 {
		return nil, src.errorf("expected n weights, n values and the capacity, an odd count, but found %d fields", len(fields))
	}
	n := len(fields) / 2
	items := new(decimal.Columns)
	for i := range n {
		if err := src.addItem(items, fields[n+i], fields[i]); err != nil {
			return nil, err
		}
	}
	capacity, err := src.amount("capacity", fields[2*n])
	if err != nil {
		return nil, err
	}
	return src.instance(fmt.Sprintf("%s:%d", src.baseName(), src.number), src.number, items, capacity)
}
