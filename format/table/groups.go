package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/knapsack/knapsack/internal/rule"
)

// A group is the items that one total covers.
type group struct {
	items []int
	// condition is such as " where Team is Red", or empty if the group is the whole table.
	condition string
}

// groupsOf returns one group or, under "per", one for each label of the items that "where" leaves.
func (r *ruleReader) groupsOf(w writtenRule, total totalColumns) ([]group, error) {
	kept := group{items: make([]int, len(r.rows))}
	for item := range kept.items {
		kept.items[item] = item
	}
	if total.where != none {
		var err error
		kept, err = r.withLabels(total.where, w.Labels)
		if err != nil {
			return nil, err
		}
	}
	if total.per == none {
		return []group{kept}, nil
	}
	groups := r.byLabel(kept.items, total.per)
	if len(groups) == 0 {
		return nil, fmt.Errorf("column %s has no labels", r.describe(total.per))
	}
	if total.where == none || total.where == total.per {
		return groups, nil
	}
	for i := range groups {
		groups[i].condition += " and" + strings.TrimPrefix(kept.condition, " where")
	}
	if w.Sign != rule.AtMost && len(groups) < r.countLabels(total.per) {
		r.notes.addf("the rule %.80q asks nothing of the labels in column %s that have no item%s", w.text, r.describe(total.per), kept.condition)
	}
	return groups, nil
}

// withLabels returns the items that have one of the labels in a column.
func (r *ruleReader) withLabels(column int, labels []string) (g group, err error) {
	keys := make([]string, len(labels))
	for i, label := range labels {
		keys[i] = keyOf(label)
	}
	spellings := map[string]string{}
	for item, row := range r.rows {
		key := keyOf(row.Text(column))
		if !slices.Contains(keys, key) {
			continue
		}
		g.items = append(g.items, item)
		if spellings[key] == "" {
			spellings[key] = rule.Quote(row.Text(column))
		}
	}
	var spelt []string
	for i, key := range keys {
		if spellings[key] == "" {
			return g, r.unknownLabel(column, labels[i], strings.Join(labels, " or "))
		}
		spelt = append(spelt, spellings[key])
	}
	g.condition = fmt.Sprintf(" where %s is %s", r.spell(column), strings.Join(spelt, " or "))
	return g, nil
}

// unknownLabel returns the error for a label, which is part of the condition whole, that no item has.
func (r *ruleReader) unknownLabel(column int, label, whole string) error {
	var known []string
	isKnown := map[string]bool{}
	for _, row := range r.rows {
		text := row.Text(column)
		if isKnown[text] {
			continue
		}
		if keyOf(text) == keyOf(whole) {
			return fmt.Errorf("or stands between labels; for the one label %.60q, put it in double quotes", text)
		}
		isKnown[text] = true
		known = append(known, text)
	}
	return fmt.Errorf("column %s has no label %.60q%s", r.describe(column), label, offer(label, known))
}

// byLabel sorts items into groups, in the order in which their labels first occur.
// Items with no label are in none.
func (r *ruleReader) byLabel(items []int, column int) (groups []group) {
	positions := map[string]int{}
	var unlabelled rowList
	for _, item := range items {
		label := r.rows[item].Text(column)
		key := keyOf(label)
		if key == "" {
			unlabelled.add(r.rows[item].Number)
			continue
		}
		if _, isKnown := positions[key]; !isKnown {
			positions[key] = len(groups)
			groups = append(groups, group{condition: fmt.Sprintf(" where %s is %s", r.spell(column), rule.Quote(label))})
		}
		g := &groups[positions[key]]
		g.items = append(g.items, item)
	}
	if unlabelled.count == 0 {
		return groups
	}
	note := fmt.Sprintf("column %s is empty in %s; an item with no label is in no group of per", r.describe(column), unlabelled.saying(rowNumbers))
	if !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
	return groups
}

func (r *ruleReader) countLabels(column int) int {
	keys := map[string]bool{}
	for _, row := range r.rows {
		keys[keyOf(row.Text(column))] = true
	}
	delete(keys, "")
	return len(keys)
}
