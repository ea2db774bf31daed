package fluid

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
)

// Solve returns the backlog at a capacity above the mean rate, in time cubic in
// the number of states.
//
// The backlog is the highest level that the net input of the reversed fluid
// ever reaches. The state in which each new height is reached is a Markov chain
// in the height, so the backlog has a phase-type law.
func (c Chain) Solve(ctx context.Context, capacity float64) (*PhaseType, error) {
	if err := job.Reserve(ctx, 12*math.Pow(float64(len(c.Rates)), 2)); err != nil {
		return nil, err
	}
	jumps, start, up := c.reverse().perLevel(capacity)
	n := len(start)
	if up == 0 {
		return &PhaseType{}, nil
	}
	if up == n {
		return nil, errors.New("the capacity is too close to the mean rate to tell them apart")
	}
	back, err := returns(ctx, jumps, up)
	if err != nil {
		return nil, err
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
	first := dense.Product(mat.NewDense(1, n, start), fate)
	return newPhaseType(first.RawRowView(0), dense.Product(part(jumps, 0, up, 0, n), fate)), nil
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
	normalize(next)
	floats.AddScaled(weight, weight[k], next)
	for i := range weight {
		if row := jumps.RawRowView(i); i != k {
			floats.AddScaled(row, row[k], next)
			row[k] = 0
		}
	}
}

// returns gives, for each falling state, the chance to regain its level in each
// rising state; the remaining columns hold the chance that it never does.
//
// This is the doubling algorithm for the fluid's Riccati equation. The
// stochastic matrix [E Y; X F] tells how the fluid leaves a band of levels that
// it enters rising at the bottom or falling at the top, and each round stacks
// two bands, until none is crossed upwards.
func returns(ctx context.Context, jumps *mat.Dense, up int) (*mat.Dense, error) {
	n, _ := jumps.Dims()
	stay, _ := uniformize(jumps)
	p, err := absorb(ctx, beside(jumps, stay))
	if err != nil {
		return nil, err
	}
	e, y := part(p, 0, up, 0, up), part(p, 0, up, up, n)
	x, f := part(p, up, n, 0, up), part(p, up, n, up, n)
	const maxRounds = 400 // far more than the ratio of any two time scales needs
	for range maxRounds {
		g, err := absorb(ctx, beside(dense.Product(y, x), beside(e, dense.Product(y, f))))
		if err != nil {
			return nil, err
		}
		eg, fxg := dense.Product(e, g), dense.Product(dense.Product(f, x), g)
		e.Copy(part(eg, 0, up, 0, up))
		y.Add(y, part(eg, 0, up, up, n))
		x.Add(x, part(fxg, 0, n-up, 0, up))
		f.Add(dense.Product(f, f), part(fxg, 0, n-up, up, n))
		normalizeRows(p)
		const negligible = 1e-30
		crossing := max(mat.Max(e), negligible)
		job.Progress(ctx, "solving the Markov fluid", math.Log(crossing)/math.Log(negligible))
		if crossing == negligible {
			return part(p, up, n, 0, n), nil
		}
	}
	return nil, errors.New("the capacity is too close to the mean rate to tell them apart")
}

// uniformize returns a copy of jumps whose diagonal brings each row's sum to one
// common rate, and that rate.
func uniformize(jumps *mat.Dense) (*mat.Dense, float64) {
	u := mat.DenseCopyOf(jumps)
	n, _ := u.Dims()
	leave := make([]float64, n)
	for i := range leave {
		u.Set(i, i, 0)
		leave[i] = floats.Sum(u.RawRowView(i))
	}
	rate := 1.25 * floats.Max(leave)
	for i, out := range leave {
		u.Set(i, i, rate-out)
	}
	return u, rate
}
