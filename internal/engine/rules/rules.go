// Package rules solves instances with rules.
package rules

import (
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/run"
)

// Engine is a [run.Engine].
type Engine struct{}

// Search tries all counts.
func (Engine) Search(in *instance.Ruled, _ *run.Frontier, s run.Search) (run.Report, error) {
	lowest, _ := in.ValueRange()
	counts := make([]int64, len(in.Values))
	for step := 0; !s.StoppedAt(step); step++ {
		value, isSolution := in.Check(counts)
		if isSolution && value-lowest+1 > s.Best() {
			s.Offer(value-lowest+1, func(chosen instance.Set) { in.Encode(counts, chosen) })
		}
		i := 0
		for ; i < len(counts) && counts[i] == in.Most[i]; i++ {
			counts[i] = 0
		}
		if i == len(counts) {
			s.Prove(s.Cutoff())
			break
		}
		counts[i]++
	}
	return run.Report{}, nil
}

// Share leaves the search undivided.
func (e Engine) Share(in *instance.Ruled, _ run.Shard, s run.Search) (*run.Share, error) {
	_, err := e.Search(in, nil, s)
	return nil, err
}
