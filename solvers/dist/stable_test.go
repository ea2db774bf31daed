package dist

import (
	"fmt"
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

func TestStableIsLevyAtOneHalf(t *testing.T) {
	d := stable(0.5, 1, 1, 0)
	for _, x := range []float64{1e-3, 0.05, 1, 30, 1e12, 1e190} {
		near(t, fmt.Sprint("PDF at ", x), d.PDF(x), math.Exp(-0.5/x-1.5*math.Log(x))/math.Sqrt(2*math.Pi), 1e-10)
		near(t, fmt.Sprint("CDF at ", x), d.CDF(x), math.Erfc(math.Sqrt(0.5/x)), 1e-10)
		near(t, fmt.Sprint("CCDF at ", x), d.CCDF(x), math.Erf(math.Sqrt(0.5/x)), 1e-10)
	}
	near(t, "moment", d.Moment(0.2), momentByExpect(d, 0.2), 1e-9)
}

func TestStablePowerTail(t *testing.T) {
	for _, alpha := range []float64{0.3, 0.999, 1, 1.001, 1.5, 1.99} {
		for _, beta := range []float64{-0.6, 0, 1} {
			d, x := stable(alpha, beta, 1, 0), math.Pow(1e290, 1/max(alpha, 1))
			want := (1 + beta) * math.Sin(math.Pi*alpha/2) * math.Gamma(alpha) / math.Pi * math.Pow(x, -alpha)
			near(t, d.String(), d.CCDF(x), want, 1e-9)
			near(t, d.String()+" quantile", d.UpperQuantile(want), x, 1e-8)
		}
	}
	d := stable(1, 0.7, 1, 0)
	near(t, "tail at the switch", d.CCDF(farCauchy), d.CCDF(farCauchy+1e-7), 1e-9)
	near(t, "density at the switch", d.PDF(farCauchy), d.PDF(farCauchy+1e-7), 1e-8)
}

// The density is the Fourier transform of the characteristic function, and the
// sampler shares no formula with either.
func TestStableAgainstFourierAndSampler(t *testing.T) {
	for _, d := range []Stable{
		stable(0.7, 0.4, 2, 1), stable(0.8, -1, 1, 0), stable(1, 0.5, 3, -1), stable(1, -1, 1, 0),
		stable(1, 0, 1, 0), stable(1.3, -0.8, 0.5, 2), stable(1.8, 1, 1, 0), stable(2, 0, 1, 0),
	} {
		for _, x := range []float64{-2.5, d.location, 0.7} {
			want := must(numeric.Integrate(func(u float64) float64 {
				tangent, size := math.Tan(math.Pi*d.alpha/2), math.Pow(d.scale*u, d.alpha)
				if d.alpha == 1 {
					tangent = -2 / math.Pi * math.Log(u)
				}
				return math.Exp(-size) * math.Cos(u*(d.location-x)+size*d.beta*tangent) / math.Pi
			}, 0, 200))
			near(t, fmt.Sprint(d, " at ", x), 1+d.PDF(x), 1+want, 1e-10)
		}
		a, b := d.Quantile(0.2), d.Quantile(0.9)
		near(t, d.String()+" mass", must(numeric.IntegrateWithin(d.PDF, a, b, 1e-9)), 0.7, 1e-8)
		near(t, d.String()+" scaled", must(Scale(d, 3)).CDF(3*a), 0.2, 1e-9)
		checkSample(t, d, must(Sample(t.Context(), d, 50000, rng.New(1))))
	}
}

func TestStableTransformAndExcess(t *testing.T) {
	for _, d := range []Stable{stable(0.6, 1, 2, 1), stable(1, 1, 2, 0), stable(1.5, 1, 1, 3)} {
		value, _, _ := Laplace(d, 0.8)
		near(t, d.String(), value, must(Expect(d, func(x float64) float64 { return math.Exp(-0.8 * x) })), 1e-9)
	}
	d := stable(1.2, 0, 1, 0)
	near(t, "half of E|X|", Excess(d, 0), math.Gamma(1-1/1.2)/math.Pi, 1e-9)
}
