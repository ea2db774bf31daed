package hurst

import (
	"context"
	"errors"
	"math"
	"os"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/internal/testenv"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

type method func(context.Context, series.Series, Options) (Result, error)

var methods = map[string]method{
	"whittle": Whittle, "local_whittle": LocalWhittle, "wavelet": Wavelet, "variance_time": VarianceTime,
	"rs": RS, "periodogram": Periodogram, "acf": ACF, "dfa": DFA,
}

var unchecked = Options{Unchecked: true}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// noise returns exact fractional Gaussian noise of variance 1.
func noise(h float64, n int, seed uint64) series.Series {
	return must(traffic.Generate(job.Quiet(context.Background()), must(traffic.NewFBM(10, 1, h)), n, 1, rng.New(seed)))
}

// changed returns s with every value replaced by f of its index and itself.
func changed(s series.Series, f func(i, v float64) float64) series.Series {
	values := make([]float64, len(s.Values))
	for i, v := range s.Values {
		values[i] = f(float64(i), v)
	}
	return series.Series{Values: values, Dt: s.Dt}
}

func slots(n int) series.Series { return series.Series{Values: make([]float64, n), Dt: 1} }

// measured reads the last number of each line of a shared file.
func measured(t *testing.T, name string, dt float64) series.Series {
	t.Helper()
	s := series.Series{Dt: dt}
	for line := range strings.Lines(string(must(os.ReadFile(testenv.Shared(t, "data/"+name))))) {
		line = strings.TrimRight(line, ",\r\n")
		if v, err := strconv.ParseFloat(strings.TrimSpace(line[strings.LastIndex(line, ",")+1:]), 64); err == nil {
			s.Values = append(s.Values, v)
		}
	}
	return s
}

func TestEveryMethodFindsH(t *testing.T) {
	for _, h := range []float64{0.3, 0.5, 0.75} {
		s := noise(h, 1<<16, 1)
		for name, estimate := range methods {
			r := must(estimate(t.Context(), s, unchecked))
			if math.Abs(r.Value-h) > 0.06 || r.Method != name {
				t.Errorf("%s at H = %g: got %v by %s", name, h, r.Estimate, r.Method)
			}
			if len(r.X) == 0 || len(r.Y) != len(r.X) || len(r.Fitted) != len(r.X) {
				t.Errorf("%s: %d, %d and %d points", name, len(r.X), len(r.Y), len(r.Fitted))
			}
		}
	}
}

func TestIntervalsCover(t *testing.T) {
	const runs = 300
	for _, name := range []string{"local_whittle", "wavelet", "periodogram"} {
		covered := 0.0
		for seed := range uint64(runs) {
			if must(methods[name](t.Context(), noise(0.7, 2048, seed), unchecked)).Covers(0.7) {
				covered++
			}
		}
		if share := covered / runs; share < 0.91 || share > 0.985 {
			t.Errorf("%s covers %g", name, share)
		}
	}
}

func TestUnitsAndWorkersDoNotMatter(t *testing.T) {
	s := noise(0.8, 3000, 2)
	other := changed(s, func(_, v float64) float64 { return 1e-20 * (v + 1e4) })
	other.Dt = 0.01
	serial := job.With(t.Context(), job.Hooks{Workers: 1})
	for name, estimate := range methods {
		a, b := must(estimate(t.Context(), s, Options{From: 4, To: 100})), must(estimate(t.Context(), other, Options{From: 0.04, To: 1}))
		if math.Abs(a.Value-b.Value) > 1e-5 {
			t.Errorf("%s: %g, but %g in other units", name, a.Value, b.Value)
		}
		for _, x := range a.X {
			if scale := max(x, 1/x); scale < 3.999 || scale > 100.001 {
				t.Errorf("%s fitted the time scale %g", name, scale)
			}
		}
		if !reflect.DeepEqual(a, must(estimate(serial, s, Options{From: 4, To: 100}))) {
			t.Errorf("%s depends on the workers", name)
		}
	}
}

func TestRefusals(t *testing.T) {
	good := noise(0.7, 500, 1)
	for text, c := range map[string]struct {
		s series.Series
		o Options
	}{
		"constant: all 1448 values are 1.81": {s: changed(slots(1448), func(_, _ float64) float64 { return 1.81 })},
		"constant: all 100":                  {s: changed(slots(100), func(i, _ float64) float64 { return 0.3 + math.Mod(i, 2)*0x1p-54 })},
		"too short: it has 20":               {s: noise(0.7, 20, 1)},
		"empty":                              {s: slots(0)},
		"index 0 is NaN":                     {s: changed(good, func(_, _ float64) float64 { return math.NaN() })},
		"change the unit":                    {s: changed(good, func(_, v float64) float64 { return v * 1e200 })},
		"must exceed from":                   {good, Options{From: 8, To: 4}},
		"from is -1":                         {good, Options{From: -1}},
		"widen from and to":                  {good, Options{From: 1e300}},
		"holds 0 usable":                     {good, Options{To: 1e-300}},
		`model is "arma"`:                    {good, Options{Model: "arma"}},
	} {
		for name, estimate := range methods {
			if _, err := estimate(t.Context(), c.s, c.o); err == nil || !strings.Contains(err.Error(), text) {
				t.Errorf("%s: got %v, want %q", name, err, text)
			}
		}
	}
}

func TestOddSeriesGiveNumbersOrErrors(t *testing.T) {
	for shape, f := range map[string]func(i, _ float64) float64{
		"line":        func(i, _ float64) float64 { return i },
		"alternating": func(i, _ float64) float64 { return math.Mod(i, 2) },
		"sawtooth":    func(i, _ float64) float64 { return math.Mod(i, 8) },
		"sine":        func(i, _ float64) float64 { return math.Sin(i / 5) },
		"spike":       func(i, _ float64) float64 { return max(1-i, 0) },
		"step":        func(i, _ float64) float64 { return min(math.Floor(i/32), 1) },
	} {
		for _, n := range []int{64, 65, 256, 1001} {
			results, err := All(t.Context(), changed(slots(n), f), Options{})
			if err != nil && !isFewPoints(err) {
				t.Errorf("%s of %d: %v", shape, n, err)
			}
			for _, r := range results {
				if math.IsNaN(r.Value+r.StdErr) || math.IsInf(r.Value, 0) {
					t.Errorf("%s of %d by %s: %v", shape, n, r.Method, r.Estimate)
				}
			}
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := noise(0.7, 1<<17, 1)
	for name, estimate := range methods {
		if _, err := estimate(ctx, s, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestIndependentRange(t *testing.T) {
	// Two values always give R/S = 1, and long blocks approach √(πm/2) - 1.165.
	if got := independentRange(2); math.Abs(got-1) > 1e-12 {
		t.Errorf("m = 2: %g", got)
	}
	if got := math.Sqrt(math.Pi*1e5/2) - independentRange(1e5); math.Abs(got-1.165) > 0.01 {
		t.Errorf("m = 1e5: short by %g", got)
	}
}

func TestWaveletIsBlindToAParabola(t *testing.T) {
	s := noise(0.7, 4096, 3)
	bent := changed(s, func(i, v float64) float64 { return v + i*i/1e5 })
	if a, b := must(Wavelet(t.Context(), s, unchecked)), must(Wavelet(t.Context(), bent, unchecked)); math.Abs(a.Value-b.Value) > 1e-8 {
		t.Errorf("%g, but %g with the parabola", a.Value, b.Value)
	}
}
