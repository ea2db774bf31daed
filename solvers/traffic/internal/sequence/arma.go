package sequence

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
)

// ARMA is the theory of an ARMA series (Box and Jenkins 1970). It tabulates the
// covariances until they have died out, or, for a root very near the unit circle,
// leaps beyond the table by powers of the recursion.
type ARMA struct {
	// AR, MA and Noise are as given, and must not be changed.
	AR, MA     []float64
	Noise      float64
	predictors []predictor
	// gamma[k] is the covariance at lag k, and sums[n] the variance of n values.
	gamma, sums []float64
	// leaps is nil if the table holds every covariance that matters to a sum.
	leaps *armaLeaps
}

// maxARMATable covers a root as near to the unit circle as 1.0002.
const maxARMATable = 1 << 18

// NewARMA validates the coefficients, and the variance of the noise.
func NewARMA(ar, ma []float64, noise float64) (*ARMA, error) {
	err := check.First(checkCoefficients("ar", ar), checkCoefficients("ma", ma), check.Positive("noise_variance", noise))
	if err != nil {
		return nil, err
	}
	l := &ARMA{AR: slices.Clone(ar), MA: slices.Clone(ma), Noise: noise}
	var stable bool
	l.predictors, stable = predictors(l.AR, noise)
	if !stable {
		const rule = "the roots of 1 - ar[0] z - ar[1] z^2 - ... must lie outside the unit circle"
		return nil, fmt.Errorf("ar is %s, which is unstable; %s", check.List(ar), rule)
	}
	l.gamma = l.firstCovariances()
	if !(l.gamma[0] > 1e-280 && l.gamma[0] < 1e280) {
		return nil, fmt.Errorf("noise_variance is %g, which with these ar and ma puts the variance beyond the range of a float", noise)
	}
	for len(l.gamma) < maxARMATable && !l.fadedTo(l.gamma, faded) {
		l.gamma = append(l.gamma, forecast(l.AR, l.gamma))
	}
	l.sums = make([]float64, len(l.gamma)+1)
	growth := -l.gamma[0]
	for k, c := range l.gamma {
		growth += 2 * c
		l.sums[k+1] = l.sums[k] + growth
	}
	if !l.fadedTo(l.gamma, faded) {
		l.leaps = newARMALeaps(l, growth)
		growth = l.leaps.after(l.leaps.span)[len(ar)]
	}
	// Repeated roots near the circle magnify rounding, which the known sum of all
	// the covariances reveals.
	limit := l.Density(0)
	if !(math.Abs(growth-limit) <= 1e-4*(limit+l.gamma[0])) {
		return nil, fmt.Errorf("ar is %s, whose roots are too near the unit circle for its covariances to be computed", check.List(ar))
	}
	return l, nil
}

// firstCovariances returns those up to lag p+q, after which the autoregression
// alone continues them. They are the covariances of the purely autoregressive
// series, smoothed by those of the moving average.
func (l *ARMA) firstCovariances() []float64 {
	p, q := len(l.AR), len(l.MA)
	pure := []float64{l.predictors[0].variance}
	for k := 1; k <= p+2*q; k++ {
		pure = append(pure, forecast(l.predictors[min(k, p)].weights, pure))
	}
	theta := append([]float64{1}, l.MA...)
	gamma := make([]float64, p+q+1)
	for j := -q; j <= q; j++ {
		shift := max(j, -j)
		weight := floats.Dot(theta[shift:], theta[:q+1-shift])
		for k := range gamma {
			gamma[k] += weight * pure[max(k+j, -k-j)]
		}
	}
	return gamma
}

// fadedTo reports whether the covariances that the recursion still reads are
// all below the given correlation.
func (l *ARMA) fadedTo(gamma []float64, correlation float64) bool {
	limit := max(correlation*l.gamma[0], 1e-305)
	return !slices.ContainsFunc(gamma[len(gamma)-len(l.AR):], func(c float64) bool { return math.Abs(c) > limit })
}

// Covariances implements [Law].
func (l *ARMA) Covariances(dst []float64, first float64) {
	size := float64(len(l.gamma))
	if first < size {
		copied := copy(dst, l.gamma[int(first):])
		dst, first = dst[copied:], size
	}
	clear(dst)
	p := len(l.AR)
	if len(dst) == 0 || p == 0 {
		return
	}
	recent, skip := slices.Clone(l.gamma[len(l.gamma)-p:]), first-size
	if l.leaps != nil {
		recent, skip = l.leaps.after(skip)[:p], 0
	}
	for k := -skip; k < float64(len(dst)) && !l.fadedTo(recent, 0); k++ {
		next := forecast(l.AR, recent)
		copy(recent, recent[1:])
		recent[p-1] = next
		if k >= 0 {
			dst[int(k)] = next
		}
	}
}

// SumVariance implements [Law].
func (l *ARMA) SumVariance(n float64) float64 {
	size := float64(len(l.gamma))
	switch {
	case n <= size:
		return l.sums[int(n)]
	case l.leaps != nil:
		return l.leaps.SumVariance(n - size)
	}
	return l.sums[len(l.gamma)] + (n-size)*l.Density(0)
}

// Density is σ² |θ(z)/φ(z)|² at z = exp(-iω).
func (l *ARMA) Density(omega float64) float64 {
	if omega == 0 && l.differenced() {
		return 0
	}
	z := cmplx.Rect(1, -omega)
	series := func(c []float64) (sum complex128) {
		for _, v := range slices.Backward(c) {
			sum = (sum + complex(v, 0)) * z
		}
		return sum
	}
	gain := cmplx.Abs(1+series(l.MA)) / cmplx.Abs(1-series(l.AR))
	return l.Noise * gain * gain
}

// differenced reports whether the moving average has a root at 1, which keeps
// the variance of sums bounded.
func (l *ARMA) differenced() bool { return math.Abs(1+floats.Sum(l.MA)) < 1e-14 }

// HurstWith returns H when the filter is fed noise that is fractionally
// integrated to order d.
func (l *ARMA) HurstWith(d float64) float64 {
	if l.differenced() {
		return 0
	}
	return d + 0.5
}

func checkCoefficients(name string, list []float64) error {
	return check.First(
		check.Closed("the length of "+name, float64(len(list)), 0, maxARMAOrder),
		check.Each(name, list, check.Finite))
}
