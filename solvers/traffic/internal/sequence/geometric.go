package sequence

import (
	"math"
	"math/cmplx"
	"slices"
)

// Geometric has the covariance Σ weight·Re ratio^k at lags k ≥ 1.
type Geometric struct {
	variance float64
	modes    []geometricMode
}

type geometricMode struct {
	weight     float64
	ratio, log complex128
}

// NewGeometric returns the law of uncorrelated values, to which modes can be added.
func NewGeometric(variance float64) *Geometric { return &Geometric{variance: variance} }

// Add adds a mode, unless it is too weak to matter.
func (l *Geometric) Add(weight float64, ratio complex128) {
	if weight*cmplx.Abs(ratio) > faded*l.variance && l.variance > 0 {
		log := cmplx.Log(ratio)
		l.modes = append(l.modes, geometricMode{weight, ratio, complex(min(real(log), 0), imag(log))})
	}
}

// Persists reports whether some mode never fades. That of a discrete step is
// told from 1 less sharply, since rounding has moved its atoms.
func (l *Geometric) Persists(discrete bool) bool {
	limit := -1e-15
	if discrete {
		limit = -1e-9
	}
	return slices.ContainsFunc(l.modes, func(m geometricMode) bool { return real(m.log) > limit })
}

// Covariances implements [Law].
func (l *Geometric) Covariances(dst []float64, first float64) {
	clear(dst)
	for _, m := range l.modes {
		term := complex(m.weight, 0) * cmplx.Exp(complex(first, 0)*m.log)
		for i := 0; i < len(dst) && math.Abs(real(term))+math.Abs(imag(term)) > 1e-300; i++ {
			dst[i] += real(term)
			term *= m.ratio
		}
	}
	if first == 0 {
		dst[0] = l.variance
	}
}

// SumVariance uses Σ (n-k) z^k = z (zⁿ - 1 - n(z-1)) / (z-1)², over 0 < k < n.
// With z = exp(w), the numerator is n w² (n E(nw) - E(w)), which does not cancel.
func (l *Geometric) SumVariance(n float64) float64 {
	sum, cn := n*l.variance, complex(n, 0)
	for _, m := range l.modes {
		e := expRemainder(m.log)
		slope := 1 + m.log*e // (z-1)/w
		sum += 2 * m.weight * n * real(m.ratio*(cn*expRemainder(cn*m.log)-e)/(slope*slope))
	}
	return sum
}

// expRemainder is E(w) = (exp(w) - 1 - w)/w².
func expRemainder(w complex128) complex128 {
	if cmplx.Abs(w) > 0.1 {
		return (cmplx.Exp(w) - 1 - w) / w / w
	}
	sum := complex(1, 0)
	for k := 12.0; k > 2; k-- {
		sum = 1 + sum*w*complex(1/k, 0)
	}
	return sum / 2
}

// Density implements [Law].
func (l *Geometric) Density(omega float64) float64 {
	sum, turn := l.variance, cmplx.Rect(1, omega)
	for _, m := range l.modes {
		a, b := m.ratio*turn, m.ratio*cmplx.Conj(turn)
		sum += m.weight * real(a/(1-a)+b/(1-b))
	}
	return sum
}
