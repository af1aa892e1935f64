// Package layout gives the generator the names of the types in the loops' signatures.
package layout

// State stands for statelist.State.
type State [4]int64

// Point stands for statelist.Point.
type Point [3]int64
