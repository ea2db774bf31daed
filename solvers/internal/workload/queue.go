package workload

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// Arrivals holds what is the same at every capacity.
type Arrivals struct {
	traffic.Packets
	works []work
	pi    []float64
}

// Prepare readies p for [New].
func Prepare(ctx context.Context, p traffic.Packets) (*Arrivals, error) {
	pi, err := markov.Stationary(ctx, "the arrivals' generator", dense.FromRows(p.Generator))
	a := &Arrivals{Packets: p, pi: pi}
	for _, c := range p.Classes {
		a.works = append(a.works, newWork(ctx, c.Marks))
	}
	return a, check.First(err, ctx.Err())
}

// Queue is the link at one capacity.
type Queue struct {
	n         int
	generator *mat.Dense
	classes   []class
	load      float64
	pi        []float64
	// idle is (1-ρ)κ, and start the equation's right side at s = 0.
	idle, start []float64
	// idleDoubt estimates the error of κ from cutting off a long tail of sizes.
	idleDoubt float64
}

type class struct {
	work
	rates *mat.Dense
	// leaving holds the row sums of rates, and entering is π times rates.
	leaving, entering []float64
}

// New solves the link at a capacity above the mean rate.
func New(ctx context.Context, a *Arrivals, capacity float64) (*Queue, error) {
	n, speed := len(a.pi), capacity-a.Constant
	if err := job.Reserve(ctx, float64(n*n*(len(a.Classes)+8))); err != nil {
		return nil, err
	}
	perWork := func(rates [][]float64) *mat.Dense { return dense.Scaled(1/speed, dense.FromRows(rates)) }
	q := &Queue{n: n, pi: a.pi, generator: perWork(a.Generator), start: make([]float64, n)}
	for k, given := range a.Classes {
		c := class{a.works[k], perWork(given.Rates), make([]float64, n), make([]float64, n)}
		for i, p := range a.pi {
			c.leaving[i] = floats.Sum(c.rates.RawRowView(i))
			floats.AddScaled(c.entering, p, c.rates.RawRowView(i))
		}
		floats.AddScaled(q.start, -c.mean, c.entering)
		q.classes = append(q.classes, c)
	}
	q.load = min(-floats.Sum(q.start), 1)
	var err error
	if q.idle, q.idleDoubt, err = q.idleLaw(ctx); err != nil {
		return nil, err
	}
	floats.Scale(1-q.load, q.idle)
	floats.Add(q.start, a.pi)
	floats.Sub(q.start, q.idle)
	return q, nil
}

// transform returns T(s), given χ(s) for each class. The equations
// become dependent as s nears 0, so their sum over s replaces the first.
func (q *Queue) transform(s complex128, chi []complex128) []complex128 {
	n := q.n
	rows := make([]complex128, n*(n+1)) // equation j is column j of the matrix
	for j := range n {
		row := rows[j*(n+1):][:n+1]
		for i := range n {
			row[i] = 1
			if j > 0 {
				row[i] = complex(q.generator.At(i, j), 0)
			}
		}
		if j > 0 {
			row[j] += s
			row[n] = complex(q.start[j], 0)
		}
		for k, c := range q.classes {
			psi := complex(c.mean, 0) - s*chi[k]
			if j == 0 {
				for i, rate := range c.leaving {
					row[i] -= psi * complex(rate, 0)
				}
				row[n] += chi[k] * complex(floats.Sum(c.entering), 0)
				continue
			}
			for i := range n {
				row[i] -= s * psi * complex(c.rates.At(i, j), 0)
			}
			row[n] += s * chi[k] * complex(c.entering[j], 0)
		}
		equilibrate(row)
	}
	states := numeric.SolveComplex(n, func(j, i int) complex128 { return rows[j*(n+1)+i] })
	if slices.ContainsFunc(states, cmplx.IsInf) {
		states[0] = cmplx.NaN()
	}
	return states
}

// equilibrate scales an equation so that pivoting does not depend on the units.
func equilibrate(row []complex128) {
	most := 0.0
	for _, v := range row[:len(row)-1] {
		most = max(most, math.Abs(real(v))+math.Abs(imag(v)))
	}
	for i := range row {
		row[i] *= complex(1/most, 0)
	}
}
