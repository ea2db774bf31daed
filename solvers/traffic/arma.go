package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
)

// ARMA is a Gaussian autoregressive moving-average series. With X the work in a
// slot less its mean, and e independent normal noise,
//
//	X[n] = ar[0] X[n-1] + ar[1] X[n-2] + ... + e[n] + ma[0] e[n-1] + ...
type ARMA struct {
	timeSeries
	filter *sequence.ARMA
}

// NewARMA returns the series with the given mean work per unit of time, and
// noise of the given variance in each slot of length dt. Either list may be
// empty. The roots of 1 - ar[0] z - ar[1] z² - ... must lie outside the unit circle.
func NewARMA(mean float64, ar, ma []float64, noiseVariance, dt float64) (ARMA, error) {
	if err := checkSlotted(mean, dt); err != nil {
		return ARMA{}, err
	}
	law, err := sequence.NewARMA(ar, ma, noiseVariance)
	if err != nil {
		return ARMA{}, err
	}
	d := describeSlotted("arma", dt, Param{"mean", mean}, Param{"ar", law.AR}, Param{"ma", law.MA}, Param{"noise_variance", noiseVariance})
	return ARMA{timeSeries{d, law, mean, dt, law.HurstWith(0)}, law}, nil
}

// Sampler prepares paths that stream, from an exactly stationary start.
func (s ARMA) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(s.slot, n, dt, func(_ context.Context, r *rng.Stream) Path { return s.filter.Path(s.rate*s.slot, r) })
}

func (ARMA) gaussian() {}

func (s ARMA) copies(n int) (Source, error) {
	return NewARMA(float64(n)*s.rate, s.filter.AR, s.filter.MA, float64(n)*s.filter.Noise, s.slot)
}
