package traffic

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// AR1Mixture is a sum of independent Gaussian AR(1) series, with covariance
// Σ variances[i]·ar[i]^k at lag k. A fast and a very slow one together follow a
// fractal variance-time curve over several decades, as Addie, Zukerman and
// Neame (1995) showed.
type AR1Mixture struct {
	timeSeries
	parts         []*sequence.ARMA
	ar, variances []float64
}

// NewAR1Mixture returns the sum with the given mean work per unit of time.
// variances[i] is what part i adds to the variance of one slot of length dt; a
// part that enters with a weight w has it multiplied by w².
func NewAR1Mixture(mean float64, ar, variances []float64, dt float64) (AR1Mixture, error) {
	err := check.First(checkSlotted(mean, dt),
		check.Closed("the length of ar", float64(len(ar)), 1, 64),
		check.Each("ar", ar, func(name string, a float64) error { return check.Open(name, a, -1, 1) }),
		check.Each("variances", variances, check.Positive))
	if err != nil {
		return AR1Mixture{}, err
	}
	if len(variances) != len(ar) {
		return AR1Mixture{}, fmt.Errorf("variances has %d values; it must have one for each of the %d in ar", len(variances), len(ar))
	}
	s := AR1Mixture{parts: make([]*sequence.ARMA, len(ar)), ar: slices.Clone(ar), variances: slices.Clone(variances)}
	law := make(sequence.Sum, len(ar))
	for i, a := range ar {
		s.parts[i], err = sequence.NewARMA([]float64{a}, nil, variances[i]*(1-a)*(1+a))
		if err != nil {
			return AR1Mixture{}, fmt.Errorf("ar[%d] is %v and variances[%d] is %g, beyond what a float resolves", i, a, i, variances[i])
		}
		law[i] = s.parts[i]
	}
	d := describeSlotted("ar1_mixture", dt, Param{"mean", mean}, Param{"ar", s.ar}, Param{"variances", s.variances})
	s.timeSeries = timeSeries{d, law, mean, dt, 0.5}
	return s, nil
}

// Sampler prepares paths that stream, from an exactly stationary start.
func (s AR1Mixture) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(s.slot, n, dt, func(_ context.Context, r *rng.Stream) Path {
		streams := rng.New(r.Uint64())
		first := s.parts[0].Path(s.rate*s.slot, r)
		var others []Path
		for i, law := range s.parts[1:] {
			others = append(others, law.Path(0, streams.Split(uint64(i))))
		}
		var buf [block]float64
		return stream.PathFunc(func(work []float64) {
			for part := range slices.Chunk(work, block) {
				first.Fill(part)
				for _, other := range others {
					other.Fill(buf[:len(part)])
					floats.Add(part, buf[:len(part)])
				}
			}
		})
	})
}

func (AR1Mixture) gaussian() {}

func (s AR1Mixture) copies(n int) (Source, error) {
	variances := floats.ScaleTo(make([]float64, len(s.ar)), float64(n), s.variances)
	return NewAR1Mixture(float64(n)*s.rate, s.ar, variances, s.slot)
}
