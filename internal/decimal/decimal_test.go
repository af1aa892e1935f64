package decimal

import (
	"errors"
	"math"
	"math/big"
	"testing"
)

func TestFormat(t *testing.T) {
	for want, c := range map[string][2]int64{
		"0": {0, 3}, "12": {12, 0}, "1.2": {120, 2}, "-0.05": {-5, 2}, "100": {10000, 2}, "-9.223372036854775808": {math.MinInt64, 18},
	} {
		if got := Format(c[0], int(c[1])); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, text := range []string{"", ".", "-", "+-1", "1.2.3", "1e", "e5", "0x10", "1_000", "1 ", "Inf", "1/2", "１"} {
		if n, err := Parse(text); !errors.Is(err, ErrSyntax) {
			t.Errorf("%q gave %v, %v", text, n, err)
		}
	}
}

// FuzzParse compares with math/big.
func FuzzParse(f *testing.F) {
	for _, text := range []string{"0", "-0.0", "007", "1200", "1.50", ".5", "5.", "+1E+3", "25e-4", "9223372036854775807", "1000000000000000000000e-9"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		n, err := Parse(text)
		units, fits := n.Scale(n.Places())
		if err != nil || !fits || n.Digits == 0 {
			return
		}
		want, ok := new(big.Rat).SetString(text)
		got, _ := new(big.Rat).SetString(Format(units, n.Places()))
		if !ok || got.Cmp(want) != 0 {
			t.Fatalf("%q read as %v", text, got)
		}
	})
}
