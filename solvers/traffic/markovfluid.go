package traffic

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// MarkovFluid flows at a rate set by the state of a Markov chain.
type MarkovFluid struct {
	description
	rates      []float64
	mean       float64
	generator  chain.Matrix
	pi         []float64
	covariance chain.Covariance
	start      chain.Choice
	moves      []chain.Choice
}

// NewMarkovFluid returns the fluid with one rate for each state of the generator.
func NewMarkovFluid(generator [][]float64, rates []float64) (MarkovFluid, error) {
	q, err := chain.ReadGenerator("generator", generator)
	if err != nil {
		return MarkovFluid{}, err
	}
	rates, err = chain.ReadRates(rates, len(q))
	if err != nil {
		return MarkovFluid{}, err
	}
	pi, err := q.Stationary("generator")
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
		generator:   q,
		pi:          pi,
		covariance:  chain.NewCovariance(q, pi, 0, left, right),
		start:       chain.NewChoice(pi),
		moves:       chain.RowChoices(q),
	}, nil
}

// fluidOf returns the fluid with a generator and a diagonal of rates.
func fluidOf(p chain.Pair) (MarkovFluid, bool) {
	rates := make([]float64, len(p[1]))
	for i, row := range p[1] {
		rates[i] = row[i]
	}
	f, err := NewMarkovFluid(p[0].Balance(), rates)
	return f, err == nil
}

// Generator returns a copy of the chain's rate matrix.
func (m MarkovFluid) Generator() [][]float64 { return m.generator.Clone() }

// Rates returns the rate of flow in each state.
func (m MarkovFluid) Rates() []float64 { return slices.Clone(m.rates) }

// PeakRate returns the largest of the rates.
func (m MarkovFluid) PeakRate() float64 { return slices.Max(m.rates) }

// Stationary returns the share of time spent in each state.
func (m MarkovFluid) Stationary() []float64 { return slices.Clone(m.pi) }

// Mean returns the mean rate.
func (m MarkovFluid) Mean() float64 { return m.mean }

// Variance returns the variance of the work in time t.
func (m MarkovFluid) Variance(t float64) (float64, error) {
	return m.VarianceContext(context.Background(), t)
}

// VarianceContext is Variance that stops when ctx is cancelled.
func (m MarkovFluid) VarianceContext(ctx context.Context, t float64) (float64, error) {
	return m.covariance.Variance(ctx, t)
}

// Hurst returns 1/2.
func (MarkovFluid) Hurst() (float64, error) { return 0.5, nil }

// Slot returns 0.
func (MarkovFluid) Slot() float64 { return 0 }

func (m MarkovFluid) asMarkovFluid() (MarkovFluid, bool) { return m, true }

func (m MarkovFluid) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	return m.covariance.At(ctx, lag, dt)
}

func (m MarkovFluid) spectrum(ctx context.Context, f float64) (float64, error) {
	return m.covariance.Density(ctx, f)
}

// effectiveBandwidth is the largest eigenvalue of Q/θ + diag(rates) (Elwalid and Mitra 1993).
func (m MarkovFluid) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	e := chain.NewMatrix(len(m.rates))
	for i, rate := range m.rates {
		e[i][i] = theta * rate
	}
	v, err := chain.PerronShift(ctx, m.generator, e, m.pi)
	return v / theta, err
}

// Sampler implements [Source].
func (m MarkovFluid) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	switches := 0.0
	for i, p := range m.pi {
		switches += p * m.moves[i].Total
	}
	return fluidSampler(m, switches, n, dt)
}

// Segments implements [Fluid].
func (m MarkovFluid) Segments(_ context.Context, r *rng.Stream) (Segments, error) {
	return chain.Segments(m.moves, m.rates, m.start.Draw(r), r), nil
}
