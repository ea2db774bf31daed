package traffic

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
)

// MarkovFluid flows at a rate set by the state of a Markov chain.
type MarkovFluid struct {
	description
	rates []float64
	mean  float64
	cov   markovCovariance
	start choice
	moves []choice
}

// NewMarkovFluid returns the fluid with one rate for each state of the generator.
func NewMarkovFluid(generator [][]float64, rates []float64) (MarkovFluid, error) {
	q, err := readGenerator("generator", generator)
	if err != nil {
		return MarkovFluid{}, err
	}
	if rates, err = readRates(rates, len(q)); err != nil {
		return MarkovFluid{}, err
	}
	pi, err := numeric.Stationary("generator", q)
	if err != nil {
		return MarkovFluid{}, err
	}
	mean := floats.Dot(pi, rates)
	left, right := make([]float64, len(q)), slices.Clone(rates)
	floats.AddConst(-mean, right)
	floats.MulTo(left, pi, right)
	return MarkovFluid{
		description: describe("markov_fluid", Param{"generator", [][]float64(q)}, Param{"rates", rates}),
		rates:       rates,
		mean:        mean,
		cov:         newMarkovCovariance(q, pi, 0, left, right),
		start:       newChoice(pi),
		moves:       rowChoices(q),
	}, nil
}

// Generator returns a copy of the chain's rate matrix.
func (m MarkovFluid) Generator() [][]float64 { return m.cov.q.clone() }

// Rates returns the rate of flow in each state.
func (m MarkovFluid) Rates() []float64 { return slices.Clone(m.rates) }

// PeakRate returns the largest of the rates.
func (m MarkovFluid) PeakRate() float64 { return slices.Max(m.rates) }

// Stationary returns the share of time spent in each state.
func (m MarkovFluid) Stationary() []float64 { return slices.Clone(m.cov.pi) }

// Mean returns the mean rate.
func (m MarkovFluid) Mean() float64 { return m.mean }

// Variance returns the variance of the work in time t.
func (m MarkovFluid) Variance(t float64) (float64, error) { return m.cov.variance(t) }

// Hurst returns 1/2.
func (MarkovFluid) Hurst() (float64, error) { return 0.5, nil }

// Slot returns 0.
func (MarkovFluid) Slot() float64 { return 0 }

func (m MarkovFluid) asMarkovFluid() (MarkovFluid, bool) { return m, true }

func (m MarkovFluid) autocovariance(_ context.Context, lag int, dt float64) (float64, error) {
	return m.cov.covariance(lag, dt)
}

func (m MarkovFluid) spectrum(_ context.Context, f float64) (float64, error) {
	return m.cov.density(f), nil
}

// effectiveBandwidth is the largest eigenvalue of Q/θ + diag(rates).
func (m MarkovFluid) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	e := newMatrix(len(m.rates))
	for i, rate := range m.rates {
		e[i][i] = theta * rate
	}
	v, err := perronShift(ctx, m.cov.q, e, m.cov.pi)
	return v / theta, err
}

// Sampler implements [Source].
func (m MarkovFluid) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	switches := 0.0
	for i, p := range m.cov.pi {
		switches += p * m.moves[i].total
	}
	return fluidSampler(m, switches, n, dt)
}

// Segments implements [Fluid].
func (m MarkovFluid) Segments(_ context.Context, r *rng.Stream) (Segments, error) {
	state := m.start.draw(r)
	if m.moves[state].total == 0 {
		return steady(m.rates[state]), nil
	}
	return &markovSegments{m.moves, m.rates, state, r}, nil
}

type markovSegments struct {
	moves []choice
	rates []float64
	state int
	r     *rng.Stream
}

func (s *markovSegments) Next(durations, rates []float64) {
	for i := range durations {
		from := &s.moves[s.state]
		durations[i], rates[i] = s.r.Exp()/from.total, s.rates[s.state]
		s.state = from.draw(s.r)
	}
}

// forever is the length of a segment that never ends. It is finite, and so are
// its square and its products with rates, which keeps NaN out of a consumer.
const forever = 1e100

// steady is a rate that never changes.
type steady float64

func (s steady) Next(durations, rates []float64) {
	fill(durations, forever)
	fill(rates, float64(s))
}
