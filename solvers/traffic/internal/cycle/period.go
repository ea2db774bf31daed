// Package cycle holds the second-order theory of sources that are built from random
// periods: gaps, bursts, and on and off times.
//
// The tail of a [Period] is tabulated once, which gives its integrals and its Laplace
// transform at complex points. A [Covariance] inverts such transforms. Gonum has
// neither a Laplace inversion nor a quadrature for oscillating integrals.
package cycle

import (
	"context"
	"math"
	"math/cmplx"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/lazy"
)

// Period is the law of a length of time, with what is costly to derive from it
// made on first use.
type Period struct {
	Law            dist.Dist
	Mean, Variance float64
	known          *derived
}

type derived struct {
	table    lazy.Cell[tailTable]
	residual lazy.Cell[dist.Dist]
}

// NewPeriod needs a law with no negative values and a positive, finite mean.
func NewPeriod(law dist.Dist) Period { return Period{law, law.Mean(), law.Variance(), new(derived)} }

// Fixed reports whether the period is always the same.
func (p Period) Fixed() bool { return p.Variance == 0 }

// Residual returns the law of what is left of the period at a random instant. It stops with ctx.
func (p Period) Residual(ctx context.Context) (dist.Dist, error) {
	residual, err := p.known.residual.Get(ctx, func() (dist.Dist, error) {
		d, err := dist.Residual(dist.WithContext(ctx, p.Law))
		if err != nil {
			return nil, err
		}
		return dist.WithContext(context.Background(), d), nil
	})
	if err != nil {
		return nil, err
	}
	return dist.WithContext(ctx, residual), nil
}

// CheckSpan validates a length of time for the theory that rests on the table.
func (p Period) CheckSpan(t float64) error {
	return check.First(check.NonNegative("t", t), check.Closed("t", t, 0, p.Mean*tableReach*1e-6))
}

func (p Period) table(ctx context.Context) (tailTable, error) {
	return p.known.table.Get(ctx, func() (tailTable, error) { return newTailTable(ctx, p.Law) })
}

// Transform returns g = ∫ exp(-sx) P(X > x) dx and k = (E[X] - g)/s, for Re s ≥ 0.
// They are NaN if ctx is cancelled before the table is built.
func (p Period) Transform(ctx context.Context, s complex128) (g, k complex128) {
	if s == 0 {
		return complex(p.Mean, 0), complex((p.Variance+p.Mean*p.Mean)/2, 0)
	}
	table, err := p.table(ctx)
	if err != nil {
		return cmplx.NaN(), cmplx.NaN()
	}
	return table.transform(s)
}

// Dispersion is k/(mean g) of [Period.Transform]. It is 1 for an exponential law,
// and tends to (1 + c²)/2 at s = 0, where c is the coefficient of variation.
func (p Period) Dispersion(ctx context.Context, s complex128) complex128 {
	g, k := p.Transform(ctx, s)
	return k / scaled(p.Mean, g)
}

// Overlap is the theory of a rate whose covariance at lag u is Power × E[(X-u)+],
// since two instants are related only by a period that covers both (Cox 1984).
type Overlap struct {
	Period Period
	Power  float64
}

// Variance returns that of the work in time t.
func (o Overlap) Variance(ctx context.Context, t float64) (float64, error) {
	if err := o.Period.CheckSpan(t); err != nil || t == 0 || o.Power == 0 {
		return 0, err
	}
	table, err := o.Period.table(ctx)
	if err != nil {
		return 0, err
	}
	return o.Power * table.overlapVariance(t), nil
}

// At returns the covariance of two slots, lag ≥ 1 apart.
func (o Overlap) At(ctx context.Context, lag int, dt float64) (float64, error) {
	if err := o.Period.CheckSpan(float64(lag) * dt); err != nil {
		return 0, err
	}
	table, err := o.Period.table(ctx)
	if err != nil {
		return 0, err
	}
	return o.Power * table.overlapCovariance(lag, dt), nil
}

// Density returns the spectrum at f.
func (o Overlap) Density(ctx context.Context, f float64) (float64, error) {
	if o.Power == 0 {
		return 0, nil
	}
	_, k := o.Period.Transform(ctx, complex(0, 2*math.Pi*f))
	return 2 * o.Power * real(k), ctx.Err()
}
