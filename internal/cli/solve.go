package cli

import (
	"cmp"
	"context"
	"io"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/spf13/cobra"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/format"
	"github.com/knapsack/knapsack/internal/memory"
)

// A solveRun is one invocation of "knapsack solve".
type solveRun struct {
	*app
	input inputFlags
	searchFlags
	asJSON     bool
	output     resultFile
	shard      shardFlag
	checkpoint checkpointFile
	work       *workload // only with a shard or a checkpoint

	tally
	threads  int
	reported atomic.Int64 // jobs so far, which is the position of the next
	printed  int
	printErr error
}

func (a *app) solveCommand() *cobra.Command {
	r := &solveRun{app: a}
	cmd := &cobra.Command{
		Use:   "solve [FILE...]",
		Short: "Find the best choice of items and prove it",
		Long: `Solve every instance in the files, or on standard input if there is no file or it is "-".

The format is detected from the content. A CSV file or a workbook needs a column
of values, one of weights, and --capacity. Benchmark files hold their own capacity;
the simplest is a line "n capacity" and then n lines "value weight". Many instances
are solved across cores and printed in order. Ctrl-C prints the best solution so far.`,
		Example: `  knapsack solve examples/projects.csv --capacity 250000 --output chosen.xlsx
  knapsack solve examples/trip.json --json
  knapsack generate finkelstein --items 31 | knapsack solve --algorithm exhaustive
  knapsack solve examples/trip.json --device gpu
  knapsack solve --time-limit 30s --gap 0.1% instances/*`,
		RunE: r.run,
	}
	r.input.register(cmd)
	r.register(cmd)
	flags := cmd.Flags()
	flags.Var(&r.shard, "shard", "do only share I, from 0, of N; auto reads a Slurm job array's. Combine the results with merge")
	flags.StringVar(&r.checkpoint.path, "checkpoint", "", "save the work to `FILE` as it goes, and resume from it if it exists")
	r.checkpoint.interval = 30 * time.Second
	flags.Var((*durationFlag)(&r.checkpoint.interval), "checkpoint-interval", "the most work that a crash may lose")
	flags.BoolVar(&r.asJSON, "json", false, "print one JSON object a line, one line an instance")
	flags.StringVarP(&r.output.path, "output", "o", "", "also write to `FILE`: the results as .json, or the table with a column \"selected\" as .csv or .xlsx")
	return cmd
}

func (r *solveRun) validate(paths []string) error {
	if err := cmp.Or(r.searchFlags.validate(), r.input.validate()); err != nil {
		return err
	}
	if r.shard.Count > 0 && r.output.path != "" && extension(r.output.path) != format.JSON {
		return usagef("a shard's --output must be .json, which merge reads")
	}
	return r.output.prepare(paths)
}

func (r *solveRun) run(cmd *cobra.Command, paths []string) error {
	if err := r.validate(paths); err != nil {
		return err
	}
	instances := r.input.instances(r.app, paths)
	if r.shard.Count > 0 || r.checkpoint.path != "" {
		r.work = loadWorkload(instances, knapsack.Shard(r.shard))
		instances = r.work.all
		if err := r.checkpoint.open(r.work, paths, r.output.path, r.console); err != nil {
			return err
		}
	}
	closeDevice, err := r.device.open(r.app, &r.opts)
	if err != nil {
		return err
	}
	defer closeDevice()
	ctx, stop := interruptible(cmd)
	defer stop()
	r.threads = min(cmp.Or(r.opts.Threads, runtime.GOMAXPROCS(0)), backlog)
	b := batch{
		threads: r.threads,
		solve:   func(j *job, threads int) { r.solve(ctx, j, threads) },
		report:  r.report,
	}
	if r.opts.Device != nil {
		b.threads = 1 // a device takes one instance at a time
	}
	complete, err := b.run(ctx, instances)
	saveErr := r.checkpoint.close()
	if err != nil {
		return err
	}
	if !complete {
		r.stopped = true
		r.notef("interrupted; the rest of the input was not solved")
	}
	return cmp.Or(r.output.write(r.shard.Count > 0 && !r.failed), saveErr, r.printErr, r.err())
}

func (r *solveRun) solve(ctx context.Context, j *job, threads int) {
	opts := r.opts
	if opts.Device == nil {
		// Instances that run side by side share the memory as they do the threads.
		opts.Threads = threads
		if threads < r.threads {
			opts.MemoryLimit = max(cmp.Or(opts.MemoryLimit, memory.DefaultLimit())/int64(r.threads)*int64(threads), 1)
		}
	}
	if r.work != nil {
		opts.Shard, opts.Checkpoint = r.work.treeShard(), r.checkpoint.of(r.work.jobs[j.position].position)
	}
	if r.errIsTerminal {
		opts.Progress = func(p knapsack.Progress) {
			if int64(j.position) == r.reported.Load() {
				r.status(progressLine(j.in.Instance, p))
			}
		}
	}
	if j.result, j.err = knapsack.Solve(ctx, j.in.Problem, opts); j.err != nil {
		j.err = explain(j.in.Instance, j.err)
	}
}

func (r *solveRun) report(j *job) error {
	defer r.reported.Add(1)
	if j.err != nil {
		r.failed = true
		r.notef("%v", j.err)
		return nil
	}
	rec := newRecord(j.in.Instance, j.result, r.opts.Device)
	if r.work != nil {
		rec.Shard = r.work.describe(j)
	}
	r.noteAll(j.in.Name, rec.Notes)
	r.stopped = r.stopped || !finished(j.result)
	r.printed++
	if r.output.path == "" {
		return r.print(j, rec)
	}
	// The file is still wanted if standard output has gone.
	if r.printErr == nil {
		r.printErr = r.print(j, rec)
	}
	return r.output.add(j, rec)
}

func (r *solveRun) print(j *job, rec record) error {
	if r.asJSON {
		return writeRecord(r.console, rec)
	}
	text := answer(j.in.Instance, j.result, r.look())
	if r.printed > 1 {
		text = "\n" + text
	}
	_, err := io.WriteString(r.console, text)
	return err
}

// finished reports whether a search did all that was asked of it.
func finished(res knapsack.Result) bool {
	return res.Stopped == "" || res.Stopped == knapsack.StopGap || res.Stopped == knapsack.StopShard
}
