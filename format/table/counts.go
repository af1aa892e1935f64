package table

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/knapsack/knapsack"
)

// A countTable has the count of each item in each choice of a result.
type countTable struct {
	choices int
	best    []int64
	changes map[int][]countChange // by item
}

// A countChange is a count that differs from the one in the best choice.
type countChange struct {
	choice int // from 0, which is the best
	count  int64
}

func newCountTable(items int, res knapsack.Result) (*countTable, error) {
	t := &countTable{choices: 1, best: make([]int64, items), changes: map[int][]countChange{}}
	for at, index := range res.Items {
		if index < 0 || index >= items {
			return nil, lacksItem(index)
		}
		t.best[index] = res.Count(at)
	}
	for _, other := range res.Others {
		for _, c := range other.Changes() {
			if c.Item >= items {
				return nil, lacksItem(c.Item)
			}
			t.changes[c.Item] = append(t.changes[c.Item], countChange{t.choices, c.Count})
		}
		t.choices++
	}
	return t, nil
}

func lacksItem(index int) error {
	return fmt.Errorf("the result has item %d, which the instance lacks", index)
}

// row returns an item's count in each choice.
func (t *countTable) row(item int) []string {
	texts := slices.Repeat([]string{strconv.FormatInt(t.best[item], 10)}, t.choices)
	for _, c := range t.changes[item] {
		texts[c.choice] = strconv.FormatInt(c.count, 10)
	}
	return texts
}
