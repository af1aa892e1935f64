package engine

import (
	"github.com/knapsack/knapsack/internal/engine/rules"
)

// Ruled returns the engine for an instance with rules. It runs on the CPU.
//
// The run's base must be the empty set, at a value one under the lowest of the instance's
// ValueRange, with BaseIsNoSolution set. Solutions are offered as the instance's Encode writes them.
// A search that ends unstopped with the base as its incumbent has shown that there is no solution.
func (set *Set) Ruled() *rules.Engine { return &set.ruled }
