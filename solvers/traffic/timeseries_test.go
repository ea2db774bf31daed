package traffic

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// checkTheory tests a slotted source's covariances, variance-time curve and
// spectrum against each other, since each has a formula of its own.
func checkTheory(t *testing.T, s Source, tol float64) {
	t.Helper()
	ctx, dt := t.Context(), s.Slot()
	gamma := func(lag int) float64 { return must(Autocovariance(ctx, s, lag, dt)) }
	sum, growth := 0.0, -gamma(0)
	for n := 1; n <= 300; n++ {
		growth += 2 * gamma(n-1)
		sum += growth
		if n < 5 || n%100 == 0 {
			agree(t, s.String()+" variance", must(s.Variance(float64(n)*dt)), sum, tol)
		}
	}
	coarse := must(s.Variance(3 * dt))
	agree(t, s.String()+" in coarse slots", 2*(coarse+must(Autocovariance(ctx, s, 1, 3*dt))), must(s.Variance(6*dt)), tol)
	for _, lag := range []int{0, 3} {
		integral := must(numeric.IntegrateWithin(func(f float64) float64 {
			return 2 * dt * dt * must(Spectrum(ctx, s, f)) * math.Cos(2*math.Pi*f*dt*float64(lag))
		}, 0, 0.5/dt, tol/10))
		if math.Abs(integral-gamma(lag)) > tol*gamma(0) {
			t.Errorf("%v: the spectrum gives %.12g at lag %d, want %.12g", s, integral, lag, gamma(lag))
		}
	}
}

// refusedFor returns a check that a constructor failed with an error that starts as given.
func refusedFor(t *testing.T, start string) func(Source, error) {
	t.Helper()
	return func(_ Source, err error) {
		t.Helper()
		if err == nil || !strings.HasPrefix(err.Error(), start) {
			t.Errorf("got %v, want an error that starts with %q", err, start)
		}
	}
}

func TestCoarseSlotsSumFineOnes(t *testing.T) {
	s := must(NewARMA(4, []float64{0.5}, nil, 1, 0.25))
	fine, coarse := must(Generate(t.Context(), s, 900, 0, rng.New(1))), must(Generate(t.Context(), s, 3, 75, rng.New(1)))
	for i, got := range coarse.Values {
		want := 0.0
		for _, v := range fine.Values[300*i:][:300] {
			want += v
		}
		agree(t, "coarse slot", got, want, 1e-13)
	}
	if _, err := s.Sampler(t.Context(), 1, 0.3); err == nil {
		t.Error("a slot of 0.3 was made of slots of 0.25")
	}
}

func TestCoarseSlotsStop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	path := must(must(must(NewARMA(1, nil, nil, 1, 1)).Sampler(ctx, 1, 1e12)).Start(ctx, rng.New(1)))
	cancel()
	work := []float64{0}
	if path.Fill(work); work[0] != 0 {
		t.Errorf("a cancelled path went on to %g", work[0])
	}
}

func TestWideSlots(t *testing.T) {
	// In wide slots, fractional noise is all but fractional Gaussian noise.
	s, limit := must(NewFARIMA(0, 0.3, nil, nil, 1, 1)), must(NewFBM(0, 1, 0.8))
	for _, lag := range []int{1, 50, 1e4, 1e12} {
		agree(t, "acf", must(ACF(t.Context(), s, lag, 1e6)), must(ACF(t.Context(), limit, lag, 1)), 1e-8)
	}
}
