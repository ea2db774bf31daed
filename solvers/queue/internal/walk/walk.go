// Package walk gives the law of the maximum of a random walk on the whole numbers,
// which is the steady state of Lindley's recursion W' = max(W + X, 0).
//
// With A the generating function of a step, the law follows from the factors of
// 1 - A(z) inside and outside a circle (Spitzer 1956). Their logarithms are the two
// halves of a Fourier series, so a few FFTs find them (Ackroyd 1980), however heavy
// the traffic.
package walk

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// Steps is a law on the whole numbers: Chances[i] is that of First + i.
type Steps struct {
	First   int
	Chances []float64
}

// Plus returns the law of the sum of two independent steps. It drops the ends that
// are lost in the rounding of an FFT.
func (s Steps) Plus(ctx context.Context, other Steps) (Steps, error) {
	chances, err := fft.Convolve(ctx, s.Chances, other.Chances)
	if err != nil {
		return Steps{}, err
	}
	noise := 1e-15 * slices.Max(chances)
	sum := Steps{s.First + other.First, chances}
	for i, p := range chances {
		chances[i] = max(p, 0)
	}
	for sum.Chances[0] < noise {
		sum = Steps{sum.First + 1, sum.Chances[1:]}
	}
	for sum.Chances[len(sum.Chances)-1] < noise {
		sum.Chances = sum.Chances[:len(sum.Chances)-1]
	}
	return sum, nil
}

// Times returns the law of the sum of n ≥ 1 independent steps.
func (s Steps) Times(ctx context.Context, n int) (Steps, error) {
	if n == 1 {
		return s, nil
	}
	half, err := s.Times(ctx, n/2)
	if err != nil {
		return Steps{}, err
	}
	sum, err := half.Plus(ctx, half)
	if err != nil || n%2 == 0 {
		return sum, err
	}
	return sum.Plus(ctx, s)
}

// Negated returns the law of minus a step.
func (s Steps) Negated() Steps {
	chances := slices.Clone(s.Chances)
	slices.Reverse(chances)
	return Steps{-s.last(), chances}
}

func (s Steps) last() int { return s.First + len(s.Chances) - 1 }

// logTransform returns the function log Σ c_k exp(θk) of the chances c.
func (s Steps) logTransform() func(theta float64) float64 {
	logs, terms := make([]float64, len(s.Chances)), make([]float64, len(s.Chances))
	for i, p := range s.Chances {
		logs[i] = math.Log(p)
	}
	return func(theta float64) float64 {
		for i, l := range logs {
			terms[i] = l + theta*float64(s.First+i)
		}
		return numeric.LogSumExp(terms...)
	}
}

// tails returns P(X ≥ k) for k ≥ 1, and P(X < k) for k ≤ 0. Their difference has
// the generating function (1 - A(z))/(1 - 1/z).
func (s Steps) tails() (up, down Steps) {
	chance := func(k int) float64 {
		if k < s.First || k > s.last() {
			return 0
		}
		return s.Chances[k-s.First]
	}
	up = Steps{1, make([]float64, s.last())}
	down = Steps{s.First + 1, make([]float64, -s.First)}
	var above, below float64
	for i := range slices.Backward(up.Chances) {
		above += chance(i + 1)
		up.Chances[i] = above
	}
	for i := range down.Chances {
		below += chance(s.First + i)
		down.Chances[i] = below
	}
	return up, down
}

// Maximum is the law of the highest point M that a walk from 0 ever reaches.
type Maximum struct {
	Mean float64
	// tail lists P(M > k). Further on it falls like exp(-decay·k).
	tail  []float64
	decay float64
	// The error of tail[k] is about noise·exp(-tilt·k).
	noise, tilt float64
}

// Tail returns P(M > k).
func (m Maximum) Tail(k int) float64 {
	last := len(m.tail) - 1
	switch {
	case k < 0:
		return 1
	case k <= last:
		return m.tail[k]
	case last < 0:
		return 0
	}
	return m.tail[last] * math.Exp(-m.decay*float64(k-last))
}

// Doubt estimates the absolute error of Tail(k).
func (m Maximum) Doubt(k int) float64 {
	if k < 0 {
		return 0
	}
	listed := min(k, len(m.tail))
	return m.noise * math.Exp(-m.tilt*float64(listed)-m.decay*float64(k-listed))
}

// ErrDrift reports a walk that does not drift downwards.
var ErrDrift = errors.New("the walk does not drift downwards")

// Maximum returns the law of the walk's maximum, with an absolute error near
// rounding. With deep, the far tail keeps its relative accuracy too; that needs
// chances which fall fast, and are themselves accurate down to 1e-300.
func (s Steps) Maximum(ctx context.Context, deep bool) (Maximum, error) {
	if s.last() <= 0 {
		return Maximum{}, nil
	}
	if s.First >= 0 {
		return Maximum{}, ErrDrift
	}
	up, down := s.tails()
	logUp, logDown := up.logTransform(), down.logTransform()
	if !(logUp(0) < logDown(0)) {
		return Maximum{}, ErrDrift
	}
	// Cramér's exponent, at which A = 1, is the rate at which the tail falls in the end.
	decay, err := numeric.RootPositive(func(theta float64) float64 {
		if ctx.Err() != nil {
			return math.NaN()
		}
		return logUp(min(theta, 1e6)) - logDown(min(theta, 1e6))
	}, 1/float64(len(s.Chances)))
	if err = check.First(ctx.Err(), err); err != nil {
		return Maximum{}, err
	}
	c := circle{points: fft.FastLen(2*(s.last()-s.First)+128) * 2}
	// A slight tilt keeps a long tail of downward steps from wrapping round the circle.
	c.tilt = min(decay/2, 30/float64(c.points))
	if deep {
		c.points *= 4
		c.tilt = decay
	}
	if err := job.Reserve(ctx, 5*float64(c.points)); err != nil {
		return Maximum{}, err
	}
	if deep {
		logA := s.logTransform()
		saddle, least, err := numeric.MinimizeWithin(logA, 0, decay, decay/100)
		if err != nil || least < math.Log(1e-3) {
			c.tilt = saddle
			m, failure := c.rare(ctx, s, decay, math.Exp(least))
			return m, check.First(err, failure)
		}
	}
	return c.factor(ctx, up, down, decay)
}

// circle is evenly spaced points z of modulus exp(tilt).
type circle struct {
	points int
	tilt   float64
}

// upperHalf returns the coefficients of z, z², ... in f(Σ c_k z^k), each times
// exp(tilt·k), with a 0 before them.
func (c circle) upperHalf(ctx context.Context, series Steps, f func(complex128) complex128) ([]float64, error) {
	wrapped := make([]float64, c.points)
	for i, coefficient := range series.Chances {
		k := series.First + i
		if coefficient > 0 {
			wrapped[(k+c.points)%c.points] = math.Exp(math.Log(coefficient) + c.tilt*float64(k))
		}
	}
	return c.apply(ctx, wrapped, f, 1)
}

// apply returns the coefficients of f of a series, from the first wanted on.
func (c circle) apply(ctx context.Context, series []float64, f func(complex128) complex128, first int) ([]float64, error) {
	values, err := fft.Real(ctx, series)
	if err != nil {
		return nil, err
	}
	for i, v := range values {
		values[i] = f(v)
	}
	coefficients, err := fft.InverseReal(ctx, values, c.points)
	if err != nil {
		return nil, err
	}
	clear(coefficients[:first])
	clear(coefficients[c.points/2:])
	return coefficients, nil
}

// untilted returns the sums of c_k and of k·c_k, from the tilted coefficients.
func (c circle) untilted(tilted []float64) (sum, moment float64) {
	for k, v := range tilted[:c.points/2] {
		v *= math.Exp(-c.tilt * float64(k))
		sum += v
		moment += float64(k) * v
	}
	return sum, moment
}

// sumsBeyond returns scale·Σ c_j over j > k for each k, from the tilted
// coefficients, as far as those stand out from the noise.
func (c circle) sumsBeyond(tilted []float64, scale, noise float64) []float64 {
	last := c.points/2 - 1
	for last > 1 && (math.Abs(tilted[last]) < noise || c.tilt*float64(last) > 740) {
		last--
	}
	sums := make([]float64, last)
	var sum float64
	for k := last; k > 0; k-- {
		sum += tilted[k] * math.Exp(-c.tilt*float64(k))
		sums[k-1] = scale * sum
	}
	return sums
}

// factor first divides 1 - A by its zeros at 1 and at exp(decay). They close in on
// each other in heavy traffic, and no circle between them would then serve. M is
// a geometric number, from the second zero, plus a rest E from the quotient.
func (c circle) factor(ctx context.Context, up, down Steps, decay float64) (Maximum, error) {
	ratio, slack := math.Exp(-decay), -math.Expm1(-decay)
	zero := -down.First
	quotient := Steps{down.First, make([]float64, zero+len(up.Chances))}
	var fromLeft, fromRight float64
	for i, chance := range down.Chances[:zero] {
		fromLeft = chance + ratio*fromLeft
		quotient.Chances[i] = fromLeft
	}
	for k, chance := range slices.Backward(up.Chances) {
		fromRight = (fromRight + chance) / ratio
		quotient.Chances[zero+k] = fromRight
	}
	logs, err := c.upperHalf(ctx, quotient, cmplx.Log)
	if err != nil {
		return Maximum{}, err
	}
	sum, moment := c.untilted(logs)
	rest, err := c.apply(ctx, logs, func(v complex128) complex128 { return cmplx.Exp(-v) }, 0)
	if err != nil {
		return Maximum{}, err
	}
	m := Maximum{Mean: ratio/slack - moment, decay: decay, tilt: c.tilt, noise: 1e-14}
	m.tail = c.sumsBeyond(rest, math.Exp(sum), 1e-16)
	before := 1.0
	for k, beyond := range m.tail {
		m.tail[k] = max(slack*beyond+ratio*before, 0)
		before = m.tail[k]
	}
	return m, nil
}

// rare serves a walk that seldom rises above 0. On the circle where A is least,
// log(1 - A) is small, and keeps its relative accuracy.
func (c circle) rare(ctx context.Context, s Steps, decay, size float64) (Maximum, error) {
	logs, err := c.upperHalf(ctx, s, func(a complex128) complex128 { // -log(1 - a)
		return a * (1 + a*(1./2+a*(1./3+a*(1./4+a*(1./5+a/6)))))
	})
	if err != nil {
		return Maximum{}, err
	}
	sum, moment := c.untilted(logs)
	law, err := c.apply(ctx, logs, func(v complex128) complex128 { // exp(v) - 1
		return v * (1 + v*(1./2+v*(1./6+v*(1./24+v/120))))
	}, 1)
	if err != nil {
		return Maximum{}, err
	}
	m := Maximum{Mean: moment, decay: decay, tilt: c.tilt, noise: 1e-15 * size}
	m.tail = c.sumsBeyond(law, math.Exp(-sum), 1e-16*size)
	return m, nil
}
