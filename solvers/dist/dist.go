package dist

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Dist is the law of a real random variable X. Like the functions of package
// math, its methods return NaN for an argument outside their domain.
//
// A law of your own may also have the methods that [TailIndex], [LogPDF] and
// [FreeParameters] describe.
type Dist interface {
	// String returns the script call that builds the law.
	fmt.Stringer
	// Mean returns E[X]. An infinite moment is +Inf, here and below.
	Mean() float64
	// Variance returns E[(X - mean)²].
	Variance() float64
	// Moment returns E[X^k] for k ≥ 0, which must be whole if X can be negative.
	Moment(k float64) float64
	// PDF returns the density at x, or P(X = x) if the law [IsDiscrete].
	PDF(x float64) float64
	// CDF returns P(X ≤ x).
	CDF(x float64) float64
	// CCDF returns P(X > x).
	CCDF(x float64) float64
	// Quantile returns the least x of the support with CDF(x) ≥ p.
	Quantile(p float64) float64
	// UpperQuantile returns the least x of the support with CCDF(x) ≤ q. Unlike
	// Quantile(1-q), it reaches the far tail.
	UpperQuantile(q float64) float64
	// Support returns the bounds of X, which may be infinite.
	Support() (lo, hi float64)
	// Rand draws one value.
	Rand(r *rng.Stream) float64
	// Fill draws a block of values, faster than Rand. How a run of values is cut
	// into blocks does not change them.
	Fill(r *rng.Stream, dst []float64)
}

var (
	inf = math.Inf(1)
	nan = math.NaN()
)

// LogPDF returns the logarithm of d.PDF(x). A law with a method LogPDF(x float64)
// float64 also gives it so far out in a light tail that the density underflows,
// where measured sizes often lie.
func LogPDF(d Dist, x float64) float64 {
	if l, ok := d.(interface{ LogPDF(x float64) float64 }); ok {
		return l.LogPDF(x)
	}
	return math.Log(d.PDF(x))
}

// IsDiscrete reports whether all the probability of d lies on separate values.
func IsDiscrete(d Dist) bool {
	c, ok := d.(interface{ discrete() bool })
	return ok && c.discrete()
}

// Atoms returns the values of a discrete law in order, with their probabilities.
// It leaves out tails below 1e-17, and reports false if d is not discrete or
// spreads over more than 100,000 counts.
func Atoms(d Dist) (values, probabilities []float64, ok bool) {
	if !IsDiscrete(d) {
		return nil, nil, false
	}
	if e, ok := d.(Empirical); ok {
		return slices.Clone(e.values), slices.Clone(e.probabilities), true
	}
	points := Breaks(d)
	slices.Sort(points)
	var total float64
	ctx := contextOf(d)
	for _, x := range slices.Compact(points) {
		if ctx.Err() != nil {
			return nil, nil, false
		}
		p := d.PDF(x)
		if p > 0 {
			values, probabilities = append(values, x), append(probabilities, p)
			total += p
		}
	}
	return values, probabilities, total > 1-1e-9
}

// SCV returns the squared coefficient of variation, variance/mean². It is +Inf
// if the variance is.
func SCV(d Dist) float64 {
	variance, mean := d.Variance(), d.Mean()
	if math.IsInf(variance, 1) {
		return inf
	}
	return variance / mean / mean
}

// CheckDuration requires a law that suits gaps, sizes or holding times: one
// with no negative values and a positive, finite mean. The error calls it name.
func CheckDuration(name string, d Dist) error {
	if d == nil {
		return fmt.Errorf("%s is missing; it must be a distribution", name)
	}
	lo, _ := d.Support()
	if lo < 0 {
		return fmt.Errorf("%s is %v, which can be negative; truncated at a min of 0, it loses that part", name, d)
	}
	mean := d.Mean()
	if err := contextOf(d).Err(); err != nil {
		return err
	}
	if !(mean > 0 && mean < inf) {
		return fmt.Errorf("%s is %v, whose mean is %g; the mean must be positive and finite", name, d, mean)
	}
	return nil
}

// Sample draws n values of d.
func Sample(ctx context.Context, d Dist, n int, r *rng.Stream) ([]float64, error) {
	if err := check.First(check.Count("n", n, 0), job.Reserve(ctx, float64(n))); err != nil {
		return nil, err
	}
	values := make([]float64, n)
	d = WithContext(ctx, d)
	// Blocks grow only while they are quick, since some laws take milliseconds a value.
	for done, block := 0, 1; done < n; {
		start := time.Now()
		d.Fill(r, values[done:min(done+block, n)])
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		done += block
		if block < 4096 && time.Since(start) < 10*time.Millisecond {
			block *= 2
		}
		job.Progress(ctx, "sampling", min(float64(done)/float64(n), 1))
	}
	return values, nil
}

// inRange passes on a constructor's results, but refuses a positive law whose
// finite mean a float64 cannot hold, since that would read as an infinite one.
func inRange[D Dist](d D, err error) (D, error) {
	if err == nil && !(d.Mean() > 0 && d.Mean() < inf) {
		err = fmt.Errorf("the mean of %v is beyond the range of floating-point numbers", d)
	}
	return d, err
}

// fill draws a block one value at a time.
func fill(draw func(*rng.Stream) float64, r *rng.Stream, dst []float64) {
	for i := range dst {
		dst[i] = draw(r)
	}
}

// affine replaces each x by shift + factor·x.
func affine(x []float64, shift, factor float64) {
	for i, v := range x {
		x[i] = shift + factor*v
	}
}

// unit returns p if it is a probability and otherwise NaN, which then runs
// through the formula for a quantile.
func unit(p float64) float64 {
	if p >= 0 && p <= 1 {
		return p
	}
	return nan
}

func whole(x float64) bool { return x == math.Floor(x) && math.Abs(x) < inf }

func clamp(x, lo, hi float64) float64 { return min(max(x, lo), hi) }

// timesExp returns a·exp(x) for positive a, also where exp(x) is out of range.
func timesExp(a, x float64) float64 {
	if math.Abs(x) < 700 {
		return a * math.Exp(x)
	}
	return math.Exp(math.Log(a) + x)
}
