package cascade

import (
	"math"
	"math/bits"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Beta returns a path of the cascade in which each block of 2^(j+1) slots hands the
// shares (1 ± A)/2 to its halves, where A is symmetric beta with shapes[j]. top is
// the law of the work per slot over a top block. The path starts at a uniform place
// in one, keeps one branch, and draws one split for each slot on average.
func Beta(top dist.Dist, shapes []float64, r *rng.Stream) stream.Path {
	levels := len(shapes)
	place := r.Uint64() >> (64 - levels)
	// second[j] is the work per slot in the second half of the open block of 2^(j+1) slots.
	second := make([]float64, levels)
	// descend splits a block of 2^level slots down to the slot at place.
	descend := func(x float64, level int) float64 {
		for j := level - 1; j >= 0; j-- {
			a := symmetricBeta(shapes[j], r)
			second[j] = x * (1 - a)
			x *= 1 + a // by symmetry, x may stand for either half
		}
		return x
	}
	next := descend(top.Rand(r), levels)
	return stream.PathFunc(func(work []float64) {
		for i := range work {
			work[i] = next
			place++
			level := bits.TrailingZeros64(place)
			if level < levels {
				next = descend(second[level], level)
			} else {
				next = descend(top.Rand(r), levels)
			}
		}
	})
}

// symmetricBeta draws from the density (1-a²)^(shape-1) on [-1, 1].
func symmetricBeta(shape float64, r *rng.Stream) float64 {
	if shape > 0.5 {
		// One coordinate of a point in the disc whose density is (1-ρ²)^(shape-3/2).
		return math.Sqrt(-math.Expm1(-r.Exp()/(shape-0.5))) * math.Cos(math.Pi*r.Float64())
	}
	// Jöhnk's method (1964), in logarithms, since its powers underflow at small shapes.
	for {
		e, f := r.Exp(), r.Exp()
		if math.Exp(-e/shape)+math.Exp(-f/shape) <= 1 {
			return math.Tanh((e - f) / shape / 2)
		}
	}
}
