package gpu

import (
	"errors"
	"strings"
	"testing"

	"github.com/knapsack/knapsack/internal/device"
)

type listed []device.Description

func (l listed) Devices() ([]device.Description, error) { return l, nil }
func (listed) Open(int, string) (device.Driver, error)  { return nil, errors.ErrUnsupported }

func machine(cuda, opencl listed) []backend {
	return []backend{
		{name: "cuda", load: func() (library, error) { return cuda, nil }, install: "install CUDA"},
		{name: "opencl", load: func() (library, error) { return opencl, nil }, install: "install OpenCL"},
	}
}

func TestChoose(t *testing.T) {
	processor := device.Description{Units: 64, MHz: 4000}
	integrated := device.Description{GPU: true, Integrated: true, Units: 96, MHz: 1300}
	small := device.Description{GPU: true, Units: 10, MHz: 1500}
	large := device.Description{GPU: true, Units: 15, MHz: 1500}
	for _, c := range []struct {
		backends   []backend
		name, want string
	}{
		{machine(listed{small, large}, listed{large}), "gpu", "cuda:1"},
		{machine(listed{small, large}, nil), "cuda:0", "cuda:0"},
		{machine(nil, listed{processor, integrated, small}), "gpu", "opencl:2"},
		{machine(listed{large}, listed{processor, integrated}), "opencl", "opencl:1"},
		{machine(nil, listed{processor}), "opencl", "opencl:0"},
		{machine(nil, listed{processor}), "gpu", "is not a GPU"},
		{machine(nil, listed{large}), "cuda", "install CUDA"},
		{machine(nil, listed{large}), "opencl:1", "there is opencl:0"},
		{machine(nil, nil), "gpu:0", "unknown device"},
		{machine(nil, nil), "cuda:-1", "unknown device"},
		{machine(nil, nil), "metal", "unknown device"},
	} {
		chosen, err := choose(c.name, c.backends)
		got := chosen.info().ID
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, c.want) || (err == nil) != (got == c.want) {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
