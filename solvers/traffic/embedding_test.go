package traffic

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// impliedCorrelation is the covariance at a lag that the amplitudes produce.
func (e *embedding) impliedCorrelation(lag int) float64 {
	m, sum := len(e.amplitude)-1, 0.0
	for k, a := range e.amplitude {
		weight := 4.0
		if k == 0 || k == m {
			weight = 1
		}
		sum += weight * a * a * math.Cos(math.Pi*float64(k*lag%(2*m))/float64(m))
	}
	return sum / float64(4*m*m)
}

func TestEmbeddingIsExact(t *testing.T) {
	// A slow wave has negative eigenvalues until the embedding outlasts it.
	acfs := []lagFunc{func(dst []float64, first float64) {
		for i := range dst {
			k := first + float64(i)
			dst[i] = math.Pow(0.98, k) * math.Cos(0.3*k)
		}
	}}
	for _, h := range []float64{1e-6, 0.2, 0.5, 0.8, 1 - 1e-9} {
		acfs = append(acfs, must(NewFBM(0, 1, h)).correlations)
	}
	for i, acf := range acfs {
		for _, n := range []int{1, 2, 3, 4, 17, 97, 700} {
			e := must(newEmbedding(t.Context(), n, 0, 1, acf)).(*embedding)
			want := make([]float64, n)
			acf(want, 0)
			for lag := range want {
				if got := e.impliedCorrelation(lag); !(math.Abs(got-want[lag]) < 1e-12) {
					t.Fatalf("case %d, n %d: correlation at lag %d is %g, want %g", i, n, lag, got, want[lag])
				}
			}
		}
	}
}

func TestEmbeddedPathsHaveTheCovariance(t *testing.T) {
	const n, paths = 5, 20000
	s := must(NewFBM(3, 2, 0.85))
	sampler, r := must(s.Sampler(t.Context(), n, 0.5)), rng.New(1)
	var sums [n][n]float64
	for range paths {
		var x [n]float64
		path := must(sampler.Start(t.Context(), r))
		path.Fill(x[:2])
		path.Fill(x[2:])
		for i := range n {
			for j := range i + 1 {
				sums[i][j] += (x[i] - 1.5) * (x[j] - 1.5) / paths
			}
		}
	}
	for i := range n {
		for j := range i + 1 {
			agree(t, "covariance", sums[i][j], must(Autocovariance(t.Context(), s, i-j, 0.5)), 0.07)
		}
	}
}

func TestEmbeddingSameForAnyWorkers(t *testing.T) {
	with := func(workers int) []float64 {
		ctx := job.With(t.Context(), job.Hooks{Workers: workers})
		return must(Generate(ctx, must(NewFBM(1, 1, 0.8)), 100003, 1, rng.New(1))).Values
	}
	if !slices.Equal(with(1), with(3)) {
		t.Error("the paths differ")
	}
}

func TestEmbeddingStops(t *testing.T) {
	s := must(NewFBM(1, 1, 0.8))
	if _, err := s.Sampler(t.Context(), math.MaxInt, 1); err == nil {
		t.Error("an impossible length was accepted")
	}
	ctx, cancel := context.WithCancel(t.Context())
	sampler := must(s.Sampler(ctx, 100, 1))
	cancel()
	if _, err := sampler.Start(ctx, rng.New(1)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
