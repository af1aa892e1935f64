// Package knapsack solves 0-1 knapsack problems exactly: it chooses the items
// of greatest total value whose total weight is within a capacity, and proves
// that no choice is better. A [Problem] may add quantities, other goals, and a [Rule]
// for each further limit, count, group, dependency or conflict.
//
// Amounts are integers, and no decision rests on a rounded number. Every
// solution is checked against the problem as given before [Solve] returns it.
// Package format reads problem files and scales their decimals; package
// generate makes benchmark instances.
package knapsack
