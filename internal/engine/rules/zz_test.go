package rules

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/run"
)

func cpuNow() float64 {
	var u syscall.Rusage
	syscall.Getrusage(0, &u)
	return float64(u.Utime.Nano()+u.Stime.Nano()) / 1e9
}

func TestZ(t *testing.T) {
	lim, _ := time.ParseDuration(os.Getenv("L"))
	th, _ := strconv.Atoi(os.Getenv("J"))
	var tw, tc, tt, tv float64
	proven := 0
	for _, f := range strings.Fields(os.Getenv("F")) {
		b, err := os.ReadFile(f)
		if err != nil {
			t.Fatal(err)
		}
		tok := strings.Fields(string(b))
		nx := func() int64 { v, _ := strconv.ParseInt(tok[0], 10, 64); tok = tok[1:]; return v }
		n, m, want := nx(), nx(), nx()
		in := &instance.Ruled{}
		for range n {
			in.Values = append(in.Values, nx())
			in.Most = append(in.Most, 1)
		}
		for range m {
			k := nx()
			r := instance.Row{Min: nx(), Max: nx()}
			for range k {
				r.Items = append(r.Items, int32(nx()))
				r.Weights = append(r.Weights, nx())
			}
			_, hi := r.Range(in.Most)
			r.Max = min(r.Max, hi)
			in.Rows = append(in.Rows, r)
		}
		var r run.Run
		c, t0, n0 := cpuNow(), time.Now(), 0
		r.Begin(run.Limits{Context: context.Background(), Threads: max(th, 1), Time: lim}, t0)
		lo, hi := in.ValueRange()
		s := r.Root(instance.Set(nil).Emptied(in.Bits()), lo-1, hi)
		if os.Getenv("P") != "" {

			d, _ := strconv.Atoi(os.Getenv("P"))

			s.Offer(want-int64(d)-lo+1, func(instance.Set) {})

		}
		Engine{}.Search(in, nil, s)
		sn := r.Snapshot()
		w := float64(sn.Nodes) * workOfNode / 1e9
		tw += w
		tc += cpuNow() - c
		tt += time.Since(t0).Seconds()
		tv += float64(want - sn.Value)
		if sn.Value == sn.Bound {
			proven++
		}
		if os.Getenv("Q") == "" {
			fmt.Printf("%s v %d under %d gap %d work %.4f cpu %.4f nodes %d\n", f, sn.Value, want-sn.Value, sn.Bound-sn.Value, w, cpuNow()-c, 0-n0)
		}
	}
	fmt.Printf("[%s] proven %d under %.0f work %.3f cpu %.3f wall %.3f nodes %d\n", os.Getenv("T"), proven, tv, tw, tc, tt, 0)
}
