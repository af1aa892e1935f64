package format

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/knapsack/knapsack/internal/decimal"
)

var ruleKeys = []string{"name", "items", "weights", "min", "max", "once"}

// readRules adds the member "rules" to the terms, once the items have been read.
func (p *jsonProblem) readRules(rules gjson.Result) (err error) {
	if rules.Type == gjson.Null {
		return nil
	}
	if !rules.IsArray() {
		return p.errorAt(rules, "the rules must be an array, not %s", quote([]byte(rules.Raw)))
	}
	lastRule := make([]int, p.items.Len()) // that listed each item, from 1
	rules.ForEach(func(_, object gjson.Result) bool {
		err = p.rule(object, lastRule)
		return err == nil
	})
	return err
}

func (p *jsonProblem) rule(object gjson.Result, lastRule []int) (err error) {
	var name, items, weights, least, most, once gjson.Result
	if err := p.members(object, "a rule", ruleKeys, &name, &items, &weights, &least, &most, &once); err != nil {
		return err
	}
	if err := p.refuseUnknown(object); err != nil {
		return err
	}
	if err := p.checkBools(once); err != nil {
		return err
	}
	r := decimal.Rule{Name: strings.Clone(name.String()), Once: once.Bool()}
	covered := p.items.Len()
	if items.Type != gjson.Null {
		r.Items, err = p.indices(items, lastRule)
		if err != nil {
			return err
		}
		covered = len(r.Items)
	}
	if weights.Type != gjson.Null {
		r.Weights, err = p.amounts(weights, "weight")
		if err != nil {
			return err
		}
		if len(r.Weights) != covered {
			return p.errorAt(weights, "a rule needs a weight for each of its %d items, but has %d", covered, len(r.Weights))
		}
	}
	r.Min, err = p.limit(least, "min")
	if err != nil {
		return err
	}
	r.Max, err = p.limit(most, "max")
	p.terms.Rules = append(p.terms.Rules, r)
	return err
}

// refuseUnknown returns an error if a rule has a member that would be ignored,
// since that is most likely a limit under another name.
func (p *jsonProblem) refuseUnknown(object gjson.Result) (err error) {
	object.ForEach(func(key, member gjson.Result) bool {
		if !slices.Contains(ruleKeys, strings.ToLower(key.Str)) {
			err = p.errorAt(member, "a rule has no field %s; its fields are %s", quote([]byte(key.Str)), strings.Join(ruleKeys, ", "))
		}
		return err == nil
	})
	return err
}

// indices reads the items of the next rule. The result is not nil.
func (p *jsonProblem) indices(list gjson.Result, lastRule []int) (all []int, err error) {
	if !list.IsArray() {
		return nil, p.errorAt(list, "the items of a rule must be an array, not %s", quote([]byte(list.Raw)))
	}
	all = []int{}
	rule := len(p.terms.Rules) + 1
	list.ForEach(func(_, element gjson.Result) bool {
		n, notNumber := decimal.Parse(element.Raw)
		index, isWhole := n.Scale(0)
		switch {
		case notNumber != nil || !isWhole || index < 0 || index >= int64(len(lastRule)):
			err = p.errorAt(element, "a rule lists %s, which is not the index of one of the %d items, counted from 0", quote([]byte(element.Raw)), len(lastRule))
		case lastRule[index] == rule:
			err = p.errorAt(element, "a rule lists item %d twice", index)
		default:
			lastRule[index] = rule
			all = append(all, int(index))
		}
		return err == nil
	})
	return all, err
}

// limit returns nil for a member that is absent or null.
func (p *jsonProblem) limit(member gjson.Result, key string) (n *decimal.Number, err error) {
	if member.Type != gjson.Null {
		n = new(decimal.Number)
		*n, err = p.amount(member, member, "a rule", key)
	}
	return n, err
}

// writeJSONRules writes the member "rules" after a comma, if there are any.
func writeJSONRules(w *bufio.Writer, in *Instance) {
	if len(in.Problem.Rules) == 0 {
		return
	}
	fmt.Fprint(w, `,"rules":[`)
	for index := range in.Problem.Rules {
		if index > 0 {
			fmt.Fprint(w, ",")
		}
		fmt.Fprint(w, "{", strings.Join(ruleMembers(in, index), ","), "}")
	}
	fmt.Fprint(w, "]")
}

func ruleMembers(in *Instance, index int) (members []string) {
	r := in.Problem.Rules[index]
	if r.Name != "" {
		members = append(members, `"name":`+string(jsonString(r.Name)))
	}
	if r.Items != nil {
		members = append(members, `"items":`+strings.ReplaceAll(fmt.Sprint(r.Items), " ", ","))
	}
	if r.Weights != nil {
		weights := make([]string, len(r.Weights))
		for i, weight := range r.Weights {
			weights[i] = in.FormatTotal(index, weight)
		}
		members = append(members, `"weights":[`+strings.Join(weights, ",")+"]")
	}
	if r.Min != nil {
		members = append(members, `"min":`+in.FormatTotal(index, *r.Min))
	}
	if r.Max != nil {
		members = append(members, `"max":`+in.FormatTotal(index, *r.Max))
	}
	if r.Once {
		members = append(members, `"once":true`)
	}
	return members
}
