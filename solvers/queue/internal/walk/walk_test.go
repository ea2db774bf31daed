package walk

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/markov"
)

func TestMaximumAgainstLindleysChain(t *testing.T) {
	const states = 400
	for _, c := range []struct {
		steps   Steps
		deep    bool
		reaches int
	}{
		{Steps{-3, []float64{0.2, 0.1, 0.2, 0.1, 0.1, 0.2, 0.1}}, false, 40},
		{Steps{-3, []float64{0.2, 0.1, 0.2, 0.1, 0.1, 0.2, 0.1}}, true, 200},
		{Steps{-2, []float64{0.9, 0.1 - 1e-20, 1e-20, 1e-30, 1e-45}}, true, 2},
	} {
		moves := mat.NewDense(states, states, nil)
		for w := range states {
			for i, p := range c.steps.Chances {
				next := min(max(w+c.steps.First+i, 0), states-1)
				moves.Set(w, next, moves.At(w, next)+p)
			}
		}
		law, _ := markov.Stationary(t.Context(), "moves", moves)
		got, err := c.steps.Maximum(t.Context(), c.deep)
		if err != nil {
			t.Fatal(err)
		}
		var tail, mean float64
		for k := states - 2; k >= 0; k-- {
			tail += law[k+1]
			mean += tail
			if k < c.reaches && !(math.Abs(got.Tail(k)/tail-1) < 1e-8) {
				t.Fatalf("%v: P(M > %d) is %v, want %v", c.steps, k, got.Tail(k), tail)
			}
		}
		if !(math.Abs(got.Mean/mean-1) < 1e-10) {
			t.Errorf("%v: the mean is %v, want %v", c.steps, got.Mean, mean)
		}
	}
}

func TestHeavyTraffic(t *testing.T) {
	const drift = 0x1p-20
	got, err := Steps{-1, []float64{0.5 + drift/2, 0, 0.5 - drift/2}}.Maximum(t.Context(), true)
	if want := (1 - drift) / 2 / drift; err != nil || math.Abs(got.Mean/want-1) > 1e-8 {
		t.Errorf("the mean is %v, %v; want %v", got.Mean, err, want)
	}
}
