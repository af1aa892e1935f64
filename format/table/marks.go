package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/internal/decimal"
)

var (
	yes       = []string{"yes", "y", "x", "1", "true", "✓", "да", "истина", "ja", "wahr", "oui", "vrai", "sí", "si", "verdadero"}
	no        = []string{"", "no", "n", "-", "0", "false", "нет", "ложь", "nein", "falsch", "non", "faux", "falso"}
	unlimited = []string{"unlimited", "any", "inf", "∞"}
)

// qualify reads the optional columns of the item that was added last.
func (o *origin) qualify(items *decimal.Columns, r row) error {
	quantity, ok := o.quantityIn(r)
	if !ok {
		c := column{title: o.describe(o.quantity)}
		return c.fault(r.number, `%.40q is not a plain whole number from 0 up, nor "unlimited"`, r.cell(o.quantity))
	}
	var marks [2]bool
	for i, index := range [2]int{o.required, o.excluded} {
		word := strings.ToLower(r.cell(index))
		if marks[i] = word != "" && slices.Contains(yes, word); !marks[i] && !slices.Contains(no, word) {
			c := column{title: o.describe(index)}
			return c.fault(r.number, "%.40q is neither yes nor no", r.cell(index))
		}
	}
	items.Qualify(quantity, marks[0], marks[1])
	return nil
}

// quantityIn reads "1,000" only if the weights have shown what a comma means.
func (o *origin) quantityIn(r row) (quantity int64, ok bool) {
	if o.quantity < 0 || o.dense && r.cell(o.quantity) == "" { // a JSON record may leave it out
		return 1, true
	}
	if slices.Contains(unlimited, strings.ToLower(r.cell(o.quantity))) {
		return knapsack.Unlimited, true
	}
	c := (&column{index: o.quantity}).parse(r)
	if c.ambiguous() {
		c.styles = o.amounts[1].styles
	}
	quantity, ok = c.in(c.styles).Scale(0)
	return quantity, ok && quantity >= 0 && c.styles != 0 && !c.ambiguous() && c.unit == ""
}

// An extraColumn is an optional column to be written.
type extraColumn struct {
	header string
	cell   func(item int) string
}

func extraColumns(p knapsack.Problem) (columns []extraColumn) {
	if p.Quantities != nil {
		columns = append(columns, extraColumn{"quantity", func(i int) string {
			if p.Quantities[i] == knapsack.Unlimited {
				return unlimited[0]
			}
			return strconv.FormatInt(p.Quantities[i], 10)
		}})
	}
	for i, indices := range [2][]int{p.Required, p.Excluded} {
		if len(indices) > 0 {
			cells := make([]string, len(p.Items))
			for _, index := range indices {
				cells[index] = yes[0]
			}
			columns = append(columns, extraColumn{[2]string{"required", "excluded"}[i], func(item int) string { return cells[item] }})
		}
	}
	return columns
}
