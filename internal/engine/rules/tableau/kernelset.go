package tableau

// A kernelSet is one version of each kernel.
type kernelSet struct {
	name     string
	pivot    func(tiles, values, factors []float64, row, column int, inverse, step float64)
	entering func(tiles []float64, height, row int, sign, noise, least float64, mask uint64) float64
	leaving  func(values, lows, highs []float64, mask uint64) float64
	slopes   func(out [][2]float64, rows []int32, tiles, scratch []float64, height int, least float64)
	reduce   func(out, tiles, lows, highs, prices []float64, rows []int32, height int) float64
	costly   func(tiles []float64, height int, limit float64) uint64
}

// kernelSets lists those that this processor can run, slowest first.
var kernelSets = append([]kernelSet{{"go", pivotGo, enteringGo, leavingGo, slopesGo, reduceGo, costlyGo}}, vectorKernels()...)

var kernels = kernelSets[len(kernelSets)-1]
