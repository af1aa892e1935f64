package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/knapsack/knapsack/internal/decimal"
)

// maxIgnored limits how many unknown fields a note lists.
const maxIgnored = 8

// A jsonProblem is a problem object being read.
type jsonProblem struct {
	*jsonFile
	items   decimal.Columns
	names   []string
	ignored []string
}

func (f *jsonFile) problem(object gjson.Result, defaultName string) (*Instance, error) {
	p := &jsonProblem{jsonFile: f}
	line := f.lineAt(object.Index)
	var name, capacity, items gjson.Result
	if err := p.members(object, "a problem", []string{"name", "capacity", "items"}, &name, &capacity, &items); err != nil {
		return nil, err
	}
	if !items.IsArray() {
		return nil, f.errorAt(object, `the problem needs an array "items"`)
	}
	var limit decimal.Number
	var err error
	if capacity.Exists() || f.opts.Capacity == "" {
		limit, err = p.amount(object, capacity, "the problem", "capacity")
	}
	items.ForEach(func(_, item gjson.Result) bool {
		if err == nil {
			err = p.item(item)
		}
		return err == nil
	})
	if err != nil {
		return nil, err
	}
	in, err := f.instance(cmp.Or(strings.Clone(name.String()), defaultName), line, &p.items, limit)
	if err != nil {
		return nil, err
	}
	if p.names != nil {
		p.padNames()
		in.ItemNames = p.names
	}
	if p.ignored != nil {
		in.Notes = append(in.Notes, "ignored the unknown fields "+strings.Join(p.ignored, ", "))
	}
	return in, nil
}

func (p *jsonProblem) item(object gjson.Result) error {
	var name, value, weight gjson.Result
	if err := p.members(object, "an item", []string{"name", "value", "weight"}, &name, &value, &weight); err != nil {
		return err
	}
	v, err := p.amount(object, value, "an item", "value")
	if err != nil {
		return err
	}
	w, err := p.amount(object, weight, "an item", "weight")
	if err != nil {
		return err
	}
	if name.Exists() {
		p.padNames()
		p.names = append(p.names, strings.Clone(name.String()))
	}
	if err := p.items.Add(v, w); err != nil {
		return p.errorAt(object, "%w", err)
	}
	return nil
}

// padNames gives the items so far that have no name an empty one.
func (p *jsonProblem) padNames() {
	p.names = append(p.names, make([]string, p.items.Len()-len(p.names))...)
}

// members stores the member with each of the keys, in any letter case, in the matching place.
func (p *jsonProblem) members(object gjson.Result, what string, keys []string, places ...*gjson.Result) (err error) {
	if !object.IsObject() {
		return p.errorAt(object, "%s must be an object, not %s", what, quote([]byte(object.Raw)))
	}
	object.ForEach(func(key, member gjson.Result) bool {
		switch i := slices.Index(keys, strings.ToLower(key.Str)); {
		case i < 0:
			if shown := quote([]byte(key.Str)); len(p.ignored) < maxIgnored && !slices.Contains(p.ignored, shown) {
				p.ignored = append(p.ignored, shown)
			}
		case places[i].Exists():
			err = p.errorAt(member, "%s has %q twice", what, keys[i])
		default:
			*places[i] = member
		}
		return err == nil
	})
	return err
}

// amount reads a member that is a number, or a string that holds one.
func (p *jsonProblem) amount(object, member gjson.Result, what, key string) (decimal.Number, error) {
	if !member.Exists() {
		return decimal.Number{}, p.errorAt(object, "%s has no %q", what, key)
	}
	text := member.Raw
	if member.Type == gjson.String {
		text = member.Str
	}
	n, err := decimal.Parse(text)
	if err != nil {
		return n, p.errorAt(member, "the %s %s %w", key, quote([]byte(text)), err)
	}
	return n, nil
}
