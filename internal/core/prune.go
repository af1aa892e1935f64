package core

import (
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/statelist"
)

// A pruner knows the least that the remaining flips can lose.
type pruner struct {
	room, cutoff, slack int64
	adds, removes       outlook
}

// prune drops the states of the first list that no remaining flips can turn
// into a solution worth looking for.
func (c *Core) prune() {
	p := pruner{c.room, c.cutoff, c.slack, c.flips.outlook(adds, c.next, c.slack), c.flips.outlook(removes, c.next, c.slack)}
	if c.first.IsLong() {
		c.first.Filter(p.keep)
	} else {
		c.first.States = c.first.States[:p.keep(c.first.States)]
	}
}

func (p pruner) keep(states []statelist.State) (kept int) {
	fitting := statelist.Fitting(states, p.room)
	// Where not even the lightest item fits, adding one means removing one too.
	roomy := statelist.Fitting(states[:fitting], p.room-p.adds.lightest)
	for i := range states[:fitting] {
		least := p.adds.leastLoss
		if i >= roomy {
			least += p.removes.leastLoss
		}
		s := states[i]
		states[kept] = s
		kept += p.adds.affords(p.cutoff+1-s.Value, p.slack+s.Reduced, least)
	}
	for _, s := range states[fitting:] {
		states[kept] = s
		kept += p.removes.affords(s.Weight-p.room, p.slack+s.Reduced, p.removes.leastLoss)
	}
	return kept
}

// affords returns 1 if the flips can supply a positive amount for a loss of at
// most spare, which must also cover least. Otherwise it returns 0.
func (o *outlook) affords(amount, spare, least int64) int {
	rate := instance.Mul(spare, o.rateAmount).Sub(instance.Mul(o.rateLoss, amount))
	return 1 + int(rate.Sign()|((spare-least)|(o.total-amount))>>63)
}
