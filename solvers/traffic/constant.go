package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Constant flows at one rate for ever.
type Constant struct {
	description
	rate float64
}

// NewConstant returns the fluid with the given rate, which may be 0.
func NewConstant(rate float64) (Constant, error) {
	if err := check.NonNegative("rate", rate); err != nil {
		return Constant{}, err
	}
	return Constant{describe("constant", Param{"rate", rate}), rate}, nil
}

// Mean returns the rate.
func (c Constant) Mean() float64 { return c.rate }

// Variance returns 0.
func (Constant) Variance(t float64) (float64, error) { return 0, check.NonNegative("t", t) }

// Hurst returns 1/2, as for every source without long memory.
func (Constant) Hurst() (float64, error) { return 0.5, nil }

// Slot returns 0.
func (Constant) Slot() float64 { return 0 }

func (Constant) spectrum(context.Context, float64) (float64, error) { return 0, nil }

func (c Constant) effectiveBandwidth(context.Context, float64) (float64, error) { return c.rate, nil }

func (c Constant) asMarkovFluid() (MarkovFluid, bool) {
	return fluidOf(chain.Pair{{{0}}, {{c.rate}}})
}

func (c Constant) merge(other Source) (Source, bool) {
	o, ok := other.(Constant)
	sum, err := NewConstant(c.rate + o.rate)
	return sum, ok && err == nil
}

func (c Constant) copies(n int) (Source, error) { return NewConstant(c.rate * float64(n)) }

// Sampler implements [Source].
func (c Constant) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return fluidSampler(c, 0, n, dt)
}

// Segments implements [Fluid].
func (c Constant) Segments(context.Context, *rng.Stream) (Segments, error) {
	return stream.Steady(c.rate), nil
}

// PeakRate returns the rate.
func (c Constant) PeakRate() float64 { return c.rate }

func (Constant) eventRate(float64) float64 { return 0 }
