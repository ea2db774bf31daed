package hurst

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mathext"

	"github.com/tscript/tscript/solvers/job"
)

// The values are those of R's longmemo 1.1-4.
func TestWhittleOnMeasurements(t *testing.T) {
	for _, c := range []struct {
		file, model     string
		want, tolerance float64
	}{
		{"NileMin.txt", "fgn", 0.8374, 0.002},
		{"NileMin.txt", "farima", 0.8992, 0.008},
		{"ethernetTraffic.txt", "fgn", 0.6912, 0.0003},
		{"BC-pAug89-first100k-bytes-10ms.txt", "fgn", 0.8019, 0.0003},
	} {
		r := must(Whittle(t.Context(), measured(t, "series/"+c.file, 1), Options{Model: c.model}))
		if math.Abs(r.Value-c.want) > c.tolerance {
			t.Errorf("%s as %s: got %v, want %g", c.file, c.model, r.Estimate, c.want)
		}
	}
}

func TestFGNSpectrumIsASumOfZetas(t *testing.T) {
	for _, h := range []float64{0.001, 0.2, 0.5, 0.8, 0.999} {
		for _, angle := range []float64{1e-6, 0.1, 1, math.Pi} {
			a := angle / (2 * math.Pi)
			want := 2*math.Log(math.Sin(angle/2)) + math.Log(mathext.Zeta(2*h+1, a)+mathext.Zeta(2*h+1, 1-a))
			if got := fgn(angle, math.Inf(1))(h); math.Abs(got-want) > 1e-5 {
				t.Errorf("H = %g at %g: got %g, want %g", h, angle, got, want)
			}
		}
	}
}

func TestWhittleAccuracy(t *testing.T) {
	const runs = 400
	for _, h := range []float64{0.03, 0.5, 0.8, 0.97} {
		var bias, squares, covered float64
		for seed := range uint64(runs) {
			r := must(Whittle(t.Context(), noise(h, 1600, seed), unchecked))
			bias, squares = bias+(r.Value-h)/runs, squares+(r.Value-h)*(r.Value-h)/runs
			if r.Covers(h) {
				covered += 1.0 / runs
			}
		}
		// The margins are three standard errors of so few runs.
		if math.Abs(bias) > 0.003 || math.Sqrt(squares) > 0.019 || math.Abs(covered-0.95) > 0.033 {
			t.Errorf("H = %g: bias %g, RMSE %g, coverage %g", h, bias, math.Sqrt(squares), covered)
		}
	}
}

func TestWhittleOnAPaddedSeries(t *testing.T) {
	for _, h := range []float64{0.02, 0.5, 0.98} {
		if r := must(Whittle(t.Context(), noise(h, 1<<17+1, 4), unchecked)); math.Abs(r.Value-h) > 3*r.StdErr || r.StdErr > 0.002 {
			t.Errorf("H = %g: got %v", h, r.Estimate)
		}
	}
}

func TestFarimaStandardError(t *testing.T) {
	const n = 1 << 16
	r := must(Whittle(t.Context(), noise(0.7, n, 1), Options{Model: "farima", Unchecked: true}))
	if want := math.Sqrt(6.0/n) / math.Pi; math.Abs(r.StdErr/want-1) > 0.005 {
		t.Errorf("got %g, want %g", r.StdErr, want)
	}
}

func BenchmarkWhittle(b *testing.B) {
	ctx := job.With(b.Context(), job.Hooks{Workers: 1})
	for _, n := range []int{1600, 1 << 20, 1048573, 1048583} {
		s := noise(0.8, n, 1)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				must(Whittle(ctx, s, Options{}))
			}
		})
	}
}
