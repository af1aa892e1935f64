package instance

import (
	"cmp"
	"math/bits"
)

// ProductLess reports whether a*b < c*d, computed in 128 bits.
// No argument may be negative.
func ProductLess(a, b, c, d int64) bool {
	leftHi, leftLo := bits.Mul64(uint64(a), uint64(b))
	rightHi, rightLo := bits.Mul64(uint64(c), uint64(d))
	_, borrow := bits.Sub64(leftLo, rightLo, 0)
	_, borrow = bits.Sub64(leftHi, rightHi, borrow)
	return borrow != 0
}

// MulDiv returns a*b/c rounded down. No argument may be negative, and the
// quotient must fit in 63 bits.
func MulDiv(a, b, c int64) int64 {
	hi, lo := bits.Mul64(uint64(a), uint64(b))
	quotient, _ := bits.Div64(hi, lo, uint64(c))
	return int64(quotient)
}

// ByRatio orders items by falling value per weight. Equal ratios keep the
// order of their IDs, so the order is total and every sort gives the same one.
func ByRatio(a, b Item) int {
	switch {
	case ProductLess(b.Value, a.Weight, a.Value, b.Weight):
		return -1
	case ProductLess(a.Value, b.Weight, b.Value, a.Weight):
		return 1
	}
	return cmp.Compare(a.ID, b.ID)
}
