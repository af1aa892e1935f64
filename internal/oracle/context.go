package oracle

import (
	"context"
	"flag"
	"os"
	"sync/atomic"
	"testing"
)

// Countdown returns a context that reads as cancelled from the given poll
// on, which stops a search at a repeatable moment.
func Countdown(polls int) context.Context {
	c := &countdown{Context: context.Background()}
	c.left.Store(int64(polls))
	return c
}

type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

// Main runs a package's tests with a fixed seed and the given number of cases
// for each property. The flags -rapid.seed and -rapid.checks override both.
func Main(m *testing.M, checks string) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": checks, "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}
