package series

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/sample"
)

// Slow changes are sought in at most slowBlocks block means. Those are nearly
// Gaussian whatever the traffic, and are few enough for exact likelihoods.
const slowBlocks = 128

// A change counts if it raises twice the log likelihood by this much. Each bar
// was set by simulation to be passed by about 0.3% of stationary series.
const (
	trendBar = 11
	stepBar  = 19.5
	waveBar  = 22
)

// slowChanges are the changes found in block means, measured in blocks.
type slowChanges struct {
	trend       bool
	slope, jump float64
	step        int     // the first block after a shift, or 0
	frequency   float64 // cycles per block, or 0
}

// findSlow adds to a constant mean, one at a time, whichever of a line, a step
// and a wave raises the likelihood most, as long as that clears its bar. A
// variance below floor counts as none.
func findSlow(y []float64, floor float64) slowChanges {
	var found slowChanges
	m := len(y)
	if sample.Variance(y) <= floor {
		return found
	}
	y = slices.Clone(y)
	floats.AddConst(-sample.Mean(y), y)
	noise := newNoiseFits(y)
	line := shape(m, func(t float64) float64 { return t })
	terms := [][]float64{shape(m, func(float64) float64 { return 1 })}
	var lineAt, stepAt int
	for {
		coefficients, rest := leastSquares(terms, y)
		if found.trend {
			found.slope = coefficients[lineAt]
		}
		if found.step > 0 {
			found.jump = coefficients[stepAt]
		}
		if sample.Variance(rest) <= floor {
			return found
		}
		var byLine, byStep, byWave, frequency float64
		var step int
		if !found.trend {
			byLine = noise.gain(line) - trendBar
		}
		if found.step == 0 {
			step, byStep = noise.bestStep()
			byStep -= stepBar
		}
		if found.frequency == 0 {
			frequency = strongestWave(rest)
			byWave = noise.gain(wave(m, frequency)...) - waveBar
		}
		var added [][]float64
		best := max(byLine, byStep, byWave)
		switch {
		case !(best > 0):
			return found
		case best == byLine:
			found.trend, lineAt = true, len(terms)
			added = [][]float64{line}
		case best == byStep:
			found.step, stepAt = step, len(terms)
			added = stepShapes(m, step)
		default:
			found.frequency = frequency
			// Harmonics keep the edges of a cycle from passing for shifts.
			for f := frequency; f < 0.45 && len(added) < 16; f += frequency {
				added = append(added, wave(m, f)...)
			}
		}
		terms = append(terms, added...)
		noise.include(added...)
	}
}

// shape returns f at the times 0 to m-1.
func shape(m int, f func(t float64) float64) []float64 {
	x := make([]float64, m)
	for t := range x {
		x[t] = f(float64(t))
	}
	return x
}

// stepShapes returns a step up at block k, and the blocks on either side of it,
// one of which is partly at each level.
func stepShapes(m, k int) [][]float64 {
	step, before, after := make([]float64, m), make([]float64, m), make([]float64, m)
	floats.AddConst(1, step[k:])
	before[k-1], after[k] = 1, 1
	return [][]float64{step, before, after}
}

func wave(m int, frequency float64) [][]float64 {
	w := 2 * math.Pi * frequency
	return [][]float64{
		shape(m, func(t float64) float64 { return math.Cos(w * t) }),
		shape(m, func(t float64) float64 { return math.Sin(w * t) }),
	}
}

// strongestWave returns the frequency of the sine wave that fits y best, among
// those with at least two cycles that are too slow for [spectralPeak].
func strongestWave(y []float64) float64 {
	m := float64(len(y))
	best, most := 2/m, 0.0
	for cycles := 2.0; cycles <= slowCycles+1; cycles += 1.0 / 16 {
		share := waveShare(y, cycles/m)
		if share > most {
			best, most = cycles/m, share
		}
	}
	return best
}

// leastSquares returns the coefficients of terms that fit y best, and the rest of y.
func leastSquares(terms [][]float64, y []float64) (coefficients, rest []float64) {
	a := mat.NewDense(len(y), len(terms), nil)
	for j, term := range terms {
		a.SetCol(j, term)
	}
	coefficients, rest = make([]float64, len(terms)), slices.Clone(y)
	// The only error tells of near dependence, where any solution serves.
	_ = mat.NewVecDense(len(terms), coefficients).SolveVec(a, mat.NewVecDense(len(y), y))
	for j, term := range terms {
		floats.AddScaled(rest, -coefficients[j], term)
	}
	return coefficients, rest
}
