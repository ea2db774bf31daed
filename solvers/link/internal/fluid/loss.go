package fluid

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
)

// Lost returns the rate at which a buffer of the given size drops work, at any capacity.
//
// Watch the fluid only while the buffer is full or empty, on a clock that counts the
// work lost and the service unused. The stationary law of that chain gives the ratio
// of the two, and their difference is the mean rate less the capacity.
func (c Chain) Lost(ctx context.Context, capacity, buffer float64) (float64, error) {
	if err := job.Reserve(ctx, 12*math.Pow(float64(len(c.Rates)), 2)); err != nil {
		return 0, err
	}
	mean := floats.Dot(c.Rates, c.Stationary)
	const apart = 1e-8 // at a load of 1, both the ratio and the difference say only that the two are equal
	if math.Abs(capacity-mean) < apart*mean {
		capacity = mean * (1 + apart)
	}
	c.Jumps = mat.DenseCopyOf(c.Jumps)
	jumps, start, up := c.perLevel(capacity)
	n := len(start)
	if up == 0 || up == n {
		return max(0, mean-capacity), nil
	}
	b, err := bandOf(ctx, jumps, up, buffer)
	if err != nil {
		return 0, err
	}
	// A jump from a rising state to a falling one, or back, leads into the band.
	turns := mat.DenseCopyOf(jumps)
	dense.Part(turns, 0, up, 0, up).Zero()
	dense.Part(turns, up, n, up, n).Zero()
	jumps.Sub(jumps, turns)
	jumps.Add(jumps, dense.Times(ctx, turns, b.exits))
	law, err := markov.Stationary(ctx, "the fluid at the ends of the buffer", jumps)
	if err != nil {
		return 0, err
	}
	full, empty := floats.Sum(law[:up]), floats.Sum(law[up:])
	return (capacity - mean) * full / (empty - full), nil
}

// bandOf returns the band of a given width, from one so thin that the trapezoidal rule is exact to about ten digits.
func bandOf(ctx context.Context, jumps *mat.Dense, up int, width float64) (band, error) {
	const thin, widest = 0x1p-16, 0x1p200
	n, _ := jumps.Dims()
	inJumps := min(width*fastest(jumps), widest)
	if inJumps < 1e-17 {
		return band{dense.Identity(n), up}, nil
	}
	doublings := int(max(0, math.Ceil(math.Log2(inJumps/thin))))
	b, err := thinBand(ctx, jumps, up, math.Ldexp(2*fastest(jumps)/inJumps, doublings))
	for i := 0; i < doublings && err == nil; i++ {
		err = b.double(ctx)
	}
	return b, err
}
