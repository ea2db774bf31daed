package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/sequence"
)

// FARIMA is an [ARMA] filter fed with fractional noise, (1-B)^-d e, where B steps
// back one slot. d sets the long-range dependence, H = d + 1/2, and the filter
// shapes the short lags.
type FARIMA struct {
	timeSeries
	d      float64
	filter *sequence.ARMA
	farima sequence.FARIMA
}

// NewFARIMA returns the series for -0.5 < d < 0.5. The other arguments are those of [NewARMA].
func NewFARIMA(mean, d float64, ar, ma []float64, noiseVariance, dt float64) (FARIMA, error) {
	if err := check.First(checkSlotted(mean, dt), check.Open("d", d, -0.5, 0.5)); err != nil {
		return FARIMA{}, err
	}
	filter, err := sequence.NewARMA(ar, ma, noiseVariance)
	if err != nil {
		return FARIMA{}, err
	}
	law, err := sequence.NewFARIMA(d, filter)
	if err != nil {
		return FARIMA{}, err
	}
	call := describeSlotted("farima", dt, Param{"mean", mean}, Param{"d", d},
		Param{"ar", filter.AR}, Param{"ma", filter.MA}, Param{"noise_variance", noiseVariance})
	return FARIMA{timeSeries{call, law, mean, dt, filter.HurstWith(d)}, d, filter, law}, nil
}

// Sampler prepares exact fractional noise by circulant embedding, which each path then filters.
func (s FARIMA) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	return inOwnSlots(s.slot, n, dt, func(n int) (Sampler, error) {
		noise, err := s.farima.Noise(ctx, n)
		if err != nil {
			return nil, err
		}
		return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
			input, err := noise.Start(ctx, r)
			if err != nil {
				return nil, err
			}
			return s.farima.Path(s.rate*s.slot, input), nil
		}), nil
	})
}

func (FARIMA) gaussian() {}

func (s FARIMA) copies(n int) (Source, error) {
	return NewFARIMA(float64(n)*s.rate, s.d, s.filter.AR, s.filter.MA, float64(n)*s.filter.Noise, s.slot)
}
