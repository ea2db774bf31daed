package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/traffic"
)

// Backlog holds the moments of the work that waits. A heavy tail makes some of
// them +Inf. A backlog that never varies has a skewness of 0.
type Backlog struct {
	Mean, Variance, ThirdCentral, Skewness float64
}

// momentSolver gives a model's moments without integrating its tail.
type momentSolver interface {
	moments(ctx context.Context, rate float64) (Backlog, error)
}

// Moments returns the moments of the backlog in an unlimited buffer.
func Moments(ctx context.Context, s traffic.Source, l Link, o Options) (Backlog, error) {
	l.Buffer = 0
	v, err := prepare(ctx, s, l, overflowMeasure, o)
	if err != nil {
		return Backlog{}, err
	}
	b, err := v.backlog(ctx, l.Usable())
	if err != nil {
		return Backlog{}, err
	}
	l.Buffer = min(b.Mean, searchLimit)
	return b, v.conclude(ctx, answer{Link: l, zero: b.Mean == 0})
}

func (v solver) backlog(ctx context.Context, rate float64) (Backlog, error) {
	m, ok := v.model.(momentSolver)
	if ok {
		return m.moments(ctx, rate)
	}
	return v.integrateTail(ctx, rate)
}

// scaledMoments returns the moments of unit·Y from the mean and the second and
// third central moments of Y.
func scaledMoments(unit, mean, variance, third float64) Backlog {
	switch {
	case math.IsInf(third, 1):
		return Backlog{unit * mean, unit * (unit * variance), third, third}
	case variance <= 0:
		return Backlog{Mean: unit * mean}
	}
	return Backlog{unit * mean, unit * (unit * variance), unit * (unit * (unit * third)), third / variance / math.Sqrt(variance)}
}

func (v solver) integrateTail(ctx context.Context, rate float64) (Backlog, error) {
	unit, raw, err := v.rawMoments(ctx, rate)
	return centered(unit, raw), err
}

// rawMoments finds E[Q^k] = k ∫ x^k P(Q > x) d ln x by the trapezoidal rule,
// which on that axis is exact to rounding for a smooth tail. One sweep serves
// all three moments. A tail that outlasts the sweep is continued as a power law.
func (v solver) rawMoments(ctx context.Context, rate float64) (unit float64, raw [3]float64, err error) {
	const (
		step     = 0.125
		from, to = -18, 28 // ln(x/unit); below from, the tail counts as flat
	)
	busy, err := v.at(ctx, rate, 0)
	if err != nil || busy < 1/searchLimit {
		return 0, raw, err
	}
	unit, err = v.leastBuffer(ctx, rate, min(busy, 1)/4)
	if err != nil {
		return 0, raw, err
	}
	var y, p, index float64
	raw[0] = min(busy, 1) * step * math.Exp(from) / math.Expm1(step)
	for i := from / step; i <= to/step && unit <= searchLimit; i++ {
		y = math.Exp(i * step)
		before := p
		if p, err = v.at(ctx, rate, y*unit); err != nil {
			return 0, raw, err
		}
		p = min(p, 1)
		if p == 0 {
			break
		}
		index = math.Log(before/p) / step
		for k := range raw {
			raw[k] += step * float64(k+1) * math.Pow(y, float64(k+1)) * p
		}
	}
	for k := range raw {
		switch order := float64(k + 1); {
		case unit > searchLimit || p > 0 && index < order+1e-3:
			raw[k] = math.Inf(1)
		case p > 0:
			raw[k] += step * order * math.Pow(y, order) * p / math.Expm1((index-order)*step)
		}
	}
	return unit, raw, nil
}

// centered returns the moments of unit·Y from E[Y], E[Y²] and E[Y³].
func centered(unit float64, raw [3]float64) Backlog {
	mean, variance, third := raw[0], raw[1], raw[2]
	if !math.IsInf(variance, 1) {
		variance -= mean * mean
	}
	if !math.IsInf(third, 1) {
		third -= mean * (3*variance + mean*mean)
	}
	return scaledMoments(unit, mean, variance, third)
}
