package link

import (
	"context"
	"errors"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic"
)

// densitySolver gives the slope of a model's tail in closed form.
type densitySolver interface {
	density(rate, x float64) float64
}

// Quantile returns the backlog that is not exceeded with the given probability.
func Quantile(ctx context.Context, s traffic.Source, l Link, probability float64, o Options) (float64, error) {
	if err := check.Open("probability", probability, 0, 1); err != nil {
		return 0, err
	}
	return Buffer(ctx, s, l, complement(probability), o)
}

// Delay returns the time to clear the backlog that is not exceeded with the
// given probability: the wait of work that arrives at a random moment and is
// served in order.
func Delay(ctx context.Context, s traffic.Source, l Link, probability float64, o Options) (float64, error) {
	backlog, err := Quantile(ctx, s, l, probability, o)
	if err != nil {
		return 0, err
	}
	return backlog / l.Usable(), nil
}

// Density returns the probability density of the backlog at l.Buffer. It leaves
// out the chance of an empty buffer.
func Density(ctx context.Context, s traffic.Source, l Link, o Options) (float64, error) {
	v, err := prepare(ctx, s, l, overflowMeasure, o)
	if err != nil {
		return 0, err
	}
	m, exact := v.model.(densitySolver)
	if exact {
		return m.density(l.Usable(), l.Buffer), v.conclude(ctx, answer{Link: l})
	}
	if v.ends {
		return 0, errors.New("a replay has no density; ask for quantiles, or name another method")
	}
	if l.Buffer == 0 {
		return 0, check.That(false, "buffer", 0, "be positive for the density of method \""+v.name+"\"")
	}
	// A central difference of the logarithm stays accurate where the tail is steep.
	h := 1e-4
	if v.followsFrames {
		h = 0.05 // a simulated tail is rough
	}
	var logTail [3]float64
	for i := range logTail {
		p, err := v.at(ctx, l.Usable(), l.Buffer*(1+h*float64(i-1)))
		if err != nil {
			return 0, err
		}
		logTail[i] = math.Log(max(min(p, 1), math.SmallestNonzeroFloat64))
	}
	return max(0, logTail[0]-logTail[2]) * math.Exp(logTail[1]) / (2 * h) / l.Buffer, v.conclude(ctx, answer{Link: l})
}
