// Package decimal reads and prints decimal numbers exactly, and scales columns
// of them to the integers that the solver works on. No float is involved.
package decimal

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// maxExponent covers everything a float64 prints as, and keeps an input like
// 1e-999999999 from asking for a gigabyte of zeros.
const maxExponent = 400

// The errors of Parse. Each completes a sentence that begins with the text.
var (
	ErrSyntax = errors.New("is not a number")
	ErrRange  = errors.New("is too large or too small")
	ErrDigits = errors.New("has more significant digits than fit in 63 bits")
)

// A Number is Digits * 10^Exponent. Unless Exponent is 0, Digits does not end in a zero.
type Number struct {
	Digits   int64
	Exponent int16
}

// Parse reads an optional sign, digits with an optional point, and an optional exponent.
func Parse[Text string | []byte](text Text) (Number, error) {
	// Most numbers in most files are short integers.
	if len(text) > 0 && len(text) <= 18 {
		var digits int64
		i := 0
		for ; i < len(text) && text[i]-'0' <= 9; i++ {
			digits = digits*10 + int64(text[i]-'0')
		}
		if i == len(text) {
			return Number{Digits: digits}, nil
		}
	}
	return parse(string(text))
}

func parse(text string) (Number, error) {
	negative := strings.HasPrefix(text, "-")
	if negative || strings.HasPrefix(text, "+") {
		text = text[1:]
	}
	exponent := 0
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		written, err := strconv.ParseInt(text[at+1:], 10, 32)
		if errors.Is(err, strconv.ErrSyntax) {
			return Number{}, ErrSyntax
		}
		text, exponent = text[:at], int(written)
	}
	whole, fraction, _ := strings.Cut(text, ".")
	all := whole + fraction
	if all == "" || strings.ContainsFunc(all, func(r rune) bool { return r < '0' || r > '9' }) {
		return Number{}, ErrSyntax
	}
	all = strings.TrimLeft(all, "0")
	significant := strings.TrimRight(all, "0")
	if significant == "" {
		return Number{}, nil
	}
	exponent += len(all) - len(significant) - len(fraction)
	digits, err := strconv.ParseInt(significant, 10, 64)
	if err != nil {
		return Number{}, ErrDigits
	}
	if exponent < -maxExponent || exponent > maxExponent {
		return Number{}, ErrRange
	}
	if negative {
		digits = -digits
	}
	return Number{digits, int16(exponent)}, nil
}

// Places returns how many decimal places the number needs.
func (n Number) Places() int { return max(0, -int(n.Exponent)) }

// Scale returns n * 10^places. It reports false if that is no 64-bit integer.
func (n Number) Scale(places int) (int64, bool) {
	shift := int(n.Exponent) + places
	if shift < 0 {
		return 0, false
	}
	units := n.Digits
	for ; shift > 0 && units != 0; shift-- {
		if units > math.MaxInt64/10 || units < math.MinInt64/10 {
			return 0, false
		}
		units *= 10
	}
	return units, true
}

// Format prints units / 10^places with no exponent and no needless zero.
func Format(units int64, places int) string {
	text := strconv.FormatInt(units, 10)
	if places <= 0 || units == 0 {
		return text
	}
	digits := strings.TrimPrefix(text, "-")
	sign := text[:len(text)-len(digits)]
	digits = strings.Repeat("0", max(0, places+1-len(digits))) + digits
	point := len(digits) - places
	return sign + strings.TrimSuffix(digits[:point]+"."+strings.TrimRight(digits[point:], "0"), ".")
}
