package quantile

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/numeric"
)

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

// exponential returns the unit exponential law, less its mean.
func exponential() Law {
	var l Law
	for z := -5.0; z <= Far; z += 0.125 {
		l.Z, l.X = append(l.Z, z), append(l.X, -numeric.NormalLogTail(z)-1)
	}
	return l
}

func TestAtomsAndMoments(t *testing.T) {
	positive := Law{[]float64{0, Far}, []float64{0, Far}} // max(Z, 0)
	mean, sd := positive.Moments()
	near(t, "the mean", mean, 1/math.Sqrt(2*math.Pi), 1e-12)
	near(t, "the variance", sd*sd, 0.5-1/(2*math.Pi), 1e-12)
	bounded := Law{[]float64{-3, 0, 1, 3}, []float64{0, 0, 5, 5}}
	for x, want := range map[float64]float64{-1: math.Inf(-1), 0: 0, 2.5: 0.5, 5: math.Inf(1)} {
		if got := bounded.Score(x); got != want {
			t.Errorf("the score of %g is %g, want %g", x, got, want)
		}
	}
}

func TestCopiesOfAnExponentialAreGamma(t *testing.T) {
	for _, n := range []int{2, 7, 100, 100000} {
		sum := Copies(exponential(), n)
		for _, p := range []float64{0.5, 1e-3, 1e-9} {
			want := numeric.GammaQInverse(float64(n), p) - float64(n)
			near(t, "a quantile", sum.At(numeric.NormalTailInverse(p)), want, 0.01*(math.Abs(want)+math.Sqrt(float64(n))))
		}
	}
}

func TestUnequalNormalsAdd(t *testing.T) {
	near(t, "the quantile", Sum(Normal(3), Normal(4)).At(6), 30, 0.01)
	near(t, "the quantile", Sum(Normal(1e-6), Normal(4)).At(6), 24, 0.01)
	near(t, "the widened quantile", exponential().Widened(1e12, 2).At(3), 6, 1e-4)
}
