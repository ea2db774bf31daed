package normal

import (
	"math"
	"slices"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func TestTableGivesTheQuantiles(t *testing.T) {
	scores := make([]float64, 3000)
	rng.New(1).FillUniform(scores)
	for i, u := range scores {
		scores[i] = 14*u - 7
	}
	gap := must(dist.NewMixture([]dist.Dist{must(dist.NewUniform(0, 1)), must(dist.NewDeterministic(2)), must(dist.NewPareto(2, 5))}, nil))
	for _, law := range []dist.Dist{
		must(dist.NewGamma(2.5, 3)), must(dist.NewGamma(0.05, 1)), must(dist.NewGamma(1e9, 1)), must(dist.NewExponential(1)),
		must(dist.NewPareto(1.01, 1e-90)), must(dist.NewLognormal(0, 5)), must(dist.NewUniform(2, 3)), must(dist.NewNormal(0, 1)),
		must(dist.NewPoisson(3)), must(dist.NewPoisson(1e5)), gap,
	} {
		got := slices.Clone(scores)
		NewTable(law).Apply(t.Context(), got)
		for i, z := range scores {
			want := fromNormal(law, z)
			if got[i] != want && (dist.IsDiscrete(law) || !(math.Abs(got[i]/want-1) < 1e-11)) {
				t.Fatalf("%v at score %g: got %.17g, want %.17g", law, z, got[i], want)
			}
		}
	}
}

// counted counts the quantiles asked of a law.
type counted struct {
	dist.Dist
	calls *int
}

func (c counted) Quantile(p float64) float64 {
	*c.calls++
	return c.Dist.Quantile(p)
}

func TestTableSparesTheLaw(t *testing.T) {
	scores := make([]float64, 100000)
	rng.New(1).FillNormal(scores)
	calls := 0
	NewTable(counted{must(dist.NewGamma(0.5, 1)), &calls}).Apply(t.Context(), scores)
	if calls > 1000 {
		t.Errorf("%d scores took %d lower quantiles", len(scores), calls)
	}
}
