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
