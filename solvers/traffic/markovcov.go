package traffic

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/lazy"
	"github.com/tscript/tscript/solvers/numeric"
)

// markovCovariance is the second-order theory of a source driven by a chain
// with generator Q and stationary law π. The covariance density of its rate is
//
//	white δ(u) + left · exp(Q|u|) · right,   with π · right = 0.
//
// Since π · right = 0, Q can be replaced by A = Q - κ 1π, which has no zero
// eigenvalue; that keeps long intervals and low frequencies accurate.
type markovCovariance struct {
	q      matrix
	pi     []float64
	white  float64
	system func() linearSystem
}

func newMarkovCovariance(q matrix, pi []float64, white float64, left, right []float64) markovCovariance {
	return markovCovariance{q, pi, white, lazy.Value(func() linearSystem {
		kappa, a := 0.0, q.clone()
		for i, row := range q {
			kappa = max(kappa, -2*row[i]) // no mode of Q decays faster
		}
		if kappa == 0 {
			kappa = 1
		}
		for _, row := range a {
			floats.AddScaled(row, -kappa, pi)
		}
		return linearSystem{a, left, right}.reduced(kappa)
	})}
}

// variance is white t + 2t² left · φ_2(tA) · right.
func (c markovCovariance) variance(t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil {
		return 0, err
	}
	s := c.system()
	v, err := s.phi(t, s.right)
	if err != nil {
		return 0, err
	}
	return max(0, t*(c.white+2*t*floats.Dot(s.left, v[2].RawVector().Data))), nil
}

// covariance is dt² left · exp((lag-1) dt A) φ_1(dt A)² · right.
func (c markovCovariance) covariance(lag int, dt float64) (float64, error) {
	s := c.system()
	v, err := s.phi(float64(lag-1)*dt, s.right)
	for k := 0; k < 2 && err == nil; k++ {
		v, err = s.phi(dt, v[k].RawVector().Data)
	}
	if err != nil {
		return 0, err
	}
	return dt * dt * floats.Dot(s.left, v[1].RawVector().Data), nil
}

// density is the spectrum white + 2 Re left · (2πif - A)⁻¹ · right.
func (c markovCovariance) density(f float64) float64 {
	s := c.system()
	n := len(s.a)
	x := numeric.SolveComplex(n, func(i, j int) complex128 {
		switch j {
		case n:
			return complex(s.right[i], 0)
		case i:
			return complex(-s.a[i][i], 2*math.Pi*f)
		}
		return complex(-s.a[i][j], 0)
	})
	sum := c.white
	for i, l := range s.left {
		sum += 2 * l * real(x[i])
	}
	return sum
}
