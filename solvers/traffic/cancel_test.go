package traffic

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// fuse is a context that is cancelled when it has been looked at so many times.
type fuse struct {
	context.Context
	cancel func()
	left   atomic.Int64
}

func newFuse(t *testing.T, looks int64) *fuse {
	t.Helper()
	f := new(fuse)
	f.Context, f.cancel = context.WithCancel(t.Context())
	f.left.Store(looks)
	return f
}

func (f *fuse) Err() error {
	if f.left.Add(-1) == 0 {
		f.cancel()
	}
	return f.Context.Err()
}

// Each of these would take hours over its one slot.
func TestLongSlotsCanBeCancelled(t *testing.T) {
	for _, s := range []Source{
		must(NewRenewal(expLaw(1))), must(NewOnOff(1, expLaw(1), expLaw(1), 1)), must(NewPLBP(1, 1, 1.5, 1)),
		must(NewMMPP([][]float64{{-1e6, 1e6}, {1e6, -1e6}}, []float64{0, 1e-9})),
		must(NewCompound(must(NewPoisson(1)), poissonLaw(1e-15), nil)),
		must(NewMarkovModulated(stickyChain(), []dist.Dist{fixedLaw(0), fixedLaw(1)}, 1)),
	} {
		if _, err := Generate(newFuse(t, 50), s, 1, 1e11, rng.New(1)); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: got %v", s, err)
		}
	}
}

// slowSources returns sources on a dense chain and on a nested law, built afresh
// so that they remember nothing.
func slowSources() []Source {
	const states = 24
	r := rng.New(1)
	generator, transitions := chain.NewMatrix(states), chain.NewMatrix(states)
	rates, laws := make([]float64, states), make([]dist.Dist, states)
	for i, row := range generator {
		r.FillExp(row)
		floats.ScaleTo(transitions[i], 1/floats.Sum(row), row)
		rates[i], laws[i] = r.Exp(), expLaw(r.Exp())
	}
	mmpp := must(NewMMPP(generator.Balance(), rates))
	nested := must(dist.NewTruncated(must(dist.Residual(shapedLaw("gamma", 2.5, 1))), 0.1, 3))
	return []Source{
		mmpp, must(NewMarkovFluid(generator, rates)), must(NewMarkovModulated(transitions, laws, 1)),
		must(Superpose(must(NewCompound(mmpp, nil, nested)), must(NewConstant(1)))),
		must(NewMarkovRenewal(stickyChain(), [][]dist.Dist{{nested}, {expLaw(1)}})),
		must(NewRenewal(nested)), must(NewOnOff(1, nested, expLaw(1), 3)), must(NewBursts(2, 1, nested)),
		must(NewRenewalReward(uniformLaw(0, 1), nested)),
	}
}

// Wherever a cancellation falls, it must be reported, and must leave no trace in
// what the source remembers.
func TestCancellationIsReportedAndForgotten(t *testing.T) {
	figures := map[string]func(context.Context, Source) (float64, error){
		"variance":       func(ctx context.Context, s Source) (float64, error) { return VarianceContext(ctx, s, 300) },
		"autocovariance": func(ctx context.Context, s Source) (float64, error) { return Autocovariance(ctx, s, 5, 1) },
		"spectrum":       func(ctx context.Context, s Source) (float64, error) { return Spectrum(ctx, s, 0.1) },
		"path": func(ctx context.Context, s Source) (float64, error) {
			x, err := Generate(ctx, s, 20, 1, rng.New(1))
			return floats.Sum(x.Values), err
		},
	}
	untouched := slowSources()
	for name, figure := range figures {
		for i, s := range slowSources() {
			want := must(figure(t.Context(), untouched[i]))
			for looks := int64(1); ; looks *= 3 {
				ctx := newFuse(t, looks)
				got, err := figure(ctx, s)
				if errors.Is(err, context.Canceled) {
					continue
				}
				if err != nil || got != want || looks == 1 {
					t.Errorf("the %s of %T, cancelled at look %d, is %g (%v), want %g", name, s, looks, got, err, want)
				}
				break
			}
		}
	}
}

// costlyVariance is a law that counts how often its variance is asked for.
type costlyVariance struct {
	dist.Dist
	asked *int
}

func (c costlyVariance) Variance() float64 {
	*c.asked++
	return c.Dist.Variance()
}

func (costlyVariance) TailIndex() float64 { return 3 }

// Mean and Hurst take no context, so they must not start an integral that may take minutes.
func TestCompoundNeedsNoVarianceForItsMean(t *testing.T) {
	size := costlyVariance{must(dist.NewLomax(3, 4)), new(int)}
	s := must(NewCompound(must(NewPoisson(5)), nil, size))
	*size.asked = 0
	mean, hurst := s.Mean(), must(s.Hurst())
	if mean != 10 || hurst != 0.5 || *size.asked > 0 {
		t.Errorf("got a mean of %g and H = %g, from %d variances", mean, hurst, *size.asked)
	}
}
