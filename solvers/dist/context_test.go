package dist

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

// tripwire is a law that cancels a context at one of its calls, and counts those after.
type tripwire struct {
	Gamma
	left   *int
	cancel func()
}

func (w tripwire) step() {
	*w.left--
	if *w.left == 0 {
		w.cancel()
	}
}

func (w tripwire) PDF(x float64) float64      { w.step(); return w.Gamma.PDF(x) }
func (w tripwire) CCDF(x float64) float64     { w.step(); return w.Gamma.CCDF(x) }
func (w tripwire) Quantile(p float64) float64 { w.step(); return w.Gamma.Quantile(p) }

func nested(base Dist) Dist {
	inner := must(Residual(must(NewTruncated(base, 0.1, 9))))
	return must(NewMixture([]Dist{must(Residual(must(NewTruncated(inner, 0.2, 8)))), Exponential{1}}, []float64{99, 1}))
}

func TestCancellationStopsANestedLawAndSpoilsNothing(t *testing.T) {
	var left int
	var cancel func()
	d := nested(tripwire{Gamma{2.5, 1}, &left, func() { cancel() }})
	for name, call := range map[string]func(Dist){
		"variance": func(d Dist) { d.Variance() },
		"moment":   func(d Dist) { d.Moment(2.5) },
		"quantile": func(d Dist) { d.Quantile(0.3) },
		"excess":   func(d Dist) { Excess(d, 1) },
		"laplace": func(d Dist) {
			if _, _, err := Laplace(d, 0.01); !errors.Is(err, context.Canceled) {
				t.Errorf("Laplace ended with %v", err)
			}
		},
		"draws": func(d Dist) {
			values := make([]float64, 50)
			d.Fill(rng.New(1), values)
			for _, x := range values {
				if !(x > 0 && x < inf) {
					t.Errorf("a cancelled law drew %g", x)
				}
			}
		},
	} {
		var ctx context.Context
		ctx, cancel = context.WithCancel(t.Context())
		left = 30
		call(WithContext(ctx, d))
		cancel()
		if left > 0 || left < -1000 {
			t.Errorf("%s made %d calls after the cancellation", name, -left)
		}
	}
	want := nested(Gamma{2.5, 1})
	near(t, "variance", d.Variance(), want.Variance(), 0)
	near(t, "draw", d.Rand(rng.New(1)), want.Rand(rng.New(1)), 0)
}

func TestExpectContextStops(t *testing.T) {
	values := must(Sample(t.Context(), Exponential{1}, 5000, rng.New(1)))
	stiff := must(NewPhaseType([]float64{1, 0}, [][]float64{{-1e6, 1e5}, {0, -1}}))
	measured := must(NewEmpirical(t.Context(), values, nil))
	for _, d := range []Dist{Gamma{2, 1}, must(NewPoisson(1e6)), measured, must(NewStable(1.5, 1, 1, 0)), stiff} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		_, err := ExpectContext(ctx, d, func(x float64) float64 {
			calls++
			cancel()
			return math.Sin(x)
		})
		cancel()
		if !errors.Is(err, context.Canceled) || calls > 100 {
			t.Errorf("%v: got %v after %d calls", d, err, calls)
		}
	}
}
