package pipe

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/internal/memory"
)

// The text of a plain request is empty, or a search. Each of its problems is the number
// of items, the capacity, the values and the weights, in 64 bits each.
//
// The reply has for each problem, in order, its outcome and the number of items chosen in
// 32 bits each; the value, weight, bound, nanoseconds, subsets, nodes and states in 64; and the
// items in 32. After a cancellation it ends before the first problem that was not begun.

// The outcomes of a plain problem.
const (
	outcomeOptimal = iota
	outcomeTimeLimit
	outcomeGap
	outcomeInterrupt
	// outcomeOther is for an error or no solution. A general request tells more.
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
	if len(p.problems) == 1 {
		res, err := s.solver.Solve(s.call, p.problem(0), p.opts)
		p.reply = appendSolved(p.reply, &res, err)
	} else {
		s.solveSideBySide()
	}
	s.call.end()
	head{kind: kindSolved, number: uint64(len(p.reply) - headSize)}.put(p.reply)
	return s.write(p.reply)
}

func (p *plainState) problem(index int) knapsack.Problem {
	at := p.problems[index]
	return knapsack.Problem{Capacity: at.capacity, Items: p.items[at.start:at.end]}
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

// readPlainProblem adds a problem. Its amounts go from the input's buffer straight into the items.
func (s *server) readPlainProblem() error {
	p := &s.plain
	raw, err := s.takeWords(2, 2)
	if err != nil {
		return err
	}
	count, capacity := little.Uint64(raw), int64(little.Uint64(raw[8:]))
	if count > knapsack.MaxItems {
		return errors.New("it has too many items")
	}
	start, end := len(p.items), len(p.items)+int(count)
	p.items = slices.Grow(p.items, int(count))[:end]
	p.problems = append(p.problems, plainProblem{capacity, start, end})
	for left := p.items[start:]; len(left) > 0; left = left[len(raw)/8:] {
		raw, err = s.takeWords(1, len(left))
		if err != nil {
			return err
		}
		for i := range len(raw) / 8 {
			left[i].Value = int64(little.Uint64(raw[8*i:]))
		}
	}
	for left := p.items[start:]; len(left) > 0; left = left[len(raw)/8:] {
		raw, err = s.takeWords(1, len(left))
		if err != nil {
			return err
		}
		for i := range len(raw) / 8 {
			left[i].Weight = int64(little.Uint64(raw[8*i:]))
		}
	}
	return nil
}

// takeWords returns from least to most words of 64 bits, which are valid until the next read.
func (s *server) takeWords(least, most int) ([]byte, error) {
	if _, err := s.in.Peek(8 * least); err != nil {
		return nil, err
	}
	raw, _ := s.in.Peek(8 * min(most, s.in.Buffered()/8)) // they are in the buffer
	_, err := s.in.Discard(len(raw))
	return raw, err
}

// solveSideBySide adds the results of all problems to the reply. Workers take the problems
// in order, and share the threads and the memory.
func (s *server) solveSideBySide() {
	p := &s.plain
	threads := cmp.Or(p.opts.Threads, runtime.GOMAXPROCS(0))
	workers := min(threads, len(p.problems), maxWorkers)
	if workers == 0 {
		return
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
				res, err := solver.Solve(s.call, p.problem(index), opts)
				solved[index] = appendSolved(nil, &res, err)
			}
		})
	}
	group.Wait()
	for _, result := range solved {
		p.reply = append(p.reply, result...)
	}
}

// maxWorkers caps the solvers, each of which holds memory, whatever is asked for.
const maxWorkers = 1024

func appendSolved(reply []byte, res *knapsack.Result, err error) []byte {
	words := [...]uint64{uint64(res.Value), uint64(res.Weight), uint64(res.Bound), uint64(res.Elapsed), res.Work.Subsets, res.Work.Nodes, res.Work.States}
	reply = slices.Grow(reply, 8+8*len(words)+4*len(res.Items))
	reply = little.AppendUint32(reply, outcomeOf(res, err))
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

func outcomeOf(res *knapsack.Result, err error) uint32 {
	switch {
	case err != nil:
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
