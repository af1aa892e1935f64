package restate

import "slices"

// withoutRules returns the problem with no rules that says the same, where one pass shows that there is one: no rule
// can bind, or one limit of one rule can and the capacity cannot. Such a problem then
// costs little more than if it had been given so, which a model would not.
func (r *Restater) withoutRules(p Problem) (single Problem, ok bool) {
	var binding *Rule
	for i := range p.Rules {
		rule := &p.Rules[i]
		switch {
		case !p.canBind(rule):
		case binding != nil:
			return p, false
		default:
			binding = rule
		}
	}
	p.Rules = nil
	if binding == nil {
		return p, p.Goal != Max || p.Capacity != Unlimited || p.Quantities == nil
	}
	lower, upper := binding.limits()
	if lower != noMin && upper != noMax || binding.Once && p.Quantities != nil || !p.IsCapacityIdle() {
		return p, false
	}

	sign := int64(1)
	p.Capacity = upper
	if upper == noMax {
		sign = -1
		p.Capacity = -lower
	}
	r.reweighed = slices.Grow(r.reweighed[:0], len(p.Items))[:len(p.Items)]
	for i, item := range p.Items {
		r.reweighed[i] = Item{Value: item.Value}
	}
	for at := range binding.size(len(p.Items)) {
		i, weight := binding.entry(at)
		r.reweighed[i].Weight = sign * weight
	}
	p.Items = r.reweighed
	p.Minimise = p.seeksLeast()
	p.Goal = Max
	p.Tolerance = 0
	return p, true
}

// asPlain returns the question as a problem with nothing added, if it is one apart from items that are left out.
func (r *Restater) asPlain() (plain Problem, ok bool) {
	q := &r.question
	isRequired := func(item countedItem) bool { return item.least > 0 }
	if q.isTwoSided || r.problem.seeksLeast() || r.problem.Quantities != nil || slices.ContainsFunc(q.items, isRequired) {
		return plain, false
	}
	r.reweighed = slices.Grow(r.reweighed[:0], len(q.items))
	for _, item := range q.items {
		r.reweighed = append(r.reweighed, Item{item.most * item.Value, item.most * item.Weight})
	}
	return Problem{Capacity: q.upper, Items: r.reweighed}, true
}

// canBind reports false only if no choice breaks the rule.
func (p *Problem) canBind(rule *Rule) bool {
	lower, upper := rule.limits()
	if lower == noMin && upper == noMax {
		return false
	}
	if rule.Weights == nil && p.Quantities == nil {
		return lower > 0 || upper < int64(rule.size(len(p.Items)))
	}
	var lowest, highest int64
	for at := range rule.size(len(p.Items)) {
		i, weight := rule.entry(at)
		if p.Quantities != nil && p.Quantities[i] > 1 && !rule.Once {
			return true
		}
		lowest += min(weight, 0)
		highest += max(weight, 0)
		if lowest < lower || highest > upper {
			return true
		}
	}
	return lower > 0 || upper < 0
}

// IsCapacityIdle reports whether the capacity is no condition at all: it is unlimited, or nothing has a weight and that meets it.
func (p *Problem) IsCapacityIdle() bool {
	lower, upper := p.weightLimits()
	if lower == noMin && upper == noMax {
		return true
	}
	return lower <= 0 && upper >= 0 && !slices.ContainsFunc(p.Items, func(item Item) bool { return item.Weight != 0 })
}

// weightLimits returns what the goal asks of the total weight.
func (p *Problem) weightLimits() (lower, upper int64) {
	switch p.Goal {
	case Cover:
		return p.Capacity, noMax
	case Exact:
		return Range(p.Capacity, p.Tolerance)
	default:
		return noMin, p.Capacity
	}
}
