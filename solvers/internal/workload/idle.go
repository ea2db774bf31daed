package workload

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/internal/lattice"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
)

// With the busy periods cut out, the state is a Markov chain whose stationary law
// is κ. Its generator solves U = D + Σ D_k E[exp(U W_k) - I]. A clock of rate ν,
// at least that of every state, makes this a power series in G = I + U/ν, whose
// coefficients are the chances of n ticks during W.

// fastest returns ν.
func (q *Queue) fastest() (rate float64) {
	for i := range q.n {
		out := -q.generator.At(i, i)
		for _, c := range q.classes {
			out += c.rates.At(i, i)
		}
		rate = max(rate, out)
	}
	return rate
}

// idleLaw returns κ and an estimate of its error. The series is cut off, and is
// lengthened until what it misses of the work lasts long enough to forget the state.
func (q *Queue) idleLaw(ctx context.Context) (kappa []float64, doubt float64, err error) {
	if q.n == 1 {
		return []float64{1}, 0, nil
	}
	most := max(64, min(4096, 1<<25/(q.n*q.n*q.n)))
	for length := 64; ; length *= 8 {
		p, missing, err := q.powerSeries(ctx, length)
		if err != nil {
			return nil, 0, err
		}
		shift, err := p.solve(ctx)
		if err != nil {
			return nil, 0, err
		}
		var rates mat.Dense
		rates.Apply(func(_, _ int, v float64) float64 { return max(v, 1e-100) }, shift)
		if kappa, err = markov.Stationary(ctx, "the idle link's generator", &rates); err != nil {
			return nil, 0, err
		}
		var far mat.Dense
		far.Pow(plusIdentity(shift), length)
		doubt = 0
		for i := range q.n {
			doubt = max(doubt, missing*floats.Distance(far.RawRowView(i), kappa, 1))
		}
		if doubt < 1e-11 || 8*length > most {
			return kappa, doubt, nil
		}
	}
}

// powerSeries returns the equation up to the given power, and the share of the
// work that it leaves out.
func (q *Queue) powerSeries(ctx context.Context, length int) (p series, missing float64, err error) {
	if err := job.Reserve(ctx, float64(3*length*q.n*q.n)); err != nil {
		return p, 0, err
	}
	clock := 1.1 * q.fastest() // with some to spare, so that the powers of G do not cycle
	p.drift = &mat.Dense{}
	p.drift.Scale(1/clock, q.generator)
	for _, c := range q.classes {
		more, err := c.ticks(ctx, clock, length)
		if err != nil {
			return p, 0, err
		}
		missing = max(missing, 1-floats.Sum(more)/(clock*c.mean))
		var term mat.Dense
		for n, chance := range more {
			if chance < 1e-17*more[0] {
				break
			}
			if n+1 < len(more) {
				chance -= more[n+1]
			}
			if n == len(p.terms) {
				p.terms = append(p.terms, mat.NewDense(q.n, q.n, nil))
			}
			term.Scale(chance/clock, c.rates)
			p.terms[n].Add(p.terms[n], &term)
		}
	}
	return p, missing, nil
}

// ticks returns the chance that a clock ticks more than n times during W, for n < length.
func (w work) ticks(ctx context.Context, clock float64, length int) ([]float64, error) {
	counts, err := lattice.Of(dist.WithContext(ctx, w.size.Dist)).Counts(ctx, clock, length)
	if err != nil {
		return nil, err
	}
	more := counts.AtLeast[1:]
	if w.batch == nil {
		return more, nil
	}
	// If one size has the generating function t(z) for these chances, a batch has
	// t (E[B] - u H) with u = (1-z) t. A circle inside the unit one damps the aliases.
	values := make([]complex128, 8*length)
	radius := math.Exp(-4 / float64(length))
	for n, chance := range more {
		values[n] = complex(chance*math.Pow(radius, float64(n)), 0)
	}
	z := make([]complex128, len(values))
	z[1] = complex(radius, 0)
	for _, v := range [][]complex128{values, z} {
		if err := fft.Forward(ctx, v); err != nil {
			return nil, err
		}
	}
	for k, t := range values {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		u := (1 - z[k]) * t
		values[k] = t * (complex(w.count, 0) - u*w.pairs(u))
	}
	err = fft.Inverse(ctx, values)
	for n := range more {
		more[n] = real(values[n]) / math.Pow(radius, float64(n))
	}
	return more, err
}
