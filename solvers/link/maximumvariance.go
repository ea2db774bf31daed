package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// maximumVarianceMethod is P(Q > x) = K exp(-y²/2), where y is the number of
// deviations that the likeliest interval needs to fill the buffer (Choe and Shroff, 1998).
//
// K = 1 - z M(z), with M Mills' ratio and z the spare capacity in deviations of
// one slot's work, or of the rate. It is the weight of the exponential tail
// without its factor exp(-z²/2), which exp(-y²/2) already holds; counting that
// twice is what sinks the moving exponential at a light load. The result never
// falls below P(Z > y), a bound that holds for every Gaussian queue.
func maximumVarianceMethod() method {
	return method{
		name:    "maximum_variance",
		takes:   takesVariance,
		assumes: "Gaussian traffic with any variance-time curve; an approximation for every buffer and load",
		bind: func(ctx context.Context, s traffic.Source, _ question) model {
			q, ok := asGaussianQueue(ctx, s)
			if ok {
				return varianceModel{q}
			}
			return nil
		},
	}
}

type varianceModel struct{ gaussianQueue }

// rough tells whether the rate has no finite variance, so that V(t) starts more
// steeply than t². Such a Gaussian queue is never empty.
func (m varianceModel) rough() bool {
	once, _ := m.variance(instant) // a failure shows again in the search
	twice, _ := m.variance(2 * instant)
	return twice < 3.999*once
}

func (m varianceModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	_, data := asMeasured(m.source)
	if !data && rate >= traffic.PeakRate(m.source) {
		return 0, nil
	}
	if x == 0 && m.source.Slot() == 0 && m.rough() {
		return 1, nil
	}
	_, y, err := m.likeliest(ctx, rate, x, m.shortest())
	if err != nil || y > 40 {
		return 0, err
	}
	spare, brief := rate-m.mean, m.source.Slot()
	if brief == 0 {
		brief = max(instant, 1e-4*x/spare)
	}
	v, err := m.variance(min(brief, 1e100))
	z := min(y, spare*brief/math.Sqrt(v))
	return max((1-z*numeric.MillsRatio(z))*math.Exp(-y*y/2), numeric.NormalTail(y)), err
}
