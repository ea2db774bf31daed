package fluid

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/numeric"
)

func near(t *testing.T, got, want, tolerance float64, what ...any) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*want) {
		t.Errorf("%v: got %.15g, want %.15g", what, got, want)
	}
}

func chainTail(t *testing.T, c Chain, capacity float64) func(x float64) float64 {
	t.Helper()
	law, err := c.Solve(t.Context(), capacity)
	if err != nil {
		t.Fatal(err)
	}
	return func(x float64) float64 {
		p, err := law.Tail(t.Context(), x)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
}

// The values come from the spectral expansion in 120-digit arithmetic (mpmath).
// The chain is not reversible, and its eigenvalues are complex.
func TestCyclicChain(t *testing.T) {
	jumps := mat.NewDense(4, 4, []float64{0, 3, 0, 0.125, 0, 0, 2, 0, 0.5, 0, 0, 1, 4, 0, 0, 0})
	weights := []float64{1, 1.5, 2, 0.53125}
	floats.Scale(1/floats.Sum(weights), weights)
	c := Chain{jumps, []float64{0, 5, 1, 3}, weights}
	for _, row := range [][3]float64{
		{2.5, 0, 0.847303521182545}, {2.5, 1, 0.621663889315458}, {2.5, 20, 0.0029722840918198}, {2.5, 500, 7.09502899216479e-62},
		{3, 0, 0.619323059878551}, {3, 1, 0.309706964456873}, {3, 20, 5.92368103033397e-7},
		{3 + 1e-13, 20, 5.92368103033397e-7}, {3 - 1e-13, 20, 5.92368103033397e-7},
		{5, 0, 0}, {2.5, 1e300, 0},
	} {
		near(t, chainTail(t, c, row[0])(row[1]), row[2], 1e-11, row)
	}
}

// birthDeath writes the sources out as a chain.
func birthDeath(s OnOff) Chain {
	c := Chain{Jumps: mat.NewDense(s.N+1, s.N+1, nil)}
	for k := range s.N + 1 {
		c.Rates = append(c.Rates, float64(k)*s.Peak)
		c.Stationary = append(c.Stationary, math.Exp(numeric.LogBinomial(float64(k), float64(s.N), s.On/(s.On+s.Off))))
		if k > 0 {
			c.Jumps.Set(k, k-1, float64(k)/s.On)
			c.Jumps.Set(k-1, k, float64(s.N-k+1)/s.Off)
		}
	}
	return c
}

// The two solvers share no mathematics.
func TestClosedFormAgreesWithDoubling(t *testing.T) {
	for _, c := range []struct {
		sources  OnOff
		capacity float64
	}{
		{OnOff{1, 2, 1, 3}, 1},
		{OnOff{10, 1, 1, 1.5}, 5},
		{OnOff{10, 1, 1, 1.5}, 4.0001},
		{OnOff{10, 0.1, 2, 20}, 0.3},
		{OnOff{12, 1, 1, 1000}, 0.5},
		{OnOff{9, 1, 50, 1}, 8.9},
		{OnOff{40, 64000, 0.35, 0.65}, 64000 * 39.5},
		{OnOff{60, 1, 1, 1e4}, 50},
		{OnOff{500, 1, 1, 1.5}, 230},
	} {
		if c.sources.N == 500 && testing.Short() {
			continue
		}
		law, err := c.sources.Solve(t.Context(), c.capacity)
		if err != nil {
			t.Fatal(err)
		}
		tail := chainTail(t, birthDeath(c.sources), c.capacity)
		for _, exponent := range []float64{0, 1e-3, 1, 100} {
			x := exponent / law.decay[0]
			got, _ := law.Tail(t.Context(), x)
			near(t, got, tail(x), 1e-8, c, x)
		}
	}
}

func BenchmarkFiveHundredSources(b *testing.B) {
	s := OnOff{500, 1, 1, 1.5}
	b.Run("closed", func(b *testing.B) {
		for b.Loop() {
			_, _ = s.Solve(b.Context(), 230)
		}
	})
	b.Run("chain", func(b *testing.B) {
		for b.Loop() {
			_, _ = birthDeath(s).Solve(b.Context(), 230)
		}
	})
}

// One source of peak 1 that is on for a mean of 1 and off for 3, by its two eigenvectors.
func TestLostOfOneSource(t *testing.T) {
	chain := birthDeath(OnOff{N: 1, Peak: 1, On: 1, Off: 3})
	for _, c := range []float64{0.1, 0.249, 0.3, 0.9} {
		for _, x := range []float64{0, 0.01, 2, 30} {
			ratio := (1 - c) / (3 * c)
			fall := ratio * math.Exp(-x*(1/(1-c)-1/(3*c)))
			lost, err := chain.Lost(t.Context(), c, x)
			if err != nil {
				t.Fatal(err)
			}
			near(t, lost, (c-0.25)*fall/(1-fall), 1e-7, c, x)
		}
	}
	lost, _ := chain.Lost(t.Context(), 0.25, 2)
	near(t, lost, 0.25*0.75/(1+2/0.75), 1e-6, "at a load of 1")
}
