// Package clique uses cliques of conflicts: for tighter rows, and for a search of their own.
//
// Two items conflict if each has one copy and a row allows at most one of them. Of a set in
// which every two conflict, a clique, at most one can be chosen. One row says so, and is
// tighter than its pairs: it denies three items a half each.
//
// Merge grows each pair that no clique covers yet into a clique that cannot be
// extended. The rows of the cliques follow from the instance's rows, and the row of a pair is
// left out only if a clique covers it. So the solutions stay the same, whenever the work stops.
//
// Where a good share of all pairs conflict, even those rows make a weak and slow relaxation.
// If the only other row is a capacity, NewWalk searches with bounds from greedy covers by
// cliques, which take microseconds and are integers throughout.
package clique
