package traffic

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// ARIMA is a series whose d-th difference is an [ARMA] series of mean zero. It
// is the one source that is not stationary: a path sets out from the mean, and
// wanders ever further. So it has paths, but no variance-time curve.
type ARIMA struct {
	description
	steps ARMA
	d     int
}

// NewARIMA returns the series that sums the ARMA series of [NewARMA] d times,
// about the given mean. For d = 0 that is the ARMA series itself.
func NewARIMA(mean float64, d int, ar, ma []float64, noiseVariance, dt float64) (Source, error) {
	if err := check.Closed("d", float64(d), 0, 8); err != nil {
		return nil, err
	}
	steps, err := NewARMA(mean, ar, ma, noiseVariance, dt)
	if err != nil {
		return nil, err
	}
	if d == 0 {
		return steps, nil
	}
	call := describeSlotted("arima", dt, Param{"mean", mean}, Param{"d", d},
		Param{"ar", steps.filter.AR}, Param{"ma", steps.filter.MA}, Param{"noise_variance", noiseVariance})
	return ARIMA{call, steps, d}, nil
}

// Mean is the expected work per unit of time, at any time.
func (s ARIMA) Mean() float64 { return s.steps.rate }

// Slot is the length of the model's own slot.
func (s ARIMA) Slot() float64 { return s.steps.slot }

// Variance reports that the series is not stationary.
func (s ARIMA) Variance(float64) (float64, error) { return 0, s.lacks("variance or autocorrelation") }

// Hurst reports that the series is not stationary.
func (s ARIMA) Hurst() (float64, error) { return 0, s.lacks("Hurst parameter") }

func (s ARIMA) spectrum(context.Context, float64) (float64, error) { return 0, s.lacks("spectrum") }

func (s ARIMA) effectiveBandwidth(context.Context, float64) (float64, error) {
	return 0, s.lacks("effective bandwidth")
}

func (s ARIMA) lacks(what string) error {
	return fmt.Errorf("%v is not stationary, so it has no %s; generate a path, or use a FARIMA model with d below 0.5", s, what)
}

// Sampler prepares paths that stream. Their differences are stationary from the start.
func (s ARIMA) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(s.Slot(), n, dt, func(_ context.Context, r *rng.Stream) Path {
		steps := s.steps.filter.Path(0, r)
		sums := make([]float64, s.d)
		level := s.Mean() * s.Slot()
		return stream.PathFunc(func(work []float64) {
			steps.Fill(work)
			for i, x := range work {
				for j := range sums {
					sums[j] += x
					x = sums[j]
				}
				work[i] = level + x
			}
		})
	})
}
