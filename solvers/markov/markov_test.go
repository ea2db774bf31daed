package markov

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.15g, want %.15g", what, got, want)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// repairs is three machines that fail rarely and are mended fast. Its reference
// values were computed with 120 digits.
func repairs() *mat.Dense {
	return dense.FromRows([][]float64{{0, 3e-6, 0, 0}, {100, 0, 2e-6, 0}, {0, 100, 0, 1e-6}, {0, 0, 100, 0}})
}

func randomRates(r *rand.Rand, rows, columns int) *mat.Dense {
	a := mat.NewDense(rows, columns, nil)
	a.Apply(func(int, int, float64) float64 { return r.Float64() }, a)
	return a
}

// generator fills in the diagonal.
func generator(rates *mat.Dense, exit []float64) *mat.Dense {
	q := mat.DenseCopyOf(rates)
	for i, sum := range dense.RowSums(q) {
		q.Set(i, i, q.At(i, i)-sum-exit[i])
	}
	return q
}

func TestStiffChain(t *testing.T) {
	ctx := t.Context()
	near(t, "the last state", must(Stationary(ctx, "rates", repairs()))[3], 5.99999982e-24, 1e-8)
	chain := must(NewTransient(repairs(), nil))
	for time, want := range map[float64]float64{0.01: 1.58544668045e-16, 1e6: 5.99999982e-16, math.Inf(1): 5.99999982e-16} {
		law, _, _ := chain.At(ctx, []float64{1, 0, 0, 0}, time)
		near(t, "the third state", law[2], want, 1e-8)
	}
	working, exit := dense.Part(repairs(), 0, 3, 0, 3), []float64{0, 0, 1e-6}
	const life = 1.66666673333e+21
	near(t, "the life", must(NewAbsorbing(ctx, working, exit)).Earned([]float64{1, 1, 1})[0], life, 1e-10)
	alive, ended, _ := must(NewTransient(working, exit)).At(ctx, []float64{1, 0, 0}, 50*life)
	near(t, "survival of 50 lives", floats.Sum(alive), math.Exp(-50), 1e-8)
	near(t, "the rest", ended, 1, 1e-14)
}

func TestStationaryOfReducibleChains(t *testing.T) {
	pi := must(Stationary(t.Context(), "q", dense.FromRows([][]float64{{0, 1, 0, 0}, {0, 0, 1, 0}, {0, 3, 0, 0}, {1, 0, 0, 0}})))
	if !floats.EqualApprox(pi, []float64{0, 0.75, 0.25, 0}, 1e-15) {
		t.Errorf("the law is %v", pi)
	}
	_, err := Stationary(t.Context(), "q", dense.FromRows([][]float64{{0, 1, 1}, {0, 0, 0}, {0, 0, 0}}))
	if err == nil || !strings.Contains(err.Error(), "states 1 and 2 cannot reach each other") {
		t.Errorf("the error is %v", err)
	}
}

func TestAgainstGonum(t *testing.T) {
	ctx, r := t.Context(), rand.New(rand.NewPCG(1, 1))
	rates, ways := randomRates(r, 7, 7), randomRates(r, 7, 2)
	exit, v := dense.RowSums(ways), randomRates(r, 1, 7).RawRowView(0)
	q := generator(rates, exit)
	var inverse mat.Dense
	if err := inverse.Inverse(dense.Scaled(-1, q)); err != nil {
		t.Fatal(err)
	}
	chain := must(NewAbsorbing(ctx, rates, exit))
	agrees := map[string]bool{
		"Occupancy": mat.EqualApprox(must(chain.Occupancy(ctx)), &inverse, 1e-13),
		"Earned":    floats.EqualApprox(chain.Earned(v), dense.TimesColumn(&inverse, v), 1e-13),
		"Spent":     floats.EqualApprox(chain.Spent(v), dense.RowTimes(v, &inverse), 1e-13),
		"Exits":     mat.EqualApprox(must(Exits(ctx, rates, ways)), dense.Times(ctx, &inverse, ways), 1e-13),
	}
	for name, ok := range agrees {
		if !ok {
			t.Errorf("%s differs from gonum's inverse", name)
		}
	}
	for _, time := range []float64{0, 0.3, 7.7} {
		var want mat.Dense
		want.Exp(dense.Scaled(time, q))
		alive, _, _ := must(NewTransient(rates, exit)).At(ctx, v, time)
		near(t, "Transient", alive[3], dense.RowTimes(v, &want)[3], 1e-12)
		near(t, "Exp", must(Exp(ctx, q, time)).At(2, 2), want.At(2, 2), 1e-12)
	}
	turn := must(Exp(ctx, dense.FromRows([][]float64{{0, 1}, {-1, 0}}), 10))
	near(t, "a rotation", turn.At(0, 1), math.Sin(10), 1e-13)
}

func TestLongPathsKeepTheirDigits(t *testing.T) {
	const n = 60
	rates, start := mat.NewDense(n, n, nil), make([]float64, n)
	for i := range n - 1 {
		rates.Set(i, i+1, 1)
	}
	start[0] = 1
	law, _, _ := must(NewTransient(rates, nil)).At(t.Context(), start, 0.1)
	near(t, "58 jumps", law[58], math.Exp(-0.1)*math.Pow(0.1, 58)/math.Gamma(59), 1e-12)
}

func TestChainsThatMayNotEnd(t *testing.T) {
	rates := dense.FromRows([][]float64{{0, 1, 0}, {1, 0, 0}, {3, 0, 0}})
	if _, err := NewAbsorbing(t.Context(), rates, []float64{0, 0, 1}); !errors.Is(err, ErrEndless) {
		t.Errorf("the error is %v", err)
	}
	chances := must(Exits(t.Context(), rates, mat.NewDense(3, 1, []float64{0, 0, 1})))
	if !floats.Equal(chances.RawMatrix().Data, []float64{0, 0, 0.25}) {
		t.Errorf("the chances are %v", chances.RawMatrix().Data)
	}
}

func TestDominates(t *testing.T) {
	for _, a := range [][][]float64{{{1, 2}, {2, 1}}, {{1, 4e9}, {1e-9, 1}}} { // both have the root 3
		for x, want := range map[float64]bool{3 - 1e-12: false, 3 + 1e-12: true} {
			slack := []float64{x - floats.Sum(a[0]), x - floats.Sum(a[1])}
			if got := must(Dominates(t.Context(), x, dense.FromRows(a), slack)); got != want {
				t.Errorf("%v dominates %v: got %v", x, a, got)
			}
		}
	}
}

// growingQBD has levels of 1, 2, 3, 3, ... phases.
func growingQBD(pull float64) QBD {
	r := rand.New(rand.NewPCG(2, 2))
	var levels []Level
	for k := range 4 {
		n := min(k+1, 3)
		down := dense.Scaled(pull, randomRates(r, n, min(max(k, 1), 3)))
		levels = append(levels, Level{Down: down, Within: randomRates(r, n, n), Up: randomRates(r, n, min(k+2, 3))})
	}
	return QBD{Level: func(k int) Level { return levels[min(k, 3)] }, Repeat: 3}
}

func TestQBDAgainstItsWholeChain(t *testing.T) {
	const last = 80
	q := growingQBD(3)
	first := func(k int) int { return max(3*k-3, min(k, 1)) }
	whole := mat.NewDense(first(last+1), first(last+1), nil)
	for k := range last + 1 {
		for i, block := range []*mat.Dense{q.Level(k).Down, q.Level(k).Within, q.Level(k).Up} {
			if to := k + i - 1; to >= 0 && to <= last {
				dense.Part(whole, first(k), first(k+1), first(to), first(to+1)).Copy(block)
			}
		}
	}
	want := must(Stationary(t.Context(), "whole", whole))
	endless := must(q.Solve(t.Context()))
	near(t, "level 1", endless.Levels[1][1], want[first(1)+1], 1e-12)
	near(t, "level 4", dense.RowTimes(endless.Levels[3], endless.Ratio)[2], want[first(4)+2], 1e-12)
	q.Last = last
	for k, level := range must(q.Solve(t.Context())).Levels {
		near(t, "a finite level", level[0], want[first(k)], 1e-12)
	}
	if _, err := growingQBD(0.2).Solve(t.Context()); !errors.Is(err, ErrUnstable) {
		t.Errorf("the error of a climbing chain is %v", err)
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	chain := must(NewTransient(repairs(), nil))
	errs := make([]error, 5)
	_, errs[0] = Stationary(ctx, "rates", repairs())
	_, errs[1] = Exits(ctx, repairs(), repairs())
	_, errs[2] = Exp(ctx, repairs(), 1)
	_, _, errs[3] = chain.At(ctx, []float64{1, 0, 0, 0}, 1e6)
	_, errs[4] = growingQBD(3).Solve(ctx)
	for i, err := range errs {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("call %d gave %v", i, err)
		}
	}
}
