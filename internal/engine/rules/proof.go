package rules

import (
	"slices"

	"github.com/knapsack/knapsack/internal/engine/rules/search"
)

// A proof is the rounds that lower the bound.
type proof struct {
	sv    *solver
	share []search.Part // what is to be searched
	aim   aim
	work  int64

	isInRound bool
	target    int64
	queue     []search.Part // the last is the next
	lanes     []*lane
	roundWork int64
}

func newProof(sv *solver) proof { return proof{sv: sv, share: []search.Part{{}}} }

// turn advances every lane once.
func (p *proof) turn() {
	sv := p.sv
	if !p.isInRound {
		p.begin(sv.roundUp(p.aim.next(sv)), p.share)
	}
	busy := p.fillLanes()
	target, work := max(p.target, sv.lowestTarget()), turnWork(p.work, len(busy))
	inParallel(len(busy), sv.s.Threads(), func(i int) {
		busy[i].target = target
		if !sv.whole.Stopped() {
			busy[i].advance(work)
		}
	})
	for _, l := range busy {
		done := sv.gather(l)
		p.work += done
		p.roundWork += done
	}
	if len(p.queue) == 0 && !slices.ContainsFunc(busy, func(l *lane) bool { return l.isBusy }) {
		p.isInRound = false
		p.aim.record(sv.root.bound, p.target, p.roundWork)
		sv.prove(p.target - 1)
	}
}

func (p *proof) begin(target int64, parts []search.Part) {
	p.isInRound = true
	p.target = target
	p.roundWork = 0
	p.queue = slices.Clone(parts)
	slices.Reverse(p.queue)
}

// fillLanes gives each idle lane a part, from the queue or else from another lane. It returns the busy lanes.
func (p *proof) fillLanes() (busy []*lane) {
	wanted := p.sv.lanesFor(p.roundWork + p.work/4)
	for len(p.lanes) < wanted {
		p.lanes = append(p.lanes, &lane{sv: p.sv})
	}
	var idle []*lane
	for _, l := range p.lanes {
		if l.isBusy {
			busy = append(busy, l)
		} else {
			idle = append(idle, l)
		}
	}
	idle = idle[:max(wanted-len(busy), 0)]
	p.splitUntil(len(idle), busy)
	for _, l := range idle[:min(len(idle), len(p.queue))] {
		l.take(p.queue[len(p.queue)-1])
		p.queue = p.queue[:len(p.queue)-1]
		busy = append(busy, l)
	}
	return busy
}

// splitUntil has busy lanes give parts away until the queue has so many. The lanes whose
// parts have the fewest limits give first, since they are likely to have the most left.
func (p *proof) splitUntil(count int, busy []*lane) {
	if len(p.queue) >= count {
		return
	}
	givers := slices.Clone(busy)
	for len(p.queue) < count && len(givers) > 0 {
		first := 0
		for i, l := range givers {
			if l.depth < givers[first].depth {
				first = i
			}
		}
		part, ok := givers[first].split()
		if ok {
			givers[first].depth = len(part.Limits)
			p.queue = append(p.queue, part)
		} else {
			givers = slices.Delete(givers, first, first+1)
		}
	}
}

// open returns what the round has left to search.
func (p *proof) open() []search.Part {
	var parts []search.Part
	for _, l := range p.lanes {
		parts = append(parts, l.open()...)
	}
	for _, part := range slices.Backward(p.queue) {
		parts = append(parts, part)
	}
	return parts
}
