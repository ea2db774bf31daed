package chain

import (
	"context"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Covariance is the second-order theory of a source driven by a chain with
// generator Q and stationary law π. The covariance density of its rate is
//
//	white δ(u) + left · exp(Q|u|) · right,   with π · right = 0.
//
// Since π · right = 0, Q can be replaced by A = Q - κ 1π, which has no zero
// eigenvalue; that keeps long intervals and low frequencies accurate.
type Covariance struct {
	white  float64
	system func() linearSystem
}

// NewCovariance keeps its arguments.
func NewCovariance(q Matrix, pi []float64, white float64, left, right []float64) Covariance {
	return Covariance{white, sync.OnceValue(func() linearSystem {
		kappa := 0.0
		for i, row := range q {
			kappa = max(kappa, -2*row[i]) // no mode of Q decays faster
		}
		if kappa == 0 {
			kappa = 1
		}
		a := q.Clone()
		for _, row := range a {
			floats.AddScaled(row, -kappa, pi)
		}
		return linearSystem{a, left, right}.reduced(kappa)
	})}
}

// Variance of the work in time t is white t + 2t² left · φ_2(tA) · right.
func (c Covariance) Variance(ctx context.Context, t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil {
		return 0, err
	}
	s := c.system()
	phi, err := s.phi(ctx, t, s.right)
	if err != nil {
		return 0, err
	}
	return max(0, t*(c.white+2*t*floats.Dot(s.left, phi[2]))), nil
}

// At returns the covariance of two slots, lag ≥ 1 apart, which is
// dt² left · exp((lag-1) dt A) φ_1(dt A)² · right.
func (c Covariance) At(ctx context.Context, lag int, dt float64) (float64, error) {
	s := c.system()
	between, err := s.phi(ctx, float64(lag-1)*dt, s.right)
	if err != nil {
		return 0, err
	}
	v := between[0]
	for range 2 {
		slot, err := s.phi(ctx, dt, v)
		if err != nil {
			return 0, err
		}
		v = slot[1]
	}
	return dt * dt * floats.Dot(s.left, v), nil
}

// Density is the spectrum white + 2 Re left · (2πif - A)⁻¹ · right.
func (c Covariance) Density(ctx context.Context, f float64) (float64, error) {
	s := c.system()
	x, err := resolvent(ctx, complex(0, 2*math.Pi*f), s.a, s.right)
	if err != nil {
		return 0, err
	}
	sum := c.white
	for i, l := range s.left {
		sum += 2 * l * real(x[i])
	}
	return sum, nil
}

// resolvent returns (zI - a)⁻¹ v.
func resolvent(ctx context.Context, z complex128, a Matrix, v []float64) ([]complex128, error) {
	return numeric.SolveComplexContext(ctx, len(a), func(i, j int) complex128 {
		switch j {
		case len(a):
			return complex(v[i], 0)
		case i:
			return z - complex(a[i][i], 0)
		}
		return complex(-a[i][j], 0)
	})
}
