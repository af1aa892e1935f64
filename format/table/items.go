package table

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/encoding"

	"github.com/knapsack/knapsack/format"
	"github.com/knapsack/knapsack/internal/decimal"
)

// An origin is a table that has been opened. Its rows can be gone through many times.
type origin struct {
	rows iter.Seq2[row, error]
	layout
	notes   []string
	isItem  []bool // for each row after the skipped ones
	amounts [2]column

	// How to write it back.
	encoding  encoding.Encoding
	separator rune
	crlf      bool
	dense     bool // the rows' numbers say nothing of blank rows between them
	workbook  []byte
	sheet     string
}

// top returns the first rows, up to any fault.
func (o *origin) top() (top []row, err error) {
	for r, err := range o.rows {
		if err != nil || len(top) == headerRows {
			return top, err
		}
		r.cells = slices.Clone(r.cells)
		top = append(top, r)
	}
	return top, nil
}

// body yields the rows under the header, with their positions from 0.
func (o *origin) body(err *error) iter.Seq2[int, row] {
	return func(yield func(int, row) bool) {
		i := -o.skipped
		for r, rowErr := range o.rows {
			if *err = rowErr; rowErr != nil || i >= 0 && !yield(i, r) {
				return
			}
			i++
		}
	}
}

// instance goes through the rows three times: for the last item, for totals and
// styles, and for the numbers.
func (o *origin) instance(file string, opts Options) (*format.Instance, error) {
	for i, index := range [2]int{o.value, o.weight} {
		o.amounts[i] = column{index: index, title: o.describe(index), formulas: o.workbook != nil, styles: styleNames[opts.Decimal]}
	}
	used := fmt.Sprintf("the value is column %s and the weight is column %s", o.amounts[0].title, o.amounts[1].title)
	if o.value == o.weight {
		used = "the amounts, as both value and weight, are in column " + o.amounts[0].title
	}
	for _, c := range []struct {
		index int
		what  string
	}{{o.name, "names"}, {o.quantity, "quantities"}, {o.required, "required items"}, {o.excluded, "excluded items"}} {
		if c.index >= 0 {
			used += fmt.Sprintf("; the %s are in column %s", c.what, o.describe(c.index))
		}
	}
	o.notes = slices.Insert(o.notes, 0, used)
	for column, header := range o.header.cells {
		if o.quantity < 0 && column != o.value && column != o.weight && titleOf(header).meaning == meansQuantity {
			o.notes = append(o.notes, fmt.Sprintf("there is one of each item; if column %s holds their quantities, say so with --quantity", o.describe(column)))
		}
	}
	if err := o.survey(); err != nil {
		return nil, err
	}
	for i := range o.amounts {
		separator := o.separator
		if o.workbook != nil {
			separator = 0
		}
		note, err := o.amounts[i].settle(&o.amounts[1-i], separator)
		if err != nil {
			return nil, err
		}
		if note != "" {
			o.notes = append(o.notes, note)
		}
	}
	if opts.Capacity = cmp.Or(opts.Capacity, opts.DefaultCapacity); opts.Capacity == "" {
		return nil, errors.New("a table has no capacity of its own; give one with --capacity")
	}
	capacity, err := parseCapacity(opts.Capacity, styleNames[opts.Decimal], &o.amounts[1])
	if err != nil {
		return nil, err
	}
	tolerance, _ := decimal.Parse(cmp.Or(opts.Tolerance, "0")) // Validate has passed it
	return o.collect(filepath.Base(file), decimal.Terms{Capacity: capacity, Tolerance: tolerance, Goal: opts.Goal, Unbounded: opts.Unbounded})
}

func (o *origin) hasAmounts(r row) bool { return r.cell(o.value) != "" || r.cell(o.weight) != "" }

// survey finds which rows are items, and how their numbers are written.
func (o *origin) survey() (err error) {
	last := -1
	for i, r := range o.body(&err) {
		if o.hasAmounts(r) {
			last = i
		}
	}
	if err != nil {
		return err
	}
	var t tally
	previous, apart := o.header.number, false // apart: a blank row or a total has come since the last item
	for i, r := range o.body(&err) {
		o.isItem = append(o.isItem, false)
		apart, previous = apart || r.number > previous+1 || r.width() == 0, r.number
		cells := [2]cell{o.amounts[0].parse(r), o.amounts[1].parse(r)}
		quantity, _ := o.quantityIn(r) // a fault in it is reported if the row is an item
		switch {
		case r.width() == 0 && !o.dense:
		case len(o.header.cells) > 0 && r.cell(o.value) == o.header.cell(o.value) && r.cell(o.weight) == o.header.cell(o.weight) && cells[0].styles == 0:
			t.notef("skipped row %d, which repeats the header", r.number)
		case !o.hasAmounts(r) && !o.dense && (i > last && apart || strings.HasPrefix(r.cell(0), "#")):
			t.notef("skipped row %d, which has neither a value nor a weight", r.number)
		case r.stored == nil && len(o.header.cells) > 0 && r.width() > len(o.header.cells):
			return &format.Error{Line: r.number, Column: columnLetters(r.width() - 1), Err: fmt.Errorf(
				"the row has more cells than the header; a cell that holds %q must be in quotes", o.separator)}
		case t.isTotal(r, &o.layout, cells, quantity, i == last):
			apart = true
		default:
			if err := cmp.Or(o.amounts[0].observe(r, cells[0]), o.amounts[1].observe(r, cells[1])); err != nil {
				return err
			}
			o.isItem[i], apart = true, false
		}
	}
	if o.notes = append(o.notes, t.notes...); t.all.rows == 0 {
		o.notes = append(o.notes, "there is no item under the header")
	}
	return err
}

func (o *origin) collect(name string, terms decimal.Terms) (*format.Instance, error) {
	var items decimal.Columns
	var names []string
	var err error
	value, weight := &o.amounts[0], &o.amounts[1]
	for i, r := range o.body(&err) {
		if !o.isItem[i] {
			continue
		}
		if err := items.Add(value.parse(r).in(value.styles), weight.parse(r).in(weight.styles)); err != nil {
			return nil, err
		}
		if err := o.qualify(&items, r); err != nil {
			return nil, err
		}
		if o.name >= 0 {
			names = append(names, strings.Clone(r.cell(o.name)))
		}
	}
	scaled, scaleErr := items.Scale(terms)
	return &format.Instance{
		Name: name, Problem: scaled.Problem, ItemNames: names, ValuePlaces: scaled.ValuePlaces, WeightPlaces: scaled.WeightPlaces,
		Rounded: scaled.Rounding != nil, Notes: append(o.notes, scaled.Rounding...),
	}, cmp.Or(err, scaleErr)
}
