package traffic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// MAP is a Markovian arrival process: a chain with generator D0 + D1 whose
// transitions in D1 each bring one arrival (Lucantoni, Meier-Hellstern and Neuts 1990).
type MAP struct {
	description
	d0, d1     chain.Matrix
	generator  chain.Matrix
	pi         []float64
	rate       float64
	covariance chain.Covariance
	start      chain.Choice
	moves      []chain.Choice // by state: to j in silence, or at n + j with an arrival
}

// NewMAP returns the process with the given matrices. The rows of d0 + d1 sum
// to zero, and only the diagonal of d0 is negative.
func NewMAP(d0, d1 [][]float64) (MAP, error) {
	silent, err := chain.ReadMatrix("d0", d0, true)
	if err != nil {
		return MAP{}, err
	}
	arriving, err := chain.ReadMatrix("d1", d1, false)
	if err != nil {
		return MAP{}, err
	}
	if len(d0) != len(d1) {
		return MAP{}, fmt.Errorf("d0 has %d states and d1 has %d; they must have the same size", len(d0), len(d1))
	}
	for i, row := range silent {
		sum := floats.Sum(row) + floats.Sum(arriving[i])
		if math.Abs(sum) > chain.RowTolerance*math.Abs(row[i]) {
			return MAP{}, fmt.Errorf("row %d of d0 + d1 sums to %.6g; each row must sum to 0", i, sum)
		}
	}
	return buildMAP("d0 + d1", silent, arriving)
}

// buildMAP keeps its arguments, and sets the diagonal of d0.
func buildMAP(name string, d0, d1 chain.Matrix) (MAP, error) {
	n := len(d0)
	m := MAP{d0: d0.Balance(), d1: d1, moves: make([]chain.Choice, n)}
	m.description = describe("markovian", Param{"d0", [][]float64(d0)}, Param{"d1", [][]float64(d1)})
	q, right := d0.Clone(), make([]float64, n)
	for i, row := range d1 {
		floats.Add(q[i], row)
		right[i] = floats.Sum(row)
		d0[i][i] -= right[i]
		m.moves[i] = chain.NewChoice(slices.Concat(d0[i], row))
	}
	pi, err := q.Balance().Stationary(name)
	if err != nil {
		return MAP{}, err
	}
	rate, left := floats.Dot(pi, right), make([]float64, n)
	if !(rate > 0) {
		return MAP{}, errors.New("the arrival rate is 0 in every state that the chain keeps visiting; it must be positive in one")
	}
	for i, row := range d1 {
		floats.AddScaled(left, pi[i], row)
	}
	floats.AddConst(-rate, right)
	floats.AddScaled(left, -rate, pi)
	m.generator, m.pi = q, pi
	m.rate = rate
	m.covariance = chain.NewCovariance(q, pi, rate, left, right)
	m.start = chain.NewChoice(pi)
	return m, nil
}

// D0 returns a copy of the rates of transitions without an arrival.
func (m MAP) D0() [][]float64 { return m.d0.Clone() }

// D1 returns a copy of the rates of transitions with an arrival.
func (m MAP) D1() [][]float64 { return m.d1.Clone() }

// Stationary returns the share of time spent in each state.
func (m MAP) Stationary() []float64 { return slices.Clone(m.pi) }

// Mean returns the arrival rate.
func (m MAP) Mean() float64 { return m.rate }

// Rate returns the arrival rate.
func (m MAP) Rate() float64 { return m.rate }

// Variance returns the variance of the number of arrivals in time t.
func (m MAP) Variance(t float64) (float64, error) { return m.VarianceContext(context.Background(), t) }

// VarianceContext is Variance that stops when ctx is cancelled.
func (m MAP) VarianceContext(ctx context.Context, t float64) (float64, error) {
	return m.covariance.Variance(ctx, t)
}

// Hurst returns 1/2.
func (MAP) Hurst() (float64, error) { return 0.5, nil }

// Slot returns 0.
func (MAP) Slot() float64 { return 0 }

func (m MAP) asMAP() (MAP, bool) { return m, true }

func (m MAP) autocovariance(ctx context.Context, lag int, dt float64) (float64, error) {
	return m.covariance.At(ctx, lag, dt)
}

func (m MAP) spectrum(ctx context.Context, f float64) (float64, error) {
	return m.covariance.Density(ctx, f)
}

// effectiveBandwidth is the largest eigenvalue of D0 + exp(θ) D1, over θ
// (Elwalid and Mitra 1993).
func (m MAP) effectiveBandwidth(ctx context.Context, theta float64) (float64, error) {
	e, gain := m.d1.Clone(), math.Expm1(theta)
	if math.IsInf(gain, 1) {
		return gain, nil
	}
	for _, row := range e {
		floats.Scale(gain, row)
	}
	v, err := chain.PerronShift(ctx, m.generator, e, m.pi)
	return v / theta, err
}

// Sampler implements [Source].
func (m MAP) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return pointSampler(m, n, dt)
}

// Arrivals implements [PointProcess].
func (m MAP) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	return chain.Arrivals(ctx, m.moves, m.start.Draw(r), r), nil
}
