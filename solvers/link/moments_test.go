package link

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/traffic"
)

// One exponential on-off source has the tail exp(-2x/3)/2 here.
func TestMomentsAndDensityFromTheTail(t *testing.T) {
	s, l := onOff(2, exponential(1), exponential(3), 1), Link{Capacity: 1, Buffer: 4}
	b := must(Moments(t.Context(), s, l, Options{}))
	near(t, b.Mean, 0.75, 1e-12, "mean")
	near(t, b.Variance, 1.6875, 1e-12, "variance")
	near(t, b.ThirdCentral, 10.125-3*0.75*1.6875-0.75*0.75*0.75, 1e-12, "third")
	near(t, must(Density(t.Context(), s, l, Options{})), math.Exp(-8.0/3)/3, 1e-9, "density")
	near(t, must(Quantile(t.Context(), s, l, 0.99, Options{})), 1.5*math.Log(50), 1e-10, "quantile")
	near(t, must(Quantile(t.Context(), s, l, 0.4, Options{})), 0, 0, "quantile within the atom")
}

// The backlog's tail index is one less than the on period's.
func TestMomentsOfPowerTails(t *testing.T) {
	for shape, finite := range map[float64]int{1.5: 0, 2: 0, 2.2: 1, 3.5: 2, 5: 3} {
		b := must(Moments(t.Context(), onOff(10, pareto(shape, 1), exponential(9), 1), Link{Capacity: 5}, Options{}))
		for k, v := range []float64{b.Mean, b.Variance, b.Skewness} {
			if math.IsInf(v, 1) != (k >= finite) || !(v > 0) {
				t.Errorf("shape %g: got %+v", shape, b)
			}
		}
	}
}

func TestEveryMethodHasMoments(t *testing.T) {
	eachMethod(t, func(t *testing.T, s traffic.Source, l Link, o Options) { //nolint:thelper // a test body
		b := must(Moments(t.Context(), s, l, o))
		// Markov's inequality ties the mean to the tail.
		if bound := l.Buffer * overflow(s, l.Capacity, l.Buffer, o.Method); !(b.Mean >= bound && b.Variance > 0) || math.IsNaN(b.Skewness) {
			t.Errorf("got %+v; the mean must be at least %g", b, bound)
		}
	})
}
