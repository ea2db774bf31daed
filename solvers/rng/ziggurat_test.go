package rng

import (
	"math"
	"math/rand/v2"
	"testing"
)

var laws = map[string]struct {
	one  func(*Stream) float64
	fill func(*Stream, []float64)
	ccdf func(float64) float64
}{
	"uniform": {(*Stream).Float64, (*Stream).FillUniform, func(x float64) float64 { return 1 - x }},
	"exp":     {(*Stream).Exp, (*Stream).FillExp, func(x float64) float64 { return math.Exp(-x) }},
	"normal":  {(*Stream).Normal, (*Stream).FillNormal, func(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }},
}

func TestBlocksEqualSingleDraws(t *testing.T) {
	for name, law := range laws {
		blocks, singles := New(2), New(2)
		for n := range 400 {
			x := make([]float64, n)
			law.fill(blocks, x)
			for i, got := range x {
				if want := law.one(singles); got != want {
					t.Fatalf("%s: value %d of %d is %g, want %g", name, i, n, got, want)
				}
			}
		}
	}
}

func TestDistributions(t *testing.T) {
	const n, cells = 1 << 22, 4096
	x := make([]float64, n)
	for name, law := range laws {
		law.fill(New(3), x)
		var counts [cells]float64
		far, depth := 0.0, 0.0
		for _, v := range x {
			p := law.ccdf(v)
			counts[int(p*cells)]++
			if p < 2e-5 { // beyond the last layer of either ziggurat
				far++
				depth += math.Log(2e-5 / p)
			}
		}
		chi := 0.0
		for _, c := range counts {
			chi += (c - n/cells) * (c - n/cells) / (n / cells)
		}
		if z := (chi - cells) / math.Sqrt(2*cells); math.Abs(z) > 4 {
			t.Errorf("%s: chi-square is off by %g standard deviations", name, z)
		}
		if math.Abs(far-n*2e-5) > 4*math.Sqrt(n*2e-5) || math.Abs(depth-far) > 4*math.Sqrt(far) {
			t.Errorf("%s: %g values in the tail, at mean depth %g", name, far, depth/far)
		}
	}
}

func TestLayersHaveEqualArea(t *testing.T) {
	New(0)
	for _, z := range []*ziggurat{&normal, &exp} {
		base := z.width[0] * z.height[1]
		for i := 1; i < layers; i++ {
			if ratio := z.width[i] * (z.height[i+1] - z.height[i]) / base; math.Abs(ratio-1) > 1e-9 {
				t.Fatalf("layer %d has %g times the area of the base", i, ratio)
			}
		}
	}
}

func benchmarkBlock(b *testing.B, name string, fill func([]float64)) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		x := make([]float64, 1024)
		for b.Loop() {
			fill(x)
		}
		b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(x)), "ns/value")
	})
}

func oneByOne(draw func() float64) func([]float64) {
	return func(x []float64) {
		for i := range x {
			x[i] = draw()
		}
	}
}

func BenchmarkExp(b *testing.B) {
	benchmarkBlock(b, "block", New(1).FillExp)
	benchmarkBlock(b, "single", oneByOne(New(1).Exp))
	benchmarkBlock(b, "standard library", oneByOne(rand.New(rand.NewPCG(1, 2)).ExpFloat64))
}

func BenchmarkNormal(b *testing.B) {
	benchmarkBlock(b, "block", New(1).FillNormal)
	benchmarkBlock(b, "single", oneByOne(New(1).Normal))
	benchmarkBlock(b, "standard library", oneByOne(rand.New(rand.NewPCG(1, 2)).NormFloat64))
}
