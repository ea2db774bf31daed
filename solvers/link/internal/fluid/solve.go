package fluid

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
)

// Solve returns the backlog at a capacity above the mean rate, in time cubic in
// the number of states.
//
// The backlog is the highest level that the net input of the reversed fluid
// ever reaches. The state in which each new height is reached is a Markov chain
// in the height, so the backlog has a phase-type law (Asmussen, 1995).
func (c Chain) Solve(ctx context.Context, capacity float64) (PhaseType, error) {
	if err := job.Reserve(ctx, 12*math.Pow(float64(len(c.Rates)), 2)); err != nil {
		return PhaseType{}, err
	}
	jumps, start, up := c.reverse().perLevel(capacity)
	n := len(start)
	if up == 0 {
		return PhaseType{}, nil
	}
	if up == n {
		return PhaseType{}, errNearMean
	}
	back, err := returns(ctx, jumps, up)
	if err != nil {
		return PhaseType{}, err
	}
	// A falling state leads to a new height, or to the end of all climbing.
	fate := mat.NewDense(n, up+1, nil)
	for i := range up {
		fate.Set(i, i, 1)
	}
	for i := up; i < n; i++ {
		row := back.RawRowView(i - up)
		copy(fate.RawRowView(i), row[:up])
		fate.Set(i, up, floats.Sum(row[up:]))
	}
	climb := dense.Times(ctx, dense.Part(jumps, 0, up, 0, n), fate)
	if err := ctx.Err(); err != nil {
		return PhaseType{}, err
	}
	chain, err := markov.NewTransient(dense.Part(climb, 0, up, 0, up), mat.Col(nil, up, climb))
	return PhaseType{dense.RowTimes(start, fate)[:up], chain}, err
}

// perLevel returns the jump rates per unit of level gained or lost and the law
// of the first such state, with the up rising states before the falling ones.
// States that hold the level are passed through. It overwrites c.Jumps.
func (c Chain) perLevel(capacity float64) (jumps *mat.Dense, start []float64, up int) {
	var rising, falling []int
	weight := append([]float64(nil), c.Stationary...)
	for k, rate := range c.Rates {
		switch {
		case c.Stationary[k] == 0:
		case math.Abs(rate-capacity) <= tie*capacity:
			bypass(c.Jumps, weight, k)
		case rate > capacity:
			rising = append(rising, k)
		default:
			falling = append(falling, k)
		}
	}
	if len(rising) == 0 {
		return nil, nil, 0
	}
	up = len(rising)
	order := append(rising, falling...) //nolint:gocritic // rising is not used again
	jumps = mat.NewDense(len(order), len(order), nil)
	for i, from := range order {
		start = append(start, weight[from])
		for j, to := range order {
			if i != j {
				jumps.Set(i, j, c.Jumps.At(from, to)/math.Abs(c.Rates[from]-capacity))
			}
		}
	}
	return jumps, start, up
}

// bypass hands state k's weight, and the jumps into it, to the states that follow it.
func bypass(jumps *mat.Dense, weight []float64, k int) {
	next := jumps.RawRowView(k)
	next[k] = 0
	dense.NormalizeRows(mat.NewDense(1, len(next), next))
	floats.AddScaled(weight, weight[k], next)
	for i := range weight {
		row := jumps.RawRowView(i)
		if i != k {
			floats.AddScaled(row, row[k], next)
			row[k] = 0
		}
	}
}

// returns gives, for each falling state, the chance to regain its level in each
// rising state; the remaining columns hold the chance that it never does. It
// widens a band until the fluid no longer crosses it upwards.
func returns(ctx context.Context, jumps *mat.Dense, up int) (*mat.Dense, error) {
	const (
		maxRounds  = 400 // far more than the ratio of any two time scales needs
		negligible = 1e-30
	)
	n, _ := jumps.Dims()
	b, err := thinBand(ctx, jumps, up, 1.25*fastest(jumps))
	if err != nil {
		return nil, err
	}
	for range maxRounds {
		if err := b.double(ctx); err != nil {
			return nil, err
		}
		crossing := max(mat.Max(dense.Part(b.exits, 0, up, 0, up)), negligible)
		job.Progress(ctx, "solving the Markov fluid", math.Log(crossing)/math.Log(negligible))
		if crossing == negligible {
			return dense.Part(b.exits, up, n, 0, n), nil
		}
	}
	return nil, errNearMean
}

var errNearMean = errors.New("the capacity is too close to the mean rate to tell them apart")
