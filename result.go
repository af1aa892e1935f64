package knapsack

import (
	"time"

	"github.com/knapsack/knapsack/internal/instance"
)

// A Status says what is known of a result.
type Status string

// The statuses.
const (
	// Optimal means that no solution is worth more, and that this is proven.
	Optimal Status = "optimal"
	// Feasible means that the solution fits but the search stopped early.
	Feasible Status = "feasible"
	// Infeasible means that no choice of items fits, which takes a negative capacity.
	Infeasible Status = "infeasible"
)

// A StopReason says why a search ended without proving its solution optimal.
type StopReason string

// The reasons to stop early.
const (
	// StopTimeLimit is for [Options.TimeLimit] and for the context's deadline.
	StopTimeLimit StopReason = "time-limit"
	// StopGap is for a solution within [Options.Gap] of the bound.
	StopGap StopReason = "gap"
	// StopInterrupt is for a cancelled context.
	StopInterrupt StopReason = "interrupt"
)

var stopReasons = [...]StopReason{
	instance.TimeLimit:  StopTimeLimit,
	instance.GapReached: StopGap,
	instance.Interrupt:  StopInterrupt,
}

// Work counts what a search did. With several threads it varies from run to run.
type Work struct {
	Subsets uint64 // evaluated by exhaustive search
	Nodes   uint64 // visited by branch and bound
	States  uint64 // handled by the dynamic programs of Auto
}

func workOf(s instance.Snapshot) Work {
	return Work{Subsets: s.Subsets, Nodes: s.Nodes, States: s.States}
}

// A Result is the best solution found and what is proven about it.
type Result struct {
	Status  Status
	Stopped StopReason // empty unless Status is Feasible

	Items  []int // indices into Problem.Items, rising
	Value  int64
	Weight int64
	Bound  int64 // no solution is worth more; equal to Value if Status is Optimal

	Algorithm Algorithm // as asked for
	Split     int       // the number of items that Hybrid enumerated
	// DeviceErr says why [Options.Device] failed, if it did. The search then
	// went on on the CPU, and the result is as sound as any.
	DeviceErr error

	Work    Work
	Elapsed time.Duration // the whole solve, the final check included
}
