package device_test

import (
	"encoding/binary"
	"testing"

	"pgregory.net/rapid"

	"github.com/knapsack/knapsack/internal/device"
	"github.com/knapsack/knapsack/internal/device/kernel"
	"github.com/knapsack/knapsack/internal/instance"
	"github.com/knapsack/knapsack/internal/oracle"
)

// A dead driver computes nothing. Its memory reads as one byte repeated.
type dead struct{ fill byte }

func (dead) Geometry(string) (int, int, error)        { return 4, 8, nil }
func (dead) Alloc(int) (device.Buffer, error)         { return 1, nil }
func (dead) Free(device.Buffer) error                 { return nil }
func (dead) Write(device.Buffer, []byte) error        { return nil }
func (dead) WriteConstants([]byte) error              { return nil }
func (dead) Launch(string, int, int, ...uint64) error { return nil }
func (dead) Close() error                             { return nil }

func (d dead) Read(data []byte, _ device.Buffer, _ int) error {
	for i := range data {
		data[i] = d.fill
	}
	return nil
}

func TestDeviceThatComputesNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in, run := oracle.Draw(t, 12), drawSearch(t)
		engine := device.New(dead{rapid.SampledFrom([]byte{0, 0xFF}).Draw(t, "fill")}, device.Tuning{})
		oracle.Try(in, instance.Limits{}, func(in instance.Instance, s instance.Search) { _ = run(engine, in, s) }).Proves(t, oracle.Optimum(in))
	})
}

// A liar says that its first subtree is finished, and then fails the host's check.
type liar struct {
	dead
	reads int
}

func (l *liar) Read(data []byte, from device.Buffer, offset int) error {
	switch l.reads++; l.reads {
	case 1: // no winner
		return dead{0xFF}.Read(data, from, offset)
	case 2:
		clear(data)
		data[4*kernel.CounterClaimed] = 1
	case 3:
		clear(data)
		binary.LittleEndian.PutUint64(data[8*kernel.RecordNext:], 1<<64-1)
	default:
		return dead{0x11}.Read(data, from, offset)
	}
	return nil
}

func TestBoundsOfADeviceCaughtOutAreWithdrawn(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		in := oracle.Draw(t, 12)
		driver := new(liar)
		trial := oracle.Try(in, instance.Limits{}, func(in instance.Instance, s instance.Search) {
			_ = hybrid(0)(device.New(driver, device.Tuning{}), in, s)
		})
		if driver.reads > 3 {
			trial.Proves(t, oracle.Optimum(in))
		}
	})
}
