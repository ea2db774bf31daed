package series

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/internal/sample"
)

// ACF returns the autocorrelation at lags 0 to lags. Every sum of products is
// divided by that at lag 0, which keeps the sequence positive definite. It
// takes O(n log n) for any number of lags.
func ACF(ctx context.Context, s Series, lags int) ([]float64, error) {
	if err := s.Varying(2); err != nil {
		return nil, err
	}
	n := len(s.Values)
	if lags < 0 || lags >= n {
		return nil, fmt.Errorf("lags is %d; for %d values it must lie in [0, %d]", lags, n, n-1)
	}
	// The padding keeps the end of the series from wrapping round to its start.
	size := fft.FastLen(n + lags)
	x, err := sample.Centred(ctx, s.Values, size)
	if err != nil {
		return nil, err
	}
	c, err := fft.Real(ctx, x)
	if err != nil {
		return nil, err
	}
	for j, v := range c {
		c[j] = complex(real(v)*real(v)+imag(v)*imag(v), 0)
	}
	sums, err := fft.InverseReal(ctx, c, size)
	if err != nil {
		return nil, err
	}
	acf := make([]float64, lags+1)
	for k := range acf {
		acf[k] = sums[k] / sums[0]
	}
	return acf, nil
}

// Periodogram returns |Σ x[k] exp(-2πi f k dt)|²/(n dt) at the frequencies
// f = j/(n dt), j = 1, ..., n/2, in cycles per unit of time. It estimates the
// two-sided spectral density of the rate, which for Poisson arrivals is flat
// and equal to their rate.
func Periodogram(ctx context.Context, s Series) (Curve, error) {
	if err := s.measurable(2); err != nil {
		return Curve{}, err
	}
	power, err := sample.Power(ctx, s.Values, len(s.Values))
	if err != nil {
		return Curve{}, err
	}
	c := Curve{X: make([]float64, len(power)-1), Y: power[1:]}
	for j := range c.X {
		c.X[j] = float64(j+1) / s.Duration()
		c.Y[j] /= s.Dt
	}
	return c, nil
}
