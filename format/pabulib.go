package format

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/knapsack/knapsack/internal/decimal"
)

// A Pabulib file has three sections, each a table with semicolons: META,
// PROJECTS and VOTES. This file reads the first two, pabulib_votes.go counts the
// third, and pabulib_rules.go and pabulib_budgets.go say what the fields mean for the choice.

// An election is what a Pabulib file says.
type election struct {
	meta     map[string]metaField // by key, in lower case
	projects []project
	// valueColumn is "score" or "votes", or empty if PROJECTS has neither.
	valueColumn string
	// countedAs says how VOTES was counted, if it was.
	countedAs string
}

// A metaField is a value under META. It is the zero value if the file lacks it.
type metaField struct {
	text string
	line int
}

type project struct {
	line        int
	id, name    string
	cost, value decimal.Number
	hasValue    bool // under PROJECTS; otherwise it is counted from VOTES
	labels      [len(divisions)]string
	// score is what a threshold applies to. It differs from the value only where
	// ballots give points and PROJECTS lists just the number of voters.
	score decimal.Number
}

const needsColumns = `the section PROJECTS needs the column "cost", and "score" or "votes" unless there is a section VOTES to count`

func readPabulib(src *source) {
	src.verbatim = true
	if src.next() {
		src.emit(pabulibInstance(src))
	}
}

func pabulibInstance(src *source) (*Instance, error) {
	if !isSection(src.text, "META") {
		return nil, src.errorf("expected META but found %s", quote(src.text))
	}
	start := src.number
	e := &election{meta: map[string]metaField{}}
	if err := e.readMeta(src); err != nil {
		return nil, err
	}
	budget, hasBudget, err := e.number(src, "budget")
	if err != nil {
		return nil, err
	}
	if !hasBudget && src.opts.Capacity == "" || !src.next() {
		return nil, src.errorf("the file needs a budget under META, and then a section PROJECTS")
	}
	if err := e.readProjects(src); err != nil {
		return nil, err
	}
	if e.needsCount() {
		if err := e.countVotes(src); err != nil {
			return nil, err
		}
	}
	return e.instance(src, start, budget)
}

// readMeta reads up to the heading PROJECTS.
func (e *election) readMeta(src *source) error {
	for src.next() && !isSection(src.text, "PROJECTS") {
		line := src.number
		text := strings.ReplaceAll(wholeRow(src, isMetaRow), `"`, "")
		key, value, found := strings.Cut(text, ";")
		if !found {
			key, value, _ = strings.Cut(text, ":") // as in the specification's own example
		}
		key = fieldName(key)
		value = strings.TrimSpace(strings.TrimRight(value, "; \t"))
		if value == "" {
			continue
		}
		if earlier := e.meta[key]; earlier.text != "" && earlier.text != value && decidesProblem(key) {
			return src.errorf("%s is %s here but %s on line %d", key, quote([]byte(value)), quote([]byte(earlier.text)), earlier.line)
		}
		e.meta[key] = metaField{value, line}
	}
	return nil
}

// isMetaRow reports whether a line begins with a key of one word and a semicolon.
func isMetaRow(text string) bool {
	key, _, found := strings.Cut(text, ";")
	return found && len(strings.Fields(key)) == 1 && strings.Count(key, `"`)%2 == 0
}

// decidesProblem reports whether two values for a key would be two different problems.
func decidesProblem(key string) bool {
	return key == "budget" || key == thresholdKey
}

// word returns a value under META in lower case.
func (e *election) word(key string) string { return strings.ToLower(e.meta[key].text) }

// number returns a number under META, and whether the file has it.
func (e *election) number(src *source, key string) (n decimal.Number, found bool, err error) {
	field, found := e.meta[key]
	if !found {
		return n, false, nil
	}
	n, err = decimal.Parse(pabulibNumber(field.text))
	if err != nil {
		return n, false, src.fault(field.line, fmt.Errorf("the %s %s %w", key, quote([]byte(field.text)), err))
	}
	return n, true, nil
}

// checkCount returns an error if META promises another number of rows under key.
func (e *election) checkCount(src *source, key string, count int, what string) error {
	promised := e.meta[key].text
	if promised != "" && promised != strconv.Itoa(count) {
		return src.errorf("the file has %d %s but promises %.20s", count, what, promised)
	}
	return nil
}

// readProjects reads from the header of PROJECTS, which is the current line, up to the heading VOTES.
func (e *election) readProjects(src *source) error {
	header := readPabulibHeader(src)
	cost := header.find("cost")
	if cost < 0 {
		return src.errorf(needsColumns)
	}
	id := max(header.find("project_id"), 0)
	name := max(header.find("name", "project_id"), 0)
	value := header.find("score", "votes")
	if value >= 0 {
		e.valueColumn = header[value]
	}
	isProject := func(text string) bool {
		cells, fits := header.split(text)
		return fits && isNumber(pabulibNumber(cells[cost]))
	}
	for nextPabulibRow(src) && !isSection(src.text, "VOTES") {
		cells, err := header.readRow(src, isProject)
		if err != nil {
			return err
		}
		p := project{line: src.number, id: cells[id], name: cmp.Or(cells[name], cells[id])}
		for i, d := range divisions {
			if column := header.find(d.columns...); column >= 0 {
				p.labels[i] = cells[column]
			}
		}
		p.hasValue = value >= 0 && cells[value] != ""
		if p.hasValue {
			p.value, err = src.amount("value", pabulibNumber(cells[value]))
			if err != nil {
				return err
			}
			p.score = p.value
		}
		p.cost, err = src.amount("weight", pabulibNumber(cells[cost]))
		if err != nil {
			return err
		}
		e.projects = append(e.projects, p)
	}
	return e.checkCount(src, "num_projects", len(e.projects), "projects")
}

// instance returns the election as a problem, with an item for every project.
func (e *election) instance(src *source, start int, budget decimal.Number) (*Instance, error) {
	items := new(decimal.Columns)
	var names []string
	for _, p := range e.projects {
		if err := items.Add(p.value, p.cost); err != nil {
			return nil, src.fault(p.line, err)
		}
		names = append(names, p.name)
	}
	divided := e.divide()
	in, err := src.instanceOn(decimal.Terms{Capacity: budget, Rules: divided.rules}, src.baseName(), start, items)
	if err != nil {
		return nil, err
	}
	in.ItemNames = names
	in.Notes = append(in.Notes, e.valueNote())
	if err := e.excludeIneligible(src, in); err != nil {
		return nil, err
	}
	in.Notes = append(in.Notes, divided.notes...)
	if ignored := e.ignoredFields(divided.dealtWith); ignored != nil {
		in.Notes = append(in.Notes, "the choice ignores "+strings.Join(ignored, "; "))
	}
	return in, nil
}

// valueNote says where the values came from.
func (e *election) valueNote() string {
	origin := fmt.Sprintf("the column %q", e.valueColumn)
	switch {
	case e.valueColumn == "":
		origin = fmt.Sprintf("counted from VOTES, as %s,", e.countedAs)
	case e.firstWithoutValue() >= 0:
		origin += ", counted from VOTES where it is empty,"
	case e.valueIsNotScore():
		origin += ", not the ballots' points,"
	}
	return fmt.Sprintf(`the value is %s and the weight is "cost"`, origin)
}
