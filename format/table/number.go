package table

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/knapsack/knapsack/internal/decimal"
)

// styles is a set of ways to write numbers.
type styles uint8

const (
	point  styles = 1 << iota // 1,234.5
	comma                     // 1.234,5
	either = point | comma
)

var styleNames = map[string]styles{"": either, "point": point, ".": point, "comma": comma, ",": comma}

func (s styles) String() string {
	if s == comma {
		return "comma"
	}
	return "point"
}

// A cell is the readings of a text as a number.
type cell struct {
	styles           styles // in which it is one
	asPoint, asComma decimal.Number
	unit             string
}

func (c cell) in(style styles) decimal.Number {
	if style == comma {
		return c.asComma
	}
	return c.asPoint
}

func (c cell) ambiguous() bool {
	return c.styles == either && c.asPoint != c.asComma && c.asPoint.String() != c.asComma.String()
}

// parseCell reads a number with any sign, currency or unit, and grouped digits.
func parseCell(text string) (c cell) {
	const longest = 500 // a float64 in full has some 330 characters
	if text == "" || len(text) > longest {
		return c
	}
	if n, err := decimal.Parse(text); err == nil {
		switch at := strings.IndexByte(text, '.'); {
		case at < 0:
			return cell{styles: either, asPoint: n, asComma: n}
		case len(text)-at < len(".123"):
			return cell{styles: point, asPoint: n}
		}
	}
	digits, unit, ok := stripUnit(text)
	if c.unit = unit; !ok {
		return c
	}
	if c.asPoint, ok = parseDigits(digits, ".", ','); ok {
		c.styles |= point
	}
	if c.asComma, ok = parseDigits(digits, ",", '.'); ok {
		c.styles |= comma
	}
	return c
}

// stripUnit separates the signed digits from what stands around them.
func stripUnit(text string) (digits, unit string, ok bool) {
	if strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		if strings.ContainsFunc(text, func(r rune) bool { return unicode.Is(unicode.No, r) }) {
			return "", "", false // a fraction or a footnote's mark would turn into digits
		}
		text = strings.Map(func(r rune) rune {
			switch {
			case r == '−' || r == '–':
				return '-'
			case r == '’':
				return '\''
			case unicode.Is(unicode.Cf, r):
				return -1
			}
			return r
		}, norm.NFKC.String(text))
	}
	first, last := strings.IndexAny(text, "0123456789"), strings.LastIndexAny(text, "0123456789")
	if first < 0 {
		return "", "", false
	}
	// A decimal mark with nothing before it belongs to the digits, unless it ends an abbreviation.
	if before := strings.TrimRight(text[:first], ".,"); len(before) == first-1 && before == strings.TrimRightFunc(before, unicode.IsLetter) {
		first--
	}
	before, after := text[:first], text[last+1:]
	digits = text[first : last+1]
	switch signs := strings.Map(keepOf("+-()"), before) + "|" + strings.Map(keepOf("+-()"), after); signs {
	case "-|", "(|)":
		digits = "-" + digits
	case "|", "+|":
	default:
		return "", "", false
	}
	unit = strings.ToLower(strings.Map(func(r rune) rune {
		if strings.ContainsRune("+-(). ", r) {
			return -1
		}
		return r
	}, before+after))
	letters := strings.TrimFunc(unit, func(r rune) bool { return unicode.Is(unicode.Sc, r) })
	// One letter before the digits makes a code, such as A1.
	return digits, unit, letters == "" || isUnit(letters) && (len(strings.Trim(before, "+-( ")) != 1)
}

func keepOf(kept string) func(rune) rune {
	return func(r rune) rune {
		if strings.ContainsRune(kept, r) {
			return r
		}
		return -1
	}
}

// parseDigits reads digits with the given decimal mark. Those before it may be
// grouped by the other mark, by spaces or by apostrophes: in threes or, as in
// India, in twos before the last three.
func parseDigits(text, mark string, groupMark byte) (decimal.Number, bool) {
	whole, fraction, marked := strings.Cut(text, mark)
	if at := strings.IndexAny(whole, " '"+string(groupMark)); at >= 0 {
		groups := strings.Split(strings.TrimPrefix(whole, "-"), whole[at:at+1])
		for i, group := range groups {
			ok := len(group) == 3 || len(group) == 2 && i < len(groups)-1 && whole[at] == ','
			if i == 0 {
				ok = len(group) >= 1 && len(group) <= 3 && group[0] != '0'
			}
			if !ok || strings.Trim(group, "0123456789") != "" || strings.ContainsAny(group, " '.,eE") {
				return decimal.Number{}, false
			}
		}
		whole = strings.ReplaceAll(whole, whole[at:at+1], "")
	} else if mark == "." {
		whole, marked = text, false
	}
	if marked {
		whole += "." + fraction
	}
	n, err := decimal.Parse(whole)
	return n, err == nil
}

// parseCapacity reads the capacity in the style that was asked for. If it could
// be either, a table's own style decides, unless that would make a plain
// decimal a thousand times as much.
func parseCapacity(text string, asked styles, weights *column) (decimal.Number, error) {
	c, table := parseCell(strings.TrimSpace(text)), weights.styles
	plain, notPlain := decimal.Parse(text)
	isCurrency := strings.TrimFunc(c.unit, func(r rune) bool { return unicode.Is(unicode.Sc, r) }) == ""
	switch {
	case c.unit != "" && c.unit != weights.unit && (weights.unit != "" || !isCurrency):
		return plain, fmt.Errorf("the capacity %q has a unit that the weights do not; write it as a bare number in their unit", text)
	case c.styles != either:
		return c.in(c.styles), nil
	case !c.ambiguous() || asked != either:
		return c.in(asked), nil
	case notPlain == nil && table != comma:
		return plain, nil
	case notPlain != nil && (table == point || table == comma):
		return c.in(table), nil
	}
	return plain, fmt.Errorf("the capacity %q could be %s or %s; write it without a thousands separator, or set --decimal", text, c.asPoint, c.asComma)
}
