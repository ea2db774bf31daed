package lattice

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*math.Abs(want)+1e-300
}

// During an exponential time the count is geometric, and during a constant one
// it is Poisson. Their mixture has a jump that no list of atoms gives away.
func TestCountsOfAMixture(t *testing.T) {
	d := must(dist.NewMixture([]dist.Dist{must(dist.NewExponential(1)), must(dist.NewDeterministic(7))}, nil))
	for _, rate := range []float64{1e-20, 0.01, 3, 500, 1e20} {
		c := must(Of(d).Counts(t.Context(), rate, 4000))
		total := c.Rest + rate*dist.Excess(d, c.Reach)
		for k := 1; k < len(c.AtLeast); k++ {
			want := (math.Exp(-float64(k)*math.Log1p(1/rate)) + numeric.GammaP(float64(k), 7*rate)) / 2
			if total += c.AtLeast[k]; !near(c.AtLeast[k], want, 1e-9) {
				t.Fatalf("rate %v: P(N ≥ %d) = %v, want %v", rate, k, c.AtLeast[k], want)
			}
		}
		if !near(total, rate*d.Mean(), 1e-9) {
			t.Errorf("rate %v: the mean count is %v", rate, total)
		}
	}
}

func TestCountsOfAFineStaircase(t *testing.T) {
	d := must(dist.NewGeometric(1e-5, 0))
	_, want, _ := dist.Laplace(d, 1e-9)
	if got := must(Of(d).Counts(t.Context(), 1e-9, 3)).AtLeast[1]; !near(got, want, 1e-5) {
		t.Errorf("P(N ≥ 1) = %v, want %v", got, want)
	}
}

func TestCellMeansAddUp(t *testing.T) {
	for _, d := range []dist.Dist{
		must(dist.NewGamma(1e-3, 1)), must(dist.NewPareto(1.1, 1)), must(dist.NewUniform(1, 1.001)),
		must(dist.NewEmpirical(t.Context(), []float64{0, 0.3, 2}, nil)),
	} {
		for _, h := range []float64{1e-30, 0.07, 1e30} {
			var sum float64
			for _, mean := range must(Of(d).CellMeans(t.Context(), h, 50)) {
				sum += mean * h
			}
			if want := dist.Limited(d, 50*h); !near(sum, want, 1e-7) {
				t.Errorf("%v on cells of %v: %v, want %v", d, h, sum, want)
			}
		}
	}
}

func TestLimitFindsTheOrder(t *testing.T) {
	value, doubt, err := Limit(8, 1024, func(n int) (float64, error) { return 3 + math.Pow(float64(n), -1.2), nil })
	if err != nil || !near(value, 3, 1e-12) || doubt > 1e-12 {
		t.Errorf("got %v, give or take %v, and %v", value, doubt, err)
	}
}
