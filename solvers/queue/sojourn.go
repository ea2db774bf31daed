package queue

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

// convolved returns P(W + S > t) for a service S that is independent of the wait W.
// That is P(S > t) + E[P(W > t - S); S ≤ t].
func (r Result) convolved(ctx context.Context, t float64) (float64, error) {
	service := dist.WithContext(ctx, r.service)
	p := service.CCDF(t)
	shortest, longest := service.Support()
	if r.WaitProbability == 0 || t < shortest {
		return p, ctx.Err()
	}
	values, chances, discrete := dist.Atoms(service)
	if discrete && len(values) <= 32 {
		for i, value := range values {
			if value > t {
				break
			}
			late, err := r.WaitCCDF(ctx, t-value)
			if err != nil {
				return 0, err
			}
			p += chances[i] * late
		}
		return p, nil
	}
	// The tail of the wait may be costly, so the integral runs over an outline of it.
	// Its doubts are greatest at the longest wait, and are raised there alone.
	if _, err := r.WaitCCDF(ctx, t-shortest); err != nil {
		return 0, err
	}
	pieces, doubt, err := r.outline(job.Quiet(ctx), service, t, max(t-longest, 0), t-shortest)
	if err != nil {
		return 0, err
	}
	breaks := []float64{t}
	for _, piece := range pieces {
		breaks = append(breaks, t-piece.from)
	}
	late, err := dist.ExpectContext(ctx, service, func(x float64) float64 {
		if x > t {
			return 0
		}
		i := sort.Search(len(pieces)-1, func(i int) bool { return pieces[i].to >= t-x })
		return pieces[i].tail(t - x)
	}, breaks...)
	warnOfDoubt(ctx, t, p+late, doubt)
	return p + late, err
}

// piece is the tail of the wait over an interval.
type piece struct {
	chebyshev
	// logarithmic says that the polynomial gives the logarithm of the tail.
	logarithmic bool
	// least is a lower bound on the piece's part of the integral, and miss estimates its error.
	least, miss float64
}

func (p piece) tail(wait float64) float64 {
	v := p.at(min(max(wait, p.from), p.to))
	if p.logarithmic {
		return math.Exp(v)
	}
	return max(v, 0)
}

// outline covers the waits in [from, to] with pieces, in order, and splits the one
// that errs most until the sojourn's tail at t has about six digits.
func (r Result) outline(ctx context.Context, service dist.Dist, t, from, to float64) (pieces []piece, doubt float64, err error) {
	const degree, mostPieces = 10, 24
	fit := func(from, to float64) (piece, error) {
		c, err := interpolate(from, to, degree, func(wait float64) (float64, error) { return r.WaitCCDF(ctx, wait) })
		p := piece{chebyshev: c, logarithmic: slices.Min(c.values) > 1e-300}
		var most float64
		for i := range degree {
			chance := max(service.CCDF(t-c.point(i+1))-service.CCDF(t-c.point(i)), 0)
			p.least += chance * c.values[i+1]
			most += chance * c.values[i]
		}
		if !p.logarithmic {
			p.miss = c.doubt() * service.CCDF(t-to)
			return p, err
		}
		for i, v := range c.values {
			c.values[i] = math.Log(v)
		}
		p.miss = min(c.doubt(), 1) * most
		return p, err
	}
	whole, err := fit(from, max(to, math.Nextafter(from, math.Inf(1))))
	for pieces = []piece{whole}; err == nil; {
		least, worst := service.CCDF(t), 0
		doubt = 0
		for i, p := range pieces {
			least += p.least
			doubt += p.miss
			if p.miss > pieces[worst].miss {
				worst = i
			}
		}
		if doubt <= 1e-6*least || len(pieces) == mostPieces {
			break
		}
		p := pieces[worst]
		// A tail bends most near 0, so an interval from there is split closer to it.
		middle := (p.from + p.to) / 2
		if p.from == 0 {
			middle /= 2
		}
		var left, right piece
		if left, err = fit(p.from, middle); err == nil {
			right, err = fit(middle, p.to)
		}
		pieces = slices.Replace(pieces, worst, worst+1, left, right)
	}
	return pieces, doubt, err
}
