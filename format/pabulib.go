package format

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/knapsack/knapsack/internal/decimal"
)

// isSection reports whether text is the heading of a section of a Pabulib file.
func isSection(text []byte, name string) bool {
	return bytes.EqualFold(bytes.Trim(text, separators), []byte(name))
}

func readPabulib(src *source) {
	src.verbatim = true
	if src.next() {
		src.emit(pabulibInstance(src))
	}
}

// pabulibCells splits the current line. A quoted cell may go on over further lines.
func pabulibCells(src *source) ([]string, error) {
	for text := string(src.text); ; text += "\n" + string(src.text) {
		parser := csv.NewReader(strings.NewReader(text))
		parser.Comma = ';'
		cells, err := parser.Read()
		if errors.Is(err, csv.ErrBareQuote) {
			return strings.Split(text, ";"), nil
		}
		const maxCell = 1 << 14
		if open := strings.Count(text, `"`)%2 == 1; err == nil || !open || len(text) > maxCell || !src.next() {
			if err != nil {
				return nil, src.errorf("a quoted cell is not closed properly")
			}
			return cells, nil
		}
	}
}

// pabulibNumber allows for the decimal comma that some cities use.
func pabulibNumber(cell string) []byte {
	return []byte(strings.Replace(strings.TrimSpace(cell), ",", ".", 1))
}

func pabulibInstance(src *source) (*Instance, error) {
	if !isSection(src.text, "META") {
		return nil, src.errorf("expected META but found %s", quote(src.text))
	}
	start, promised := src.number, ""
	budget, hasBudget := decimal.Number{}, src.opts.Capacity != ""
	for src.next() && !isSection(src.text, "PROJECTS") {
		key, value, _ := strings.Cut(strings.ReplaceAll(string(src.text), `"`, ""), ";")
		switch value = strings.TrimRight(value, "; "); key {
		case "num_projects":
			promised = value
		case "budget":
			var err error
			if budget, err = src.amount("budget", pabulibNumber(value)); err != nil {
				return nil, err
			}
			hasBudget = true
		}
	}
	if !hasBudget || !src.next() {
		return nil, src.errorf("the file needs a budget under META, and then a section PROJECTS")
	}
	items, names, valueColumn, err := pabulibProjects(src)
	if err != nil {
		return nil, err
	}
	if promised != "" && promised != strconv.Itoa(items.Len()) {
		return nil, src.errorf("the file has %d projects but promises %.20s", items.Len(), promised)
	}
	in, err := src.instance(src.baseName(), start, items, budget)
	if err == nil {
		in.ItemNames = names
		in.Notes = append(in.Notes, fmt.Sprintf(`the value is the column %q and the weight is "cost"`, valueColumn))
	}
	return in, err
}

// pabulibProjects reads the section whose header is the current line.
func pabulibProjects(src *source) (items *decimal.Columns, names []string, valueColumn string, err error) {
	header, err := pabulibCells(src)
	if err != nil {
		return nil, nil, "", err
	}
	find := func(names ...string) int {
		for _, name := range names {
			if i := slices.Index(header, name); i >= 0 {
				return i
			}
		}
		return -1
	}
	cost, value, name := find("cost"), find("score", "votes"), max(find("name", "project_id"), 0)
	if cost < 0 || value < 0 {
		return nil, nil, "", src.errorf(`the section PROJECTS needs the column "cost", and "score" or "votes"`)
	}
	items = new(decimal.Columns)
	for src.next() && !isSection(src.text, "VOTES") {
		cells, err := pabulibCells(src)
		if err == nil && len(cells) != len(header) {
			err = src.errorf("expected %d cells but found %d", len(header), len(cells))
		}
		if err == nil {
			err = src.addItem(items, pabulibNumber(cells[value]), pabulibNumber(cells[cost]))
		}
		if err != nil {
			return nil, nil, "", err
		}
		names = append(names, cmp.Or(cells[name], cells[0]))
	}
	return items, names, header[value], nil
}
