package markov

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/job"
)

func chainOf(rates *mat.Dense) *Chain {
	b := NewBuilder()
	for i := range rates.RawMatrix().Rows {
		for j, rate := range rates.RawRowView(i) {
			b.Move(j, rate/2) // in two parts, which must add up
			b.Move(j, rate/2)
		}
		b.EndState()
	}
	return must(b.Chain())
}

// tandem returns three queues in a row with fewer than size customers each.
func tandem(size int, rates ...float64) *Chain {
	c, _, _ := Explore(context.Background(), [][3]int{{}}, func(s [3]int, add func([3]int, float64)) error {
		for k, rate := range rates {
			next := s
			if k > 0 {
				next[k-1]--
			}
			if k < 3 {
				next[k]++
			}
			if min(next[0], next[1], next[2]) >= 0 && max(next[0], next[1], next[2]) < size {
				add(next, rate)
			}
		}
		return nil
	})
	return c
}

// line returns a chain on 0 to last with the given steps up and down.
func line(last, stepUp int, up, down func(n int) float64) *Chain {
	b := NewBuilder()
	for n := range last + 1 {
		b.Move(min(n+stepUp, last), up(n))
		b.Move(max(n-1, 0), down(n))
		b.EndState()
	}
	return must(b.Chain())
}

func steady(rate float64) func(int) float64 { return func(int) float64 { return rate } }

func sameLaw(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= tolerance*want[i]+1e-250) {
			t.Errorf("%s: state %d has %g, want %g", what, i, got[i], want[i])
			return
		}
	}
}

func TestEveryMethodOnRandomStiffChains(t *testing.T) {
	ctx, r := t.Context(), rand.New(rand.NewPCG(3, 3))
	for range 30 {
		n := 2 + r.IntN(300)
		rates := mat.NewDense(n, n, nil)
		for i := range n {
			for _, j := range []int{(i + 1) % n, r.IntN(n), max(i-r.IntN(4), 0)} {
				rates.Set(i, j, math.Pow(10, -12*r.Float64()))
			}
		}
		c, want := chainOf(rates), must(Stationary(ctx, "rates", rates))
		sameLaw(t, "the frontal method", must(c.planFront(0).solve(ctx)), want, 1e-12)
		sameLaw(t, "aggregation", must(c.aggregate(ctx)), want, 1e-7)
	}
}

func TestAggregationOnGrids(t *testing.T) {
	for _, rates := range [][]float64{{0.9, 1, 1.1, 1.05}, {1e-9, 1, 1e3, 1e-2}, {50, 1, 1e-6, 1}} {
		c := tandem(12, rates...)
		sameLaw(t, "a tandem", must(c.aggregate(t.Context())), must(c.planFront(0).solve(t.Context())), 1e-7)
	}
}

// Between its two ends this chain passes through probabilities of 1e-3000.
func TestValleyBeyondTheRangeOfFloats(t *testing.T) {
	const last = 20_001
	up := func(n int) float64 { return 1 + float64(min(2*n/last, 1)) }
	c := line(last, 1, up, func(n int) float64 { return up(last - n) })
	for name, pi := range map[string][]float64{"balance": c.detailedBalance(0), "frontal": must(c.planFront(0).solve(t.Context()))} {
		near(t, name, pi[0], 0.25, 1e-12)
		near(t, name, pi[last], 0.25, 1e-12)
	}
	if tandem(3, 1, 1, 1, 1).detailedBalance(0) != nil {
		t.Error("a tandem was taken for reversible")
	}
}

func TestChainWithTransientStates(t *testing.T) {
	c := line(5, 2, steady(1), func(n int) float64 { return float64(min(max(n-2, 0), 1)) })
	sameLaw(t, "the law", must(c.Stationary(t.Context())), must(Stationary(t.Context(), "rates", c.matrix())), 1e-14)
	_, err := line(2, 1, func(n int) float64 { return float64(n) }, func(n int) float64 { return float64(n % 2) }).Stationary(t.Context())
	if !errors.Is(err, SplitError{0, 2}) {
		t.Errorf("the error is %v", err)
	}
}

func TestChainThroughTime(t *testing.T) {
	// With a server for everyone, the number present is Poisson at every time.
	for _, last := range []int{60, 4000} {
		c := line(last, 1, steady(3), func(n int) float64 { return float64(n) })
		start := make([]float64, last+1)
		start[0] = 1
		mean := 3 * -math.Expm1(-0.5)
		near(t, "30 present", must(c.At(t.Context(), start, 0.5))[30], math.Exp(-mean)*math.Pow(mean, 30)/math.Gamma(31), 1e-10)
	}
	c := line(4000, 1, steady(0.01), steady(1))
	start := make([]float64, c.Len())
	start[0] = 1
	near(t, "the limit", must(c.At(t.Context(), start, 1e15))[10], 0.99e-20, 1e-8)
}

func TestAbsorption(t *testing.T) {
	failing := repairs()
	failing.Set(3, 2, 0)
	near(t, "the life", must(chainOf(failing).Absorption(t.Context(), []float64{1, 0, 0, 0})).Mean, 1.66666673333e+21, 1e-10)

	// A fair gambler with 3 of 10 coins wins with chance 0.3, after 21 games.
	playing := func(n int) float64 { return 0.5 * float64(min(n, 10-n, 1)) }
	start := make([]float64, 11)
	start[3] = 1
	ruin := must(line(10, 1, playing, playing).Absorption(t.Context(), start))
	near(t, "the chance to win", ruin.Chances[10], 0.3, 1e-14)
	near(t, "the games", floats.Sum(ruin.Times), 21, 1e-14)

	if _, err := line(10, 1, steady(1), steady(1)).Absorption(t.Context(), start); !errors.Is(err, ErrEndless) {
		t.Errorf("the error of a chain without rest is %v", err)
	}
}

func TestBuilderRefusesBadMoves(t *testing.T) {
	for to, rate := range map[int]float64{1: math.NaN(), -1: 1, 2: 1} {
		b := NewBuilder()
		b.Move(to, rate)
		b.EndState()
		b.EndState()
		if _, err := b.Chain(); err == nil {
			t.Errorf("a move to %d at rate %v was taken", to, rate)
		}
	}
}

func TestExploreStopsAtTheMemoryLimit(t *testing.T) {
	full := errors.New("full")
	ctx := job.With(t.Context(), job.Hooks{Reserve: func(bytes int64) error {
		if bytes > 1<<20 {
			return full
		}
		return nil
	}})
	_, _, err := Explore(ctx, []int{0}, func(n int, add func(int, float64)) error {
		add(n+1, 1)
		return nil
	})
	if !errors.Is(err, full) {
		t.Errorf("the error is %v", err)
	}
}

func BenchmarkMillionStates(b *testing.B) {
	c := tandem(100, 0.9, 1, 1.1, 1.05)
	for b.Loop() {
		must(c.Stationary(b.Context()))
	}
}
