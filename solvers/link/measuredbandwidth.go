package link

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/kernel"
)

// bandwidth estimates the effective bandwidth: ln E[exp(θA)]/(θt) for the work A
// in blocks of length t, at the t where that is largest. At that capacity,
// Chernoff's bound keeps blocks of every length below exp(-θx). It also tells
// whether the estimate is held down by the data's end: by the longest block
// length, or by one block that outweighs all others.
func (m *measured) bandwidth(ctx context.Context, theta float64) (rate float64, limited bool, err error) {
	scales := m.scales()
	weights := make([]float64, len(scales))
	scratch := make([]float64, 1<<chunkOctaves)
	err = eachScale(ctx, m.work, 0, len(scales), func(octave int, sums []float64) {
		terms := scratch[:len(sums)]
		for i, w := range sums {
			terms[i] = theta * (w - scales[octave].peak)
		}
		kernel.Exp(terms, terms)
		weights[octave] += floats.Sum(terms)
	})
	most := 0.0
	for octave, s := range scales {
		// Each scale is measured from its own mean, since it drops a partial block.
		excess := s.peak - s.mean + math.Log(weights[octave]/s.blocks)/theta
		if theta*(s.peak-s.mean) < 1e-5 {
			excess = theta * s.variance / 2 // the logarithm would cancel
		}
		excess = math.Ldexp(excess/m.dt, -octave)
		if excess > most {
			most, limited = excess, octave == len(scales)-1 || weights[octave] < 2
		}
	}
	return m.mean + most, limited, err
}
