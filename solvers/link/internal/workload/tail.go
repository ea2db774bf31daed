package workload

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
)

// The tail at x is a Fourier series of period 4x, damped by exp(-damping) over a
// length x. That leaves aliases of exp(-24), and magnifies rounding by exp(6).
const (
	damping    = 6
	firstTerms = 192
	tolerance  = 1e-9
)

// line is the points s_k = real + i(k + ½)step, for k < n. It misses the real
// axis, where T has removable poles.
type line struct {
	real, step float64
	n          int
}

func (l line) at(k int) complex128 { return complex(l.real, (float64(k)+0.5)*l.step) }

// Tail returns P(Q > x) and an estimate of its relative error. decay is the rate
// at which that tail falls in the end, or 0 for heavy-tailed sizes. What is
// inverted is the tail times exp(decay·x), so small ones keep their digits.
func (q *Queue) Tail(ctx context.Context, x, decay float64) (p, doubt float64, err error) {
	if x*q.fastest() < 1e-15*q.load {
		return q.load, 0, nil
	}
	var noise float64
	for n := firstTerms; ; n *= 2 {
		terms, ramps, err := q.series(ctx, line{damping/x - decay, math.Pi / 2 / x, n}, x)
		if err != nil {
			return 0, 0, err
		}
		scale := math.Exp(damping - decay*x)
		p = ramps + scale*filtered(terms)
		noise = 1e-15 * scale * floats.Norm(terms, 1)
		if q.n > 1 {
			noise += 1e-15 * math.Exp(-decay*x)
		}
		doubt = math.Abs(ramps + scale*filtered(terms[:n/2]) - p)
		if doubt <= max(tolerance*p, 10*noise) || !q.affords(2*n) {
			break
		}
	}
	if !(p > 30*(noise+doubt)) {
		return q.unresolved(x, decay, 30*(noise+doubt)), 1, nil
	}
	return min(p, q.load), (noise+doubt)/p + q.idleDoubt, nil
}

// unresolved stands in for a tail that rounding hides below the given bound. With
// heavy-tailed sizes it is the asymptote in which one batch fills the buffer.
func (q *Queue) unresolved(x, decay, bound float64) float64 {
	if decay > 0 {
		return min(bound, q.load)
	}
	p := 0.0
	for _, c := range q.classes {
		p += floats.Sum(c.entering) * c.count * dist.Excess(c.size, x) / (1 - q.load)
	}
	return min(p, q.load)
}

// affords reports whether a series of n terms takes some tens of milliseconds at most.
func (q *Queue) affords(n int) bool {
	each := 50 + q.n*q.n*q.n/3
	for _, c := range q.classes {
		each += c.cost(n)
	}
	return n <= 1<<14 && float64(n)*float64(each) < 2e7
}

// series returns the terms of the Fourier series at x. An atom of the sizes puts
// a corner in the tail, at which the series would converge slowly, so a multiple
// of E[(W-x)⁺] with the same corners is left out of it, and returned.
func (q *Queue) series(ctx context.Context, l line, x float64) (terms []float64, ramps float64, err error) {
	all, weights := make([][]complex128, len(q.classes)), make([]float64, len(q.classes))
	for i, c := range q.classes {
		if all[i], err = c.transform(ctx, l, x); err != nil {
			return nil, 0, err
		}
		if excess, known := c.excess(x); known {
			weights[i] = floats.Dot(q.idle, c.leaving)
			ramps += weights[i] * excess
		}
	}
	terms = make([]float64, l.n)
	chi := make([]complex128, len(all))
	for k := range terms {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		var corners complex128
		for i := range chi {
			chi[i] = all[i][k]
			corners += complex(weights[i], 0) * chi[i]
		}
		sin, cos := math.Sincos((float64(k%4) + 0.5) * math.Pi / 2)
		terms[k] = real((q.transform(l.at(k), chi)-corners)*complex(cos, sin)) / (2 * x)
	}
	return terms, ramps, nil
}

// filtered sums a series whose terms are faded out smoothly. The jump at 0 and
// any corner away from x then cost an error that falls exponentially with their number.
func filtered(terms []float64) (sum float64) {
	for k, term := range terms {
		sum += term * math.Erfc(12*(float64(k)/float64(len(terms))-0.5)) / 2
	}
	return sum
}
