package pipe

import (
	"bytes"
	"cmp"
	"encoding/json"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/internal/memory"
)

// The text of a plain request is empty, or a search. Its problems follow; see plainread.go.
//
// The text of the reply is no JSON. It has for each problem, in order: its outcome in 16 bits; the
// scale of the values, and of the weights, in 8 each; the number of items chosen in 32; and the value,
// weight, bound, nanoseconds, subsets, nodes and states in 64 each. The data are the chosen items of
// all, in 32 bits each. After a cancellation both end before the first problem that was not begun.

// solvedSize is the bytes of a problem in the text of the reply.
const solvedSize = 64

// The outcomes of a plain problem.
const (
	outcomeOptimal = iota
	outcomeTimeLimit
	outcomeGap
	outcomeInterrupt
	// outcomeOther is for an error, no solution, or floats with many digits. A general request tells more.
	outcomeOther
)

// plainState is the memory that plain requests reuse.
type plainState struct {
	text, lastText []byte
	opts           knapsack.Options // of lastText
	optsErr        error
	items          []knapsack.Item // of all problems
	problems       []plainProblem
	reply          []byte
}

type plainProblem struct {
	capacity   int64
	start, end int // in items
	// A scale is 0 for integers, and for floats 1 more than their decimal places.
	valueScale, weightScale uint8
	isRefused               bool // its floats have too many digits
}

func (s *server) forgetMemory() {
	s.plain = plainState{}
	s.solver = knapsack.Solver{}
}

func (s *server) servePlain(h head) error {
	p := &s.plain
	if err := s.readPlain(h); err != nil {
		return err
	}
	if p.optsErr != nil {
		return s.fail(p.optsErr)
	}
	s.call.began = time.Now()
	p.reply = append(p.reply[:0], make([]byte, headSize)...)
	solved := 1
	if len(p.problems) == 1 {
		p.reply = s.appendSolved(p.reply, &s.solver, p.problems[0], p.opts)
	} else {
		solved = s.solveSideBySide()
	}
	s.call.end()
	head{kindSolved, uint32(solved * solvedSize), uint64(len(p.reply) - headSize - solved*solvedSize)}.put(p.reply)
	return s.write(p.reply)
}

// readPlain sets the options and the problems.
func (s *server) readPlain(h head) (err error) {
	p := &s.plain
	p.text, err = s.readBytes(p.text, uint64(h.textSize))
	if err != nil {
		return err
	}
	if !bytes.Equal(p.text, p.lastText) {
		p.lastText = bytes.Clone(p.text)
		p.opts, p.optsErr = parseSearch(p.text)
	}
	p.items = p.items[:0]
	p.problems = p.problems[:0]
	for range h.number {
		if err := s.readPlainProblem(); err != nil {
			return cutShort(err)
		}
	}
	return nil
}

func parseSearch(text []byte) (knapsack.Options, error) {
	var how search
	if len(text) > 0 {
		if err := json.Unmarshal(text, &how); err != nil {
			return knapsack.Options{}, wrongOption(err)
		}
	}
	return how.options()
}

// solveSideBySide adds the results of the problems to the reply, and returns how many there are.
// Workers take the problems in order, and share the threads and the memory.
func (s *server) solveSideBySide() int {
	p := &s.plain
	threads := cmp.Or(p.opts.Threads, runtime.GOMAXPROCS(0))
	workers := min(threads, len(p.problems), maxWorkers)
	if workers == 0 {
		return 0
	}
	opts := p.opts
	opts.Threads = threads / workers
	opts.MemoryLimit = max(cmp.Or(opts.MemoryLimit, memory.DefaultLimit())/int64(workers), 1)

	solved := make([][]byte, len(p.problems))
	var taken atomic.Int64
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			var solver knapsack.Solver
			for s.call.Err() == nil {
				index := int(taken.Add(1) - 1)
				if index >= len(solved) {
					return
				}
				solved[index] = s.appendSolved(nil, &solver, p.problems[index], opts)
			}
		})
	}
	group.Wait()
	solved = solved[:min(int(taken.Load()), len(solved))]
	for _, result := range solved {
		p.reply = append(p.reply, result[:solvedSize]...)
	}
	for _, result := range solved {
		p.reply = append(p.reply, result[solvedSize:]...)
	}
	return len(solved)
}

// maxWorkers caps the solvers, each of which holds memory, whatever is asked for.
const maxWorkers = 1024

// appendSolved solves a problem, and adds its text and its data to a reply.
func (s *server) appendSolved(reply []byte, solver *knapsack.Solver, p plainProblem, opts knapsack.Options) []byte {
	var res knapsack.Result
	if !p.isRefused {
		solved, err := solver.Solve(s.call, knapsack.Problem{Capacity: p.capacity, Items: s.plain.items[p.start:p.end]}, opts)
		if err == nil {
			res = solved
		}
	}
	words := [...]uint64{uint64(res.Value), uint64(res.Weight), uint64(res.Bound), uint64(res.Elapsed), res.Work.Subsets, res.Work.Nodes, res.Work.States}
	reply = slices.Grow(reply, solvedSize+4*len(res.Items))
	reply = little.AppendUint16(reply, outcomeOf(&res))
	reply = append(reply, p.valueScale, p.weightScale)
	reply = little.AppendUint32(reply, uint32(len(res.Items)))
	for _, word := range words {
		reply = little.AppendUint64(reply, word)
	}
	return appendIndices(reply, res.Items)
}

func appendIndices(data []byte, indices []int) []byte {
	start := len(data)
	data = slices.Grow(data, 4*len(indices))[:start+4*len(indices)]
	for i, index := range indices {
		little.PutUint32(data[start+4*i:], uint32(index))
	}
	return data
}

func outcomeOf(res *knapsack.Result) uint16 {
	switch {
	case res.Status == knapsack.Optimal:
		return outcomeOptimal
	case res.Status != knapsack.Feasible:
	case res.Stopped == knapsack.StopTimeLimit:
		return outcomeTimeLimit
	case res.Stopped == knapsack.StopGap:
		return outcomeGap
	case res.Stopped == knapsack.StopInterrupt:
		return outcomeInterrupt
	}
	return outcomeOther
}
