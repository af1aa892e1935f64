//go:build !purego

package tableau

import "golang.org/x/sys/cpu"

func vectorKernels() (sets []kernelSet) {
	if cpu.X86.HasAVX2 {
		sets = append(sets, kernelSet{"avx2", pivotAVX2, enteringAVX2, leavingAVX2, slopesAVX2, reduceAVX2, costlyAVX2})
	}
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ && cpu.X86.HasAVX512VL {
		sets = append(sets, kernelSet{"avx512", pivotAVX512, enteringAVX512, leavingAVX512, slopesAVX512, reduceAVX512, costlyAVX512})
	}
	return sets
}
