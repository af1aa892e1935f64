package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/knapsack/knapsack/internal/decimal"
)

// A division is a way to divide the budget. META lists its labels under one key and
// their budgets, in the same order, under another. A column of PROJECTS gives each project's labels.
type division struct {
	budgets, labels []string // the keys, in each spelling
	columns         []string
}

var divisions = [...]division{
	{[]string{"budget_per_category"}, []string{"categories"}, []string{"category", "categories"}},
	{
		[]string{"budget_per_neighborhood", "budget_per_neighbourhood"},
		[]string{"neighborhoods", "neighbourhoods"},
		[]string{"neighborhood", "neighbourhood", "neighborhoods", "neighbourhoods"},
	},
}

// subBudgets are the rules that the divisions come to.
type subBudgets struct {
	rules []decimal.Rule
	notes []string
	// dealtWith lists the keys that became rules, or of which a note says why not.
	dealtWith []string
}

// firstKey returns the first of the keys that META has, or "".
func (e *election) firstKey(keys []string) string {
	for _, key := range keys {
		if e.meta[key].text != "" {
			return key
		}
	}
	return ""
}

// divide makes a rule of each sub-budget. A division whose fields do not fit
// together is left out whole, with a note, since no budget can then be placed for certain.
func (e *election) divide() (s subBudgets) {
	for index, d := range divisions {
		key := e.firstKey(d.budgets)
		if key == "" {
			continue
		}
		s.dealtWith = append(s.dealtWith, key)
		labels, budgets, err := e.budgetsOf(index, key)
		if err != nil {
			s.notes = append(s.notes, fmt.Sprintf("the choice ignores the sub-budgets in %q, since %v", key, err))
			continue
		}
		s.add(e, index, labels, budgets)
	}
	return s
}

// budgetsOf returns the labels of a division and the budget of each.
func (e *election) budgetsOf(index int, key string) (labels []string, budgets []decimal.Number, err error) {
	d := divisions[index]
	labels = listIn(e.meta[e.firstKey(d.labels)].text)
	for _, text := range listIn(e.meta[key].text) {
		budget, err := decimal.Parse(text)
		if err != nil {
			return nil, nil, fmt.Errorf("%s %w", quote([]byte(text)), err)
		}
		budgets = append(budgets, budget)
	}
	switch {
	case labels == nil:
		return nil, nil, fmt.Errorf("META has no %q to say whose they are", d.labels[0])
	case len(labels) != len(budgets):
		return nil, nil, fmt.Errorf("they number %d and the %s %d", len(budgets), d.labels[0], len(labels))
	case len(positionsOf(labels)) < len(labels):
		return nil, nil, fmt.Errorf("%q lists a name twice", d.labels[0])
	case !slices.ContainsFunc(e.projects, func(p project) bool { return p.labels[index] != "" }):
		return nil, nil, fmt.Errorf("no project has a %q", d.columns[0])
	}
	return labels, budgets, nil
}

// add makes the rules of a division. A project counts in full against each of its labels.
func (s *subBudgets) add(e *election, index int, labels []string, budgets []decimal.Number) {
	column := divisions[index].columns[0]
	rules := make([]decimal.Rule, len(labels))
	for i, label := range labels {
		name := fmt.Sprintf("cost where %s is %s <= %s", column, label, budgets[i])
		rules[i] = decimal.Rule{Name: name, Items: []int{}, Weights: []decimal.Number{}, Max: &budgets[i]}
	}
	positions := positionsOf(labels)
	inNone, inSeveral := 0, 0
	for item, p := range e.projects {
		found := 0
		for key := range positionsOf(listIn(p.labels[index])) {
			if at, isListed := positions[key]; isListed {
				rules[at].Items = append(rules[at].Items, item)
				rules[at].Weights = append(rules[at].Weights, p.cost)
				found++
			}
		}
		if found == 0 {
			inNone++
		} else if found > 1 {
			inSeveral++
		}
	}
	s.rules = append(s.rules, rules...)
	if inNone > 0 {
		s.notes = append(s.notes, fmt.Sprintf("limited only by the whole budget, for having no %s that META lists: %d of %d projects", column, inNone, len(e.projects)))
	}
	if inSeveral > 0 {
		s.notes = append(s.notes, fmt.Sprintf("counted in full against the budget of more than one %s: %d of %d projects", column, inSeveral, len(e.projects)))
	}
}

// listIn returns the entries of a list with commas between them.
func listIn(text string) (entries []string) {
	for entry := range strings.SplitSeq(strings.Trim(text, ", "), ",") {
		if text != "" {
			entries = append(entries, strings.TrimSpace(entry))
		}
	}
	return entries
}

// positionsOf returns where each label is, by its spelling in lower case and without quotes.
func positionsOf(labels []string) map[string]int {
	positions := make(map[string]int, len(labels))
	for i, label := range labels {
		positions[strings.ToLower(strings.ReplaceAll(label, `"`, ""))] = i
	}
	return positions
}
