package sparse

import (
	"iter"
	"math"
	"math/bits"
)

// negligible is the size under which a result of a solve is taken for rounding error.
const negligible = 1e-14

// A bitset is a set of small numbers.
type bitset []uint64

func (b bitset) add(i int32)      { b[i>>6] |= 1 << (i & 63) }
func (b bitset) remove(i int32)   { b[i>>6] &^= 1 << (i & 63) }
func (b bitset) has(i int32) bool { return b[i>>6]>>(i&63)&1 != 0 }

// reset leaves the set empty, with room for the numbers under n.
func (b *bitset) reset(n int) { *b = filled(*b, (n+63)/64, 0) }

// all yields the members in rising order.
func (b bitset) all() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for at, word := range b {
			for ; word != 0; word &= word - 1 {
				if !yield(int32(at<<6 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// An entry is one element of a sparse row or column.
type entry struct {
	at    int32
	value float64
}

// A vector marks the elements that may not be 0, so that a pass skips the others 64 at a time.
type vector struct {
	values []float64
	marks  bitset
}

// reset leaves n zeros.
func (v *vector) reset(n int) {
	v.values = filled(v.values, n, 0)
	v.marks.reset(n)
}

func (v *vector) add(i int32, amount float64) {
	v.values[i] += amount
	v.marks.add(i)
}

// addTimes adds a multiple of the entries.
func (v *vector) addTimes(entries []entry, times float64) {
	values, marks := v.values, v.marks
	for _, e := range entries {
		values[e.at] += float64(e.value * times)
		marks.add(e.at)
	}
}

func (v *vector) clear() {
	for i := range v.marks.all() {
		v.values[i] = 0
	}
	clear(v.marks)
}

// drain leaves v zero, and returns what it held in the memory of room.
func (v *vector) drain(room []entry) []entry {
	room = room[:0]
	values := v.values
	for i := range v.marks.all() {
		if math.Abs(values[i]) > negligible {
			room = append(room, entry{i, values[i]})
		}
		values[i] = 0
	}
	clear(v.marks)
	return room
}

// A matrix is a list of sparse lines, which are its rows or its columns.
type matrix struct {
	starts  []int32
	entries []entry
}

func (m *matrix) line(i int32) []entry { return m.entries[m.starts[i]:m.starts[i+1]] }

// endLine makes a line of the entries that were appended since the last one.
func (m *matrix) endLine() { m.starts = append(m.starts, int32(len(m.entries))) }

// truncate keeps the first n lines.
func (m *matrix) truncate(n int) {
	m.starts = resized(m.starts, n+1)
	m.entries = m.entries[:m.starts[n]]
}

// A cell is an element of a matrix.
type cell struct {
	row, column int32
	value       float64
}

// arrange fills two matrices with the n rows and the n columns that hold the cells.
func arrange(cells []cell, n int, rows, columns *matrix) {
	rowStarts, columnStarts := filled(rows.starts, n+1, 0), filled(columns.starts, n+1, 0)
	for _, c := range cells {
		rowStarts[c.row]++
		columnStarts[c.column]++
	}
	for i := range n {
		rowStarts[i+1] += rowStarts[i]
		columnStarts[i+1] += columnStarts[i]
	}
	*rows = matrix{rowStarts, resized(rows.entries, len(cells))}
	*columns = matrix{columnStarts, resized(columns.entries, len(cells))}
	for _, c := range cells {
		rowStarts[c.row]--
		rows.entries[rowStarts[c.row]] = entry{c.column, c.value}
		columnStarts[c.column]--
		columns.entries[columnStarts[c.column]] = entry{c.row, c.value}
	}
}
