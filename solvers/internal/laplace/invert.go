// Package laplace finds the tail of a law from its Laplace transform.
//
// [Invert] sums the Fourier series of the damped tail (Abate and Whitt 1992), and
// [Law] gives the transforms of any law along the line of points that it needs.
package laplace

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// The tail at x is a Fourier series of period 4x, damped by exp(-damping) over a
// length x. That leaves aliases of exp(-24), and magnifies rounding by exp(6).
const (
	damping    = 6
	firstTerms = 192
	mostTerms  = 1 << 14
	tolerance  = 1e-9
)

// Line is the points s_k = Real + i(k + ½)Step, for k < N. It misses the real
// axis, where transforms have removable poles.
type Line struct {
	Real, Step float64
	N          int
}

// At returns s_k.
func (l Line) At(k int) complex128 { return complex(l.Real, (float64(k)+0.5)*l.Step) }

// Problem is a tail to be found at X > 0.
type Problem struct {
	X float64
	// Transform returns the transform of the tail along a line, over exp(LogScale).
	Transform func(Line) ([]complex128, error)
	LogScale  float64
	// Decay is a rate at which the tail falls, or 0. What is inverted is the tail
	// times exp(Decay·x), so that small ones keep their digits.
	Decay float64
	// Known is a part of the answer that Transform leaves out.
	Known float64
	// Noise is the error of the answer from rounding within Transform, if that
	// exceeds the rounding of its values.
	Noise float64
	// Rough says that the tail may jump or bend at X itself, as with constant times.
	Rough bool
	// Affords reports whether n points take little enough time.
	Affords func(n int) bool
}

// Invert returns the tail and an estimate of its absolute error. It doubles the
// terms until nine digits agree, or it can afford no more.
func Invert(ctx context.Context, p Problem) (tail, doubt float64, err error) {
	scale := math.Exp(damping-p.Decay*p.X+p.LogScale) / (2 * p.X)
	for n := firstTerms; ; n *= 2 {
		line := Line{Real: damping/p.X - p.Decay, Step: math.Pi / 2 / p.X, N: n}
		values, err := p.Transform(line)
		if err != nil {
			return 0, 0, err
		}
		s := newSeries(line, values, p.Rough)
		sum, change := s.limit()
		tail = p.Known + scale*sum
		noise := p.Noise + 1e-15*scale*floats.Norm(s.terms, 1)
		if scale*change <= max(tolerance*tail, 10*noise) || 2*n > mostTerms || !p.Affords(2*n) {
			return tail, scale*change + noise, ctx.Err()
		}
	}
}

// series holds the terms of the Fourier series at x.
type series struct {
	terms []float64
	// steps, if not nil, holds each term times its point. Their mean is in
	// proportion to a jump at x.
	steps []float64
}

func newSeries(line Line, values []complex128, rough bool) series {
	var s series
	for k, value := range values {
		sin, cos := math.Sincos((float64(k%4) + 0.5) * math.Pi / 2)
		value *= complex(cos, sin)
		s.terms = append(s.terms, real(value))
		if rough {
			s.steps = append(s.steps, real(value*line.At(k))*math.Pi/2/line.Step)
		}
	}
	return s
}

// sum adds the first n terms, faded out smoothly. The jump at 0 and any corner
// away from x then cost an error that falls exponentially with n.
func (s series) sum(n int) float64 {
	var sum float64
	for k, term := range s.terms[:n] {
		fade := 12 * (float64(k)/float64(n) - 0.5)
		sum += term * math.Erfc(fade) / 2
		if s.steps != nil {
			// At a jump the series gives the midpoint, but a tail is continuous from the right.
			sum += s.steps[k] * math.Exp(-fade*fade) * 12 / (math.SqrtPi * float64(n))
		}
	}
	return sum
}

// limit returns the sum of the series, and its change from half the terms.
func (s series) limit() (sum, change float64) {
	n := len(s.terms)
	whole, half := s.sum(n), s.sum(n/2)
	if s.steps != nil && n > firstTerms {
		// A corner at x leaves an error in proportion to 1/n, which extrapolation removes.
		quarter := s.sum(n / 4)
		if ratio := (half - quarter) / (whole - half); math.Abs(ratio-2) < 0.2 {
			whole, half = 2*whole-half, 2*half-quarter
		}
	}
	return whole, math.Abs(whole - half)
}

// Tilt returns a Decay for the tail at x: roughly the θ that minimizes logBound,
// the logarithm of Chernoff's bound. That is convex, is 0 at 0, and is +Inf or NaN
// where the bound diverges. Tilt also returns the least value that it met.
func Tilt(x float64, logBound func(theta float64) float64) (theta, least float64) {
	// Beyond a bound of exp(-800) the tail is 0 to a float.
	for step, growing := 1/x, true; step >= 0.5/x && least > -800; {
		bound := logBound(theta + step)
		improves := bound < least
		if improves {
			theta += step
			least = bound
		}
		growing = growing && improves
		if growing {
			step *= 2
		} else {
			step /= 2
		}
	}
	return theta, least
}
