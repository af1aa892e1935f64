// Package instance holds what every algorithm shares: the normalised
// instance, exact ratio arithmetic, the linear relaxation, and the state of a
// running solve with its incumbent and bound.
package instance

// An Item has a positive value and a positive weight.
type Item struct {
	Value, Weight int64
	// ID names the item in the incumbent. It stays with the item however
	// an algorithm reorders or filters the instance.
	ID int
}

// An Instance is a normalised problem: every item fits alone, not all of them
// fit together, and the values and the weights each sum to at most 2^62.
// An algorithm may reorder the items it is given.
type Instance struct {
	Items    []Item
	Capacity int64
}

// GCD returns the greatest common divisor of two numbers that are not negative.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
