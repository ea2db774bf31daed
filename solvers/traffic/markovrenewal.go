package traffic

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
	"github.com/tscript/tscript/solvers/traffic/internal/cycle"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// MarkovRenewal has an arrival at each transition of a Markov chain, after a gap
// whose law depends on the transition.
type MarkovRenewal struct {
	description
	chain      chain.Marked
	gaps       [][]cycle.Period // shaped like chain.Laws
	mean       float64          // of a gap
	covariance cycle.Covariance
	start      chain.Choice // of the transition under way, as n·from + to
}

// NewMarkovRenewal returns the process in which gaps[i][j] is the law of the gap
// that leads from state i to j. A row of one law serves for every j.
func NewMarkovRenewal(transitions [][]float64, gaps [][]dist.Dist) (MarkovRenewal, error) {
	marked, err := chain.NewMarked(transitions, "gaps", gaps, func(name string, d dist.Dist) error {
		_, err := newPeriod(name, d)
		return err
	})
	if err != nil {
		return MarkovRenewal{}, err
	}
	m := MarkovRenewal{chain: marked, gaps: make([][]cycle.Period, len(gaps))}
	m.description = describe("markov_renewal", Param{"transitions", [][]float64(marked.P)}, lawsParam("gaps", marked))
	for i, row := range gaps {
		for _, law := range row {
			p, _ := newPeriod("gaps", law) // only a law that is never used can fail here
			m.gaps[i] = append(m.gaps[i], p)
		}
	}
	n := len(gaps)
	time := make([]float64, n*n)
	marked.Each(func(i, j int, w float64) { time[n*i+j] = w * m.gap(i, j).Mean })
	m.start = chain.NewChoice(time)
	m.mean, _ = marked.Moments()
	m.covariance = cycle.MarkovRenewal(marked, m.gaps, m.mean)
	return m, nil
}

func (m MarkovRenewal) gap(i, j int) cycle.Period { return m.gaps[i][m.chain.Column(i, j)] }

// Mean returns the arrival rate.
func (m MarkovRenewal) Mean() float64 { return 1 / m.mean }

// Rate returns the arrival rate.
func (m MarkovRenewal) Rate() float64 { return 1 / m.mean }

// Hurst returns (3 - α)/2 if the heaviest gap has a tail like x^-α, α < 2, and otherwise 1/2.
func (m MarkovRenewal) Hurst() (float64, error) {
	h := 0.5
	m.chain.Each(func(i, j int, _ float64) { h = max(h, tailHurst(m.gap(i, j))) })
	return h, nil
}

// Slot returns 0.
func (MarkovRenewal) Slot() float64 { return 0 }

func (m MarkovRenewal) hasRoundedCorners() bool { return m.covariance.HasCorners() }

// Variance returns the variance of the number of arrivals in time t.
func (m MarkovRenewal) Variance(t float64) (float64, error) {
	return m.VarianceContext(context.Background(), t)
}

// VarianceContext is Variance that stops when ctx is cancelled.
func (m MarkovRenewal) VarianceContext(ctx context.Context, t float64) (float64, error) {
	if err := m.covariance.CheckSpan(t); err != nil {
		return 0, err
	}
	return m.covariance.Variance(ctx, t)
}

func (m MarkovRenewal) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	if err := m.covariance.CheckSpan((float64(lag) + 1) * dt); err != nil {
		return 0, err
	}
	return m.covariance.At(ctx, lag, dt)
}

func (m MarkovRenewal) spectrum(ctx context.Context, f float64) (float64, error) {
	return m.covariance.Density(ctx, f)
}

// effectiveBandwidth is the c at which P[i][j] exp(θ) φ_ij(θc) has spectral radius 1.
func (m MarkovRenewal) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	c := cumulants{ctx: ctx}
	return c.least(m.Rate(), math.Inf(1), func(x float64) bool {
		return c.shrinks(m.chain, func(i, j int) float64 { return theta + c.at(m.chain.Law(i, j), -theta*x) })
	})
}

// A stage is the block of phases that one law of gaps takes in a MAP.
type stage struct {
	first          int
	initial, exits []float64
	rates          chain.Matrix
}

// stages returns one for each law in use, by its place in chain.Laws, if all are of phase type.
func (m MarkovRenewal) stages() (stages map[[2]int]stage, size int, ok bool) {
	stages, ok = map[[2]int]stage{}, true
	m.chain.Each(func(i, j int, _ float64) {
		place := [2]int{i, m.chain.Column(i, j)}
		if _, known := stages[place]; known || !ok {
			return
		}
		s := stage{first: size}
		s.initial, s.rates, s.exits, ok = chain.Phases(m.chain.Law(i, j))
		stages[place] = s
		size += len(s.rates)
		ok = ok && size <= MaxStates
	})
	return stages, size, ok
}

func (m MarkovRenewal) asMAP() (MAP, bool) {
	stages, size, ok := m.stages()
	if !ok {
		return MAP{}, false
	}
	// entering[i] is the law of the phase in which a gap from state i begins.
	entering := make([][]float64, len(m.gaps))
	for i := range entering {
		entering[i] = make([]float64, size)
	}
	m.chain.Each(func(i, j int, _ float64) {
		s := stages[[2]int{i, m.chain.Column(i, j)}]
		floats.AddScaled(entering[i][s.first:][:len(s.initial)], m.chain.P[i][j], s.initial)
	})
	d0, d1 := chain.NewMatrix(size), chain.NewMatrix(size)
	m.chain.Each(func(i, j int, _ float64) {
		s, share := stages[[2]int{i, m.chain.Column(i, j)}], 1.0
		if len(m.gaps[i]) == 1 {
			share = m.chain.P[i][j]
		}
		for k, row := range s.rates {
			copy(d0[s.first+k][s.first:], row)
			floats.AddScaled(d1[s.first+k], share*s.exits[k], entering[j])
		}
	})
	result, err := buildMAP("transitions", d0, d1)
	return result, err == nil
}

// Sampler implements [Source].
func (m MarkovRenewal) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return pointSampler(m, n, dt)
}

// Arrivals implements [PointProcess]. Time 0 falls in a transition picked by its
// share of the time, with a residual life to go.
func (m MarkovRenewal) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	at, n := m.start.Draw(r), len(m.gaps)
	first, err := m.gap(at/n, at%n).Residual(ctx)
	if err != nil {
		return nil, err
	}
	return stream.Delayed(first.Rand(r), m.chain.Walk(ctx, at%n, r)), ctx.Err()
}

func (m MarkovRenewal) shortestGap() float64 {
	shortest := math.Inf(1)
	m.chain.Each(func(i, j int, _ float64) {
		lo, _ := m.chain.Law(i, j).Support()
		shortest = min(shortest, lo)
	})
	return shortest
}
