package answer

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format/table"
)

// A Workload is input that has been read to its end, because a shard or a
// checkpoint has to know all of it before it starts.
type Workload struct {
	Shard       knapsack.Shard
	Fingerprint string  // of every problem, in order
	Instances   int     // how many could be read, whichever shard they belong to
	Unread      []error // why the others could not

	entries []entry // the shard's instances and the errors, in input order
}

// An entry is an instance, or the error in its place.
type entry struct {
	position int // among the instances that could be read
	in       *table.Instance
	err      error
}

// ownerOf deals instances out in turn. The turn shifts with each round, since
// benchmark sets repeat in difficulty with some period.
func ownerOf(position, shards int) int { return (position + position/shards) % shards }

// Load reads all the instances, and keeps those that the shard has to work on.
// The zero shard keeps all.
func Load(instances Instances, shard knapsack.Shard) *Workload {
	w := &Workload{Shard: shard}
	hash := sha256.New()
	for in, err := range instances {
		e := entry{position: w.Instances, in: in, err: err}
		if err == nil {
			fingerprintInto(hash, in)
			w.Instances++
		} else {
			w.Unread = append(w.Unread, err)
		}
		// If the first instance turns out to be the only one, every shard has a share of it.
		if e.position == 0 || !w.isForeign(e) {
			w.entries = append(w.entries, e)
		}
	}
	if w.Instances > 1 {
		w.entries = slices.DeleteFunc(w.entries, w.isForeign)
	}
	w.Fingerprint = hex.EncodeToString(hash.Sum(nil))
	return w
}

// Identify is like [Load] for a caller that will solve nothing, and keeps next to no instance in memory.
func Identify(instances Instances) *Workload {
	// Every shard finds the same fingerprint, and one of very many owns few instances.
	return Load(instances, knapsack.Shard{Count: math.MaxInt32})
}

// isForeign reports whether an entry is an instance that is dealt to another shard.
func (w *Workload) isForeign(e entry) bool {
	return e.err == nil && w.Shard.Count > 0 && ownerOf(e.position, w.Shard.Count) != w.Shard.Index
}

// fingerprintInto hashes what a problem asks, but not its names. Stored results
// and checkpoints hold the hash, so it may never change for these fields.
func fingerprintInto(hash io.Writer, in *table.Instance) {
	p := in.Problem
	out := bufio.NewWriter(hash)
	fmt.Fprintln(out, len(p.Items), p.Capacity, in.ValuePlaces, in.WeightPlaces,
		cmp.Or(p.Goal, knapsack.Max), p.Tolerance, sortedSet(p.Required), sortedSet(p.Excluded))
	for i, item := range p.Items {
		encoded := binary.AppendVarint(out.AvailableBuffer(), item.Value)
		encoded = binary.AppendVarint(encoded, item.Weight)
		encoded = binary.AppendVarint(encoded, p.Quantity(i))
		_, _ = out.Write(encoded) // writing to a hash never fails
	}
	if p.Minimise {
		fmt.Fprintln(out, "minimise")
	}
	for index, r := range p.Rules {
		fmt.Fprintln(out, "rule", r.Items == nil, r.Items, r.Weights, r.Once, in.FormatTotal(index, 1), limitText(r.Min), limitText(r.Max))
	}
	_ = out.Flush()
}

func limitText(limit *int64) string {
	if limit == nil {
		return "none"
	}
	return strconv.FormatInt(*limit, 10)
}

func sortedSet(indices []int) []int { return slices.Compact(slices.Sorted(slices.Values(indices))) }

func (w *Workload) all(yield func(*table.Instance, error) bool) {
	for _, e := range w.entries {
		if !yield(e.in, e.err) {
			return
		}
	}
}

// inputPosition is the position of a job's instance among those of all shards.
func (w *Workload) inputPosition(j *job) int { return w.entries[j.position].position }

// searchShard is the share of each instance's search: all of it, unless there is only one instance.
func (w *Workload) searchShard() knapsack.Shard {
	if w.Instances > 1 {
		return knapsack.Shard{}
	}
	return w.Shard
}

// shardRecord returns what merging needs to know of a solved job, or nil outside a shard.
func (w *Workload) shardRecord(j *job) *Shard {
	if w.Shard.Count == 0 {
		return nil
	}
	s := &Shard{
		Index:     w.Shard.Index,
		Count:     w.Shard.Count,
		Problem:   w.Fingerprint,
		Instances: w.Instances,
		Unread:    len(w.Unread),
		Position:  w.inputPosition(j),
		Finished:  Finished(j.result.Stopped),
	}
	bound := j.result.Bound
	if share := j.result.Share; share != nil {
		s.Deal = share.Deal
		bound = share.Bound
	}
	if HasSolution(j.result.Status) || !s.Finished {
		s.Bound = json.Number(j.in.FormatValue(bound))
	}
	return s
}
