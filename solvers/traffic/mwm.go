package traffic

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/cascade"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
)

// MWM is the multifractal wavelet model (Riedi and others 1999), which is never negative.
// The work in a top block, of 2^levels slots, is gamma distributed. Each block hands
// the shares (1+A)/2 and (1-A)/2 to its halves, down to single slots, where A has a
// symmetric beta law on [-1, 1] with one shape for each level.
//
// Top blocks are independent, and a path starts at a uniform place in one,
// which makes it stationary.
type MWM struct {
	timeSeries
	top dist.Dist // of the work per slot, over a top block
	// shapes[j] splits a block of 2^(j+1) slots.
	shapes []float64
}

// NewMWM returns the cascade whose blocks, of one slot of length dt and upwards,
// have the mean and the variance that [NewFBM] gives such an interval. Its top
// block outlasts any path, so it counts as long-range dependent for hurst > 1/2.
func NewMWM(mean, variance, hurst, dt float64) (MWM, error) {
	err := check.First(check.Positive("mean", mean), check.Positive("variance", variance), check.Open("hurst", hurst, 0, 1),
		checkSlotted(mean, dt))
	if err != nil {
		return MWM{}, err
	}
	// scv is the variance of a block over its squared mean. A split multiplies
	// 1+scv by 1 + E[A²], and E[A²] = 1/(2·shape+1).
	scv := func(level int) float64 { return variance / mean / mean * math.Pow(math.Ldexp(dt, level), 2*hurst-2) }
	shapes := make([]float64, sequence.MaxLevels)
	for j := range shapes {
		shapes[j] = ((1+scv(j+1))/(scv(j+1)*math.Expm1((2-2*hurst)*math.Ln2)) - 1) / 2
		if !(shapes[j] > 0 && shapes[j] <= math.MaxFloat64) {
			return MWM{}, fmt.Errorf("variance is %g, which no cascade of positive slots reaches with this mean, hurst and dt", variance)
		}
	}
	call := describeSlotted("mwm", dt, Param{"mean", mean}, Param{"variance", variance}, Param{"hurst", hurst})
	return buildMWM(call, mean, shapes, scv(sequence.MaxLevels), hurst, dt)
}

// NewMWMShapes returns the cascade with the given beta shapes, from the split
// of two slots upwards. Every top block brings the mean work.
func NewMWMShapes(mean float64, shapes []float64, dt float64) (MWM, error) {
	err := check.First(check.Positive("mean", mean), checkSlotted(mean, dt),
		check.Closed("the length of shapes", float64(len(shapes)), 1, sequence.MaxLevels), check.Each("shapes", shapes, check.Positive))
	if err != nil {
		return MWM{}, err
	}
	shapes = slices.Clone(shapes)
	return buildMWM(describeSlotted("mwm", dt, Param{"mean", mean}, Param{"shapes", shapes}), mean, shapes, 0, 0, dt)
}

func buildMWM(call description, mean float64, shapes []float64, topSCV, hurst, dt float64) (MWM, error) {
	var (
		top dist.Dist
		err error
	)
	if topSCV > 0 {
		top, err = dist.NewGamma(1/topSCV, mean*dt*topSCV)
	} else {
		top, err = dist.NewDeterministic(mean * dt)
	}
	square := mean * dt * mean * dt
	law := sequence.Haar{Top: square * topSCV, Energies: make([]float64, len(shapes))}
	square += law.Top
	for j, shape := range slices.Backward(shapes) {
		law.Energies[j] = square / (2*shape + 1)
		square += law.Energies[j]
	}
	if err != nil || !(square > 0 && square <= math.MaxFloat64) {
		return MWM{}, fmt.Errorf("mean is %g, which puts the variance of a slot beyond the range of a float", mean)
	}
	return MWM{timeSeries{call, law, mean, dt, hurst}, top, shapes}, nil
}

func (s MWM) spectrum(ctx context.Context, f float64) (float64, error) {
	if f == 0 && s.exponent > 0.5 {
		return math.Inf(1), nil
	}
	return s.timeSeries.spectrum(ctx, f)
}

// Sampler prepares paths that stream.
func (s MWM) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(s.slot, n, dt, func(_ context.Context, r *rng.Stream) Path { return cascade.Beta(s.top, s.shapes, r) })
}
