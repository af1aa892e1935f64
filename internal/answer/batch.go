package answer

import (
	"context"
	"time"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format/table"
)

// backlog is how many results may wait behind a slow instance, to be printed
// in order, before the other cores pause. backlogItems bounds their memory.
const (
	backlog      = 1024
	backlogItems = 1 << 22
	// itemsPerChoice is about how many items take the memory of one of several best choices.
	itemsPerChoice = 8
)

// inputPatience is how long an instance waits to learn whether others follow
// to share the cores with. A program may be waiting for its answer.
const inputPatience = 20 * time.Millisecond

// A job is an instance on its way from a file to the output.
type job struct {
	position int
	in       *table.Instance // nil if it could not be read
	result   knapsack.Result
	second   *SecondMatch
	err      error
	done     bool
}

func (j *job) items() int {
	if j.in == nil {
		return 0
	}
	return len(j.in.Problem.Items)
}

// A batch solves instances across cores and reports them in input order.
type batch struct {
	threads int
	choices int // asked of each instance
	solve   func(j *job, threads int)
	report  func(*job) error

	pending []*job // read but not reported, in order
	items   int    // of pending
	waiting []*job // read but not started
	free    int    // threads
	solved  chan solvedJob
}

type solvedJob struct {
	*job
	threads int
}

// run reports whether it got to the end of the input, which it does not if ctx
// is cancelled: running solves are then reported, and no others are started.
func (b *batch) run(ctx context.Context, instances Instances) (complete bool, err error) {
	b.free = b.threads
	b.solved = make(chan solvedJob, b.threads)
	input := readAhead(ctx, instances) // nil once no more is to be read
	cancelled := ctx.Done()
	complete = true
	for input != nil || len(b.pending) > 0 {
		accepting := input
		if len(b.waiting) >= b.threads || b.full() {
			accepting = nil
		}
		var idle <-chan time.Time
		if accepting != nil && b.free > 0 && len(b.waiting) > 0 {
			idle = time.After(inputPatience)
		}
		inputPaused := false
		select {
		case <-idle:
			inputPaused = true
		case j, ok := <-accepting:
			if !ok {
				input = nil
				break
			}
			b.accept(j)
		case j := <-b.solved:
			j.done = true
			b.free += j.threads
		case <-cancelled:
			complete = input == nil && len(b.waiting) == 0
			b.dropWaiting()
			input = nil
			cancelled = nil
		}
		b.start(input == nil || inputPaused)
		if err := b.flush(); err != nil {
			return false, err
		}
	}
	return complete, nil
}

// readAhead reads in a goroutine, so that a blocked read cannot delay Ctrl-C.
// The channel is closed only at the true end of the input.
func readAhead(ctx context.Context, instances Instances) <-chan *job {
	jobs := make(chan *job)
	go func() {
		position := 0
		for in, err := range instances {
			select {
			case jobs <- &job{position: position, in: in, err: err, done: err != nil}:
				position++
			case <-ctx.Done():
				return
			}
		}
		close(jobs)
	}()
	return jobs
}

// full reports whether so much waits to be reported that no more may be read.
func (b *batch) full() bool {
	held := int64(b.items) + int64(len(b.pending))*int64(b.choices)*itemsPerChoice
	return len(b.pending) >= backlog || held >= backlogItems && len(b.pending) > b.threads
}

func (b *batch) accept(j *job) {
	b.pending = append(b.pending, j)
	b.items += j.items()
	if !j.done {
		b.waiting = append(b.waiting, j)
	}
}

// dropWaiting forgets the first job that has not started, and all after it.
func (b *batch) dropWaiting() {
	if len(b.waiting) > 0 {
		b.pending = b.pending[:b.waiting[0].position-b.pending[0].position]
		b.waiting = nil
	}
}

// start gives each instance a thread while there are instances for all free
// threads. The last few share what is free, so a lone instance gets every one.
func (b *batch) start(noneFollow bool) {
	for b.free > 0 && len(b.waiting) > 0 && (len(b.waiting) >= b.free || noneFollow || b.full()) {
		j := b.waiting[0]
		threads := max(1, b.free/len(b.waiting))
		b.waiting = b.waiting[1:]
		b.free -= threads
		go func() {
			b.solve(j, threads)
			b.solved <- solvedJob{j, threads}
		}()
	}
}

// flush reports the jobs that are done and have no unfinished one before them.
func (b *batch) flush() error {
	for len(b.pending) > 0 && b.pending[0].done {
		j := b.pending[0]
		b.pending[0] = nil
		b.pending = b.pending[1:]
		b.items -= j.items()
		if err := b.report(j); err != nil {
			return err
		}
	}
	return nil
}
