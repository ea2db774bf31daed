package markov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
)

// Absorbing is a chain that ends, factored so that each question about it takes
// time quadratic in its states. With T its generator among them, it applies the
// fundamental matrix (-T)⁻¹ (Kemeny and Snell 1960). It is safe for concurrent use.
type Absorbing struct{ f factors }

// NewAbsorbing factors the chain that moves by rates, and ends from each state at
// the rate in exit. It fails with [ErrEndless] unless the end is certain.
//
// Adding s to every exit turns rewards into their Laplace transforms at s. Exits
// may be negative for that purpose, and ErrEndless then means divergence.
func NewAbsorbing(ctx context.Context, rates *mat.Dense, exit []float64) (Absorbing, error) {
	if err := checkSquare(rates, len(exit)); err != nil {
		return Absorbing{}, err
	}
	f, err := eliminate(ctx, rates, exit, bySum)
	return Absorbing{f}, err
}

func checkSquare(rates *mat.Dense, states int) error {
	rows, columns := rates.Dims()
	if rows != states || columns != states || states == 0 {
		return fmt.Errorf("the rates have %d rows and %d columns, but the chain has %d states", rows, columns, states)
	}
	return nil
}

// Earned returns (-T)⁻¹ reward: from each start, the mean reward until the end,
// if each state pays at its rate in reward. Rewards of 1 give the time to the end.
func (a Absorbing) Earned(reward []float64) []float64 {
	x := slices.Clone(reward)
	for i := range x {
		row := a.f.lu.RawRowView(i)
		x[i] = (x[i] + floats.Dot(row[:i], x[:i])) / row[i]
	}
	for i := range slices.Backward(x) {
		x[i] += floats.Dot(a.f.onward(i), x[i+1:a.f.ends[i]])
	}
	return x
}

// Spent returns start (-T)⁻¹: the mean time spent in each state, given the law of
// the first one.
func (a Absorbing) Spent(start []float64) []float64 {
	x := slices.Clone(start)
	for i := range x {
		floats.AddScaled(x[i+1:a.f.ends[i]], x[i], a.f.onward(i))
	}
	for i := range slices.Backward(x) {
		row := a.f.lu.RawRowView(i)
		x[i] /= row[i]
		floats.AddScaled(x[:i], x[i], row[:i])
	}
	return x
}

// Occupancy returns (-T)⁻¹: the mean time spent in each state, from each start.
func (a Absorbing) Occupancy(ctx context.Context) (*mat.Dense, error) {
	times := dense.Identity(len(a.f.ends))
	return times, a.f.earnings(ctx, times)
}

// Exits returns the chance of each way of ending, from each start. Column j of
// ways holds the rate of ending in way j, from each state. Where the chain may go
// on for ever, the chances sum to less than 1.
func Exits(ctx context.Context, rates, ways *mat.Dense) (*mat.Dense, error) {
	exit := dense.RowSums(ways)
	if err := checkSquare(rates, len(exit)); err != nil {
		return nil, err
	}
	f, err := eliminate(ctx, rates, exit, func(s *censored) float64 {
		if bySum(s) == 0 {
			s.exit = 1 // being trapped is a way of ending that has no column
		}
		return bySum(s)
	})
	if err != nil {
		return nil, err
	}
	chances := dense.Scaled(1, ways)
	return chances, f.earnings(ctx, chances)
}

// Dominates reports whether x exceeds the Perron root of a, the eigenvalue of
// largest real part of a matrix that is not negative off its diagonal. That is so
// exactly when elimination on xI - a meets only positive pivots (Berman and
// Plemmons 1979).
//
// slack holds the row sums of xI - a, which a caller can often find without
// cancellation. The pivots come from these or from the diagonal, whichever is
// smaller and so cancels less.
func Dominates(ctx context.Context, x float64, a *mat.Dense, slack []float64) (bool, error) {
	if err := checkSquare(a, len(slack)); err != nil {
		return false, err
	}
	diagonal := math.Abs(x)
	for i := range slack {
		diagonal = max(diagonal, math.Abs(a.At(i, i)))
	}
	rule := bySum
	if !(floats.Norm(slack, math.Inf(1)) <= diagonal) {
		rule = func(s *censored) float64 { return x - s.returns }
	}
	_, err := eliminate(ctx, a, slack, rule)
	if errors.Is(err, ErrEndless) {
		return false, nil
	}
	return err == nil, err
}
