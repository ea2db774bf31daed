package traffic

import (
	"cmp"
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
	"github.com/tscript/tscript/solvers/traffic/internal/cycle"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Modulated is a slotted source whose Markov chain moves once a slot. The law
// of a slot's work depends on the state or on the transition. If every law takes
// whole numbers, they count arrivals at the start of the slot.
type Modulated struct {
	description
	chain chain.Marked
	dt    float64
	slots chain.Slotted
}

// NewMarkovModulated returns the source that draws from work[i] in state i.
func NewMarkovModulated(transitions [][]float64, work []dist.Dist, dt float64) (Modulated, error) {
	return newModulated("markov_modulated", transitions, chain.ByState(work), dt)
}

// NewTransitionModulated returns the source that draws from work[i][j] in a slot
// that leads from state i to j.
func NewTransitionModulated(transitions [][]float64, work [][]dist.Dist, dt float64) (Modulated, error) {
	return newModulated("transition_modulated", transitions, work, dt)
}

func newModulated(name string, transitions [][]float64, work [][]dist.Dist, dt float64) (Modulated, error) {
	marked, err := chain.NewMarked(transitions, "work", work, checkAmount)
	if err := check.First(err, checkScale("dt", dt)); err != nil {
		return Modulated{}, err
	}
	call := describe(name, Param{"transitions", [][]float64(marked.P)}, lawsParam("work", marked), Param{"dt", dt})
	return Modulated{call, marked, dt, chain.NewSlotted(marked)}, nil
}

// Mean returns the work per unit of time.
func (m Modulated) Mean() float64 { return m.slots.Mean / m.dt }

// Slot returns dt.
func (m Modulated) Slot() float64 { return m.dt }

// Hurst returns 1/2.
func (m Modulated) Hurst() (float64, error) {
	if math.IsInf(m.slots.Variance, 1) {
		return 0, errNoVariance(m, "Hurst parameter")
	}
	return 0.5, nil
}

// maxSlots is the longest interval whose slots a float counts exactly.
const maxSlots = 1 << 53

// Variance returns the variance of the work in time t.
func (m Modulated) Variance(t float64) (float64, error) {
	return m.VarianceContext(context.Background(), t)
}

// VarianceContext is Variance that stops when ctx is cancelled.
func (m Modulated) VarianceContext(ctx context.Context, t float64) (float64, error) {
	if err := check.Closed("t", t, 0, maxSlots*m.dt); err != nil || t == 0 {
		return 0, err
	}
	if math.IsInf(m.slots.Variance, 1) {
		return m.slots.Variance, nil
	}
	v, err := slottedVariance(t, m.dt, func(n float64) float64 { return m.slots.SumVariance(ctx, int(n)) })
	return v, cmp.Or(ctx.Err(), err)
}

func (m Modulated) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	width, err := slotsPer(m.dt, dt)
	if err := check.First(err, check.Closed("lag", float64(lag), 0, maxSlots*m.dt/dt)); err != nil {
		return 0, err
	}
	return m.slots.Covariance(ctx, lag, width)
}

func (m Modulated) spectrum(ctx context.Context, f float64) (float64, error) {
	if math.IsInf(m.slots.Variance, 1) {
		return 0, errNoVariance(m, "spectrum")
	}
	density, line, err := m.slots.Density(ctx, 2*math.Pi*f*m.dt)
	if line {
		return 0, cycle.LineError(f)
	}
	return density / m.dt, err
}

// effectiveBandwidth is the logarithm of the spectral radius of
// P[i][j] E[exp(θ work[i][j])], over θ dt (Chang 1994).
func (m Modulated) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	c := cumulants{ctx: ctx}
	tilt, top := chain.NewMatrix(len(m.chain.P)), 0.0
	m.chain.Each(func(i, j int, _ float64) {
		if c.err == nil {
			c.err = checkLight(ctx, "work", m.chain.Law(i, j))
		}
		tilt[i][j] = c.at(m.chain.Law(i, j), theta) / theta
		top = max(top, tilt[i][j])
	})
	if c.err != nil || math.IsInf(top, 1) {
		return top, c.err
	}
	perSlot, err := search.Bisect(ctx, m.slots.Mean, top, func(x float64) (bool, error) {
		return m.chain.Shrinks(ctx, func(i, j int) float64 { return theta * (tilt[i][j] - x) })
	})
	return perSlot / m.dt, err
}

// PeakRate returns the most work of a slot over its length.
func (m Modulated) PeakRate() float64 {
	most := 0.0
	m.chain.Each(func(i, j int, _ float64) { most = max(most, largest(m.chain.Law(i, j))) })
	return most / m.dt
}

// work returns a path of the source's own slots.
func (m Modulated) work(ctx context.Context, r *rng.Stream) Path {
	first := chain.NewChoice(m.chain.Pi)
	return m.chain.Walk(ctx, first.Draw(r), r)
}

// Sampler implements [Source].
func (m Modulated) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return streaming(m.dt, n, dt, m.work)
}

// modulatedCounts is a Modulated source whose work counts arrivals.
type modulatedCounts struct{ Modulated }

func (m Modulated) asPointProcess() (PointProcess, bool) {
	ok := m.slots.Mean > 0
	m.chain.Each(func(i, j int, _ float64) { ok = ok && wholeValued(m.chain.Law(i, j)) })
	return modulatedCounts{m}, ok
}

func (m modulatedCounts) Rate() float64 { return m.Mean() }

// Arrivals come in a batch at the start of each slot.
func (m modulatedCounts) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	slots := stream.Delayed(0, stream.PathFunc(func(gaps []float64) { stream.Set(gaps, m.dt) }))
	return stream.Unbatched(ctx, stream.Marked(slots, m.work(ctx, r))), nil
}
