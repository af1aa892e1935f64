package table

import (
	"fmt"
	"strings"

	"github.com/knapsack/knapsack/format"
	"github.com/knapsack/knapsack/internal/decimal"
)

// A column is one of amounts. It is written in one style and one unit throughout.
type column struct {
	index    int
	title    string
	formulas bool // it is in a workbook

	styles    styles // that every cell so far allows
	decidedBy sample // the cell that ruled one out
	ambiguous sample // the first cell whose styles disagree
	unit      string
	bare      bool // some cell has no unit
}

type sample struct {
	row  int
	text string
}

func (c *column) fault(row int, message string, args ...any) error {
	return &format.Error{Line: row, Column: c.title, Err: fmt.Errorf(message, args...)}
}

// parse returns the readings of a row's cell. A stored number has the same in any style.
func (c *column) parse(r row) cell {
	if c.index < len(r.stored) && r.stored[c.index] {
		if n, err := decimal.Parse(r.cells[c.index]); err == nil {
			return cell{styles: either, asPoint: n, asComma: n}
		}
		return cell{}
	}
	return parseCell(r.cell(c.index))
}

// observe narrows the style by a row's cell.
func (c *column) observe(r row, parsed cell) error {
	text := r.cell(c.index)
	switch {
	case text == "" && c.formulas:
		return c.fault(r.number, "the cell is empty, or holds a formula that was never calculated")
	case text == "":
		return c.fault(r.number, "the cell is empty")
	case parsed.styles == 0:
		return c.fault(r.number, "%.40q is not a number", text)
	case parsed.styles&c.styles == 0 && c.decidedBy.text == "":
		return c.fault(r.number, "%.40q is not a number with a decimal %s", text, c.styles)
	case parsed.styles&c.styles == 0:
		return c.fault(r.number, "%.40q is not written like %.40q in row %d, with a decimal %s", text, c.decidedBy.text, c.decidedBy.row, c.styles)
	case parsed.unit != "" && c.unit != "" && parsed.unit != c.unit:
		return c.fault(r.number, "%.40q is not in %s, as the cells above it are", text, c.unit)
	case parsed.styles&c.styles != c.styles:
		c.styles, c.decidedBy = parsed.styles, sample{r.number, strings.Clone(text)}
	case parsed.ambiguous() && c.ambiguous.text == "":
		c.ambiguous = sample{r.number, strings.Clone(text)}
	}
	if parsed.unit == "" {
		c.bare = c.bare || parsed.asPoint.Digits != 0
	} else {
		c.unit = parsed.unit
	}
	if c.bare && c.unit == "%" {
		return c.fault(r.number, "some cells of the column are percentages and some are not")
	}
	return nil
}

// settle decides the style, where the cells have not and it matters, from the
// other column or from custom. It returns a note if it did.
func (c *column) settle(other *column, separator rune) (note string, err error) {
	text := c.ambiguous.text
	var reason string
	switch {
	case c.styles != either || text == "":
		return "", nil
	case other.decidedBy.text != "":
		c.styles, reason = other.styles, "as in column "+other.title
	case c.unit == "$" || c.unit == "£":
		c.styles, reason = point, "as is usual with "+c.unit
	case separator == ',' && !strings.Contains(text, ","):
		c.styles, reason = point, "since commas separate the cells"
	default:
		readings := parseCell(text)
		return "", c.fault(c.ambiguous.row, "%.40q could be %s or %s; say which with --decimal point or --decimal comma", text, readings.asPoint, readings.asComma)
	}
	return fmt.Sprintf("%.40q in column %s could be read two ways, and was read with a decimal %s, %s; --decimal sets the mark", text, c.title, c.styles, reason), nil
}
