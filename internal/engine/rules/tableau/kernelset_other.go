//go:build !amd64 || purego

package tableau

func vectorKernels() []kernelSet { return nil }
