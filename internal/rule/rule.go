// Package rule parses the text of a rule. It knows nothing of any table.
//
//	AMOUNT [per COLUMN] [where COLUMN is [not] LABEL {or LABEL}] SIGN NUMBER
//	NAME needs NAME
//	NAME conflicts with NAME
//
// The parts in brackets may also follow the number.
package rule

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Kind is one of the three forms of a rule.
type Kind int

// The kinds.
const (
	Total Kind = iota
	Needs
	Conflicts
)

// A Sign compares a total with its limit.
type Sign string

// The signs.
const (
	AtMost  Sign = "<="
	AtLeast Sign = ">="
	Exactly Sign = "="
)

// A Rule is what a text says, with its names as they were written.
type Rule struct {
	Kind Kind

	// Item needs, or conflicts with, Other.
	Item, Other string

	// Amount is what a Total adds up. If it was in quotes, it can only be a column.
	Amount   string
	IsQuoted bool
	// Per and Where are columns, or empty. Labels has at least one entry if there is a Where.
	Per, Where string
	Labels     []string
	// MayNegate says that the first label is the word "not" and then AfterNot. Only the table
	// can tell whether that word negates the labels, or is part of one such as "Not started".
	MayNegate bool
	AfterNot  string
	Sign      Sign
	Limit     string
}

// Means reports whether the amount is a word such as "count", in any letter case and not in quotes.
func (r Rule) Means(word string) bool { return !r.IsQuoted && strings.EqualFold(r.Amount, word) }

// Parse reads one rule.
func Parse(text string) (Rule, error) {
	words, sign, rest, err := scan(text)
	switch {
	case err != nil:
		return Rule{}, err
	case sign != "":
		return parseTotal(words, sign, rest)
	case len(words) == 0:
		return Rule{}, errors.New("it is empty")
	case len(words) == 1 && words[0].isQuoted: // as a spreadsheet saves a line that holds a comma
		return Parse(words[0].text)
	}
	return parsePair(words)
}

func parsePair(words phrase) (r Rule, err error) {
	var before, after phrase
	found := 0
	for i, w := range words {
		switch {
		case w.is("needs"):
			r.Kind = Needs
			before, after = words[:i], words[i+1:]
			found++
		case w.is("conflicts") && i+1 < len(words) && words[i+1].is("with"):
			r.Kind = Conflicts
			before, after = words[:i], words[i+2:]
			found++
		}
	}
	switch {
	case found == 0:
		return r, errors.New("it has none of <=, >=, =, needs and conflicts with; write it like 'Cost <= 500', 'count per Team <= 2' or 'A needs B'")
	case found > 1:
		return r, errors.New("it has more than one needs or conflicts with; write one rule for each pair, and put a name that holds such a word in double quotes")
	}
	r.Item, r.Other = before.String(), after.String()
	if r.Item == "" || r.Other == "" {
		return r, errors.New("it needs the name of an item on each side")
	}
	return r, nil
}

func parseTotal(words phrase, sign, rest string) (r Rule, err error) {
	r.Sign, err = signOf(sign)
	if err != nil {
		return r, err
	}
	following, secondSign, _, err := scan(rest)
	limit, lateClauses := following.upTo("per", "where")
	r.Limit = limit.String()
	switch {
	case err != nil:
		return r, err
	case secondSign != "":
		return r, errors.New("it has more than one sign; write a range as two rules, a label as 'where COLUMN is LABEL', and a name that holds a sign in double quotes")
	case r.Limit == "":
		return r, fmt.Errorf("a number must follow %s", sign)
	}
	amount, clauses := words.upTo("per", "where")
	r.Amount = amount.String()
	r.IsQuoted = len(amount) == 1 && amount[0].isQuoted
	if r.Amount == "" {
		return r, errors.New("it must begin with what is to be added up: a column, or count")
	}
	clauses = slices.Concat(clauses, lateClauses)
	for len(clauses) > 0 {
		opening := clauses[0]
		var clause phrase
		clause, clauses = clauses[1:].upTo("per", "where")
		if opening.is("per") {
			err = r.setPer(clause)
		} else {
			err = r.setWhere(clause)
		}
		if err != nil {
			return r, err
		}
	}
	return r, nil
}

func signOf(written string) (Sign, error) {
	switch written {
	case "<=", "≤", "=<", "⩽", "≦":
		return AtMost, nil
	case ">=", "≥", "=>", "⩾", "≧":
		return AtLeast, nil
	case "=", "==":
		return Exactly, nil
	case "<":
		return "", errors.New("a limit includes its number, so write <= in place of <, with the greatest total that is allowed")
	case ">":
		return "", errors.New("a limit includes its number, so write >= in place of >, with the least total that is allowed")
	}
	return "", fmt.Errorf("%.10q is no sign of a rule; use <=, >= or =", written)
}

func (r *Rule) setPer(clause phrase) error {
	if r.Per != "" {
		return errors.New("it has per twice; put a name that holds the word in double quotes")
	}
	r.Per = clause.String()
	if r.Per == "" {
		return errors.New("a column must follow per")
	}
	return nil
}

func (r *Rule) setWhere(clause phrase) error {
	if r.Where != "" {
		return errors.New("it has where twice; put a name that holds the word in double quotes")
	}
	column, rest := clause.upTo("is")
	r.Where = column.String()
	if r.Where == "" || len(rest) == 0 {
		return errors.New("write the condition as 'where COLUMN is LABEL'")
	}
	for len(rest) > 0 {
		var label phrase
		joint := rest[0]
		label, rest = rest[1:].upTo("or")
		switch {
		case len(label) == 0:
			return fmt.Errorf(`a label must follow %s; "" stands for an empty cell`, joint.text)
		case slices.ContainsFunc(label, func(w word) bool { return w.is("is") }):
			return errors.New("where takes one column, as in 'where Team is Red or Blue'; put a label that holds the word is in double quotes")
		}
		if r.Labels == nil && len(label) > 1 && label[0].is("not") {
			r.MayNegate = true
			r.AfterNot = label[1:].String()
		}
		r.Labels = append(r.Labels, label.String())
	}
	return nil
}

// Quote returns a name as a rule must spell it.
func Quote(name string) string {
	words, sign, _, err := scan(name)
	_, rest := words.upTo("per", "where", "is", "not", "or", "needs", "conflicts")
	if err == nil && sign == "" && len(rest) == 0 && name != "" && words.String() == name {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
