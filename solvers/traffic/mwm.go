package traffic

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
)

// MWM is the multifractal wavelet model, a cascade that is never negative. The
// work in a top block, of 2^levels slots, is gamma distributed. Each block hands the
// shares (1+A)/2 and (1-A)/2 to its halves, down to single slots, where A has a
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

// maxLevels keeps the count of slots exact in a float.
const maxLevels = 52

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
	shapes := make([]float64, maxLevels)
	for j := range shapes {
		shapes[j] = ((1+scv(j+1))/(scv(j+1)*math.Expm1((2-2*hurst)*math.Ln2)) - 1) / 2
		if !(shapes[j] > 0 && shapes[j] <= math.MaxFloat64) {
			return MWM{}, fmt.Errorf("variance is %g, which no cascade of positive slots reaches with this mean, hurst and dt", variance)
		}
	}
	call := describeSlotted("mwm", dt, Param{"mean", mean}, Param{"variance", variance}, Param{"hurst", hurst})
	return buildMWM(call, mean, shapes, scv(maxLevels), hurst, dt)
}

// NewMWMShapes returns the cascade with the given beta shapes, from the split
// of two slots upwards. Every top block brings the mean work.
func NewMWMShapes(mean float64, shapes []float64, dt float64) (MWM, error) {
	err := check.First(check.Positive("mean", mean), checkSlotted(mean, dt),
		check.Closed("the length of shapes", float64(len(shapes)), 1, maxLevels), check.Each("shapes", shapes, check.Positive))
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
	law := haarLaw{top: square * topSCV, energies: make([]float64, len(shapes))}
	square += law.top
	for j, shape := range slices.Backward(shapes) {
		law.energies[j] = square / (2*shape + 1)
		square += law.energies[j]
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

// Sampler prepares paths that stream: they keep one branch of the cascade, and
// draw one split for each slot, on average.
func (s MWM) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(s.slot, n, dt, func(_ context.Context, r *rng.Stream) Path {
		levels := len(s.shapes)
		// second[j] is the work per slot in the second half of the open block of 2^(j+1) slots.
		second, place := make([]float64, levels), r.Uint64()>>(64-levels)
		// descend splits a block of 2^level slots down to the slot at place.
		descend := func(x float64, level int) float64 {
			for j := level - 1; j >= 0; j-- {
				a := symmetricBeta(s.shapes[j], r)
				x, second[j] = x*(1+a), x*(1-a) // by symmetry, x may stand for either half
			}
			return x
		}
		next := descend(s.top.Rand(r), levels)
		return fillFunc(func(work []float64) {
			for i := range work {
				work[i] = next
				place++
				if level := bits.TrailingZeros64(place); level < levels {
					next = descend(second[level], level)
				} else {
					next = descend(s.top.Rand(r), levels)
				}
			}
		})
	})
}

// symmetricBeta draws from the density (1-a²)^(shape-1) on [-1, 1].
func symmetricBeta(shape float64, r *rng.Stream) float64 {
	if shape > 0.5 {
		// One coordinate of a point in the disc whose density is (1-ρ²)^(shape-3/2).
		return math.Sqrt(-math.Expm1(-r.Exp()/(shape-0.5))) * math.Cos(math.Pi*r.Float64())
	}
	// Jöhnk's method, in logarithms, since its powers underflow at small shapes.
	for {
		e, f := r.Exp(), r.Exp()
		if math.Exp(-e/shape)+math.Exp(-f/shape) <= 1 {
			return math.Tanh((e - f) / shape / 2)
		}
	}
}
