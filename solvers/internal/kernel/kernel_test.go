package kernel

import (
	"math"
	"testing"

	"github.com/tscript/tscript/solvers/rng"
)

func inputs(f func(u float64) float64) []float64 {
	x := make([]float64, 50003)
	rng.New(1).FillUniform(x)
	for i, u := range x {
		x[i] = f(u)
	}
	special := []float64{0, 1, -1, math.Inf(1), math.Inf(-1), math.NaN(), 5e-324, 1e-310, math.MaxFloat64, -745, -746, 710, math.Sqrt2}
	for i, v := range special {
		x[7*i] = v
	}
	return x
}

func within(got, want, relative float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= relative*math.Abs(want)+5e-324
}

func TestFastPathAgainstFallback(t *testing.T) {
	for name, c := range map[string]struct {
		fast, plain func(dst, x []float64)
		x           []float64
	}{
		"exp":        {Exp, expGo, inputs(func(u float64) float64 { return 1459*u - 750 })},
		"exp near 0": {Exp, expGo, inputs(func(u float64) float64 { return u - 0.5 })},
		"log":        {Log, logGo, inputs(func(u float64) float64 { return math.Exp(1450*u - 741) })},
		"log near 1": {Log, logGo, inputs(func(u float64) float64 { return 1 + math.Pow(u-0.5, 5)*20 })},
	} {
		got, want := make([]float64, len(c.x)), make([]float64, len(c.x))
		c.fast(got, c.x)
		c.plain(want, c.x)
		for i, v := range c.x {
			if !within(got[i], want[i], 0x1p-51) {
				t.Fatalf("%s of %g is %g, want %g", name, v, got[i], want[i])
			}
			c.fast(c.x[i:i+1], c.x[i:i+1])
			if !within(c.x[i], got[i], 0) {
				t.Fatalf("%s of %g is %g alone and %g in a slice", name, v, c.x[i], got[i])
			}
		}
	}
}

func TestLogOfSubnormal(t *testing.T) {
	x := []float64{0x1p-1074}
	if Log(x, x); !within(x[0], -1074*math.Ln2, 1e-15) {
		t.Errorf("got %g", x[0])
	}
}

func TestPow(t *testing.T) {
	x := inputs(func(u float64) float64 { return 100 * u })[100:]
	x[0], x[1] = 0, math.Inf(1)
	got := make([]float64, len(x))
	for _, p := range []float64{-2.6, 0, 0.4, 3} {
		Pow(got, x, p)
		for i, v := range x {
			if want := math.Pow(v, p); !within(got[i], want, 1e-14) {
				t.Fatalf("%g^%g is %g, want %g", v, p, got[i], want)
			}
		}
	}
}

func BenchmarkKernels(b *testing.B) {
	x, dst := make([]float64, 1024), make([]float64, 1024)
	rng.New(1).FillExp(x)
	for name, f := range map[string]func(dst, x []float64){"exp": Exp, "math.Exp": expGo, "log": Log, "math.Log": logGo} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				f(dst, x)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/value")
		})
	}
}
