package pipe

import (
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/knapsack/knapsack"
	"github.com/knapsack/knapsack/gpu"
	"github.com/knapsack/knapsack/internal/answer"
)

// A search says how to solve.
type search struct {
	Algorithm   knapsack.Algorithm `json:"algorithm"`
	Device      string             `json:"device"`
	Threads     int                `json:"threads"`
	Split       int                `json:"split"`
	TimeLimit   *float64           `json:"time_limit"` // seconds
	MemoryLimit string             `json:"memory_limit"`
	Gap         float64            `json:"gap"`
	Best        *int               `json:"best"`
	Progress    bool               `json:"progress"`
}

// options returns valid options, as yet without the device and the progress.
func (how search) options() (knapsack.Options, error) {
	opts := knapsack.Options{Algorithm: how.Algorithm, Threads: how.Threads, Split: how.Split, Gap: how.Gap}
	if how.TimeLimit != nil {
		opts.TimeLimit = durationOf(*how.TimeLimit)
	}
	if how.MemoryLimit != "" {
		bytes, err := humanize.ParseBytes(how.MemoryLimit)
		if err != nil || bytes > math.MaxInt64 {
			return opts, fmt.Errorf("the memory limit %q is no number of bytes, nor a size such as 500MB or 2GiB", how.MemoryLimit)
		}
		opts.MemoryLimit = int64(bytes)
	}
	if how.Best != nil {
		opts.Best = *how.Best
		if opts.Best < 1 || opts.Best > knapsack.MaxBest {
			return opts, fmt.Errorf("best must be from 1 to %d", knapsack.MaxBest)
		}
	}
	if opts.Split != 0 && opts.Algorithm != knapsack.Hybrid {
		return opts, errors.New("split applies only to the algorithm hybrid")
	}
	return opts, opts.Validate()
}

// durationOf never returns 0, which would mean no limit to a caller who has no time left.
func durationOf(seconds float64) time.Duration {
	const longest = 1e9 // seconds, which is over thirty years
	if seconds < 0 {
		return -1
	}
	return max(time.Duration(min(seconds, longest)*float64(time.Second)), 1)
}

// A deviceError says why a device cannot be used.
type deviceError struct{ error }

// openSearch returns the options with their device, which stays open for later requests.
func (s *server) openSearch(how search) (knapsack.Options, error) {
	opts, err := how.options()
	if err != nil || how.Device == "" || how.Device == answer.CPU {
		return opts, err
	}
	if s.devices[how.Device] == nil {
		opened, err := gpu.Open(how.Device)
		if errors.Is(err, gpu.ErrName) {
			return opts, err
		}
		if err != nil {
			return opts, deviceError{err}
		}
		s.devices[how.Device] = opened
	}
	opts.Device = s.devices[how.Device]
	return opts, opts.Validate()
}

func (s *server) closeDevices() {
	for _, d := range s.devices {
		_ = d.Close() // its results are all in, and were checked
	}
	clear(s.devices)
}

// A deviceList is the reply to a request for the devices.
type deviceList struct {
	Devices []gpu.Info `json:"devices"`
	Fault   string     `json:"fault"` // of a driver, whose devices are then missing
}

func listDevices() deviceList {
	found, err := gpu.List()
	list := deviceList{Devices: append([]gpu.Info{}, found...)}
	if err != nil {
		list.Fault = err.Error()
	}
	return list
}
