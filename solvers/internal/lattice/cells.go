package lattice

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

// CellMeans returns the mean of the tail over [kh, (k+1)h] for k < n. With them
// as m, a function V that is linear on each cell and constant below 0 has
//
//	E[V(ih - X)] = V(ih) - Σ m[k] (V((i-k)h) - V((i-k-1)h)) over k < i.
func (t Tail) CellMeans(ctx context.Context, h float64, n int) ([]float64, error) {
	if err := job.Reserve(ctx, float64(n)); err != nil {
		return nil, err
	}
	means := make([]float64, n)
	if t.values != nil {
		t.discreteMeans(means, h)
		return means, nil
	}
	t.law = dist.WithContext(ctx, t.law)
	left, p := t.ccdf(h), &patience{free: 10000}
	means[0] = t.firstMean(p, h)
	for k := 1; k < n && left > tiny; k++ {
		if k%64 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		a, b := float64(k)*h, float64(k+1)*h
		right := t.ccdf(b)
		means[k] = t.simpson(p, a, b, left, t.ccdf((a+b)/2), right, 1)
		left = right
	}
	return means, ctx.Err()
}

// firstMean returns the mean over [0, h]. All of a law may lie in a sliver of
// that cell, so it takes the upper half again and again.
func (t Tail) firstMean(p *patience, h float64) (mean float64) {
	start, right := t.ccdf(0), t.ccdf(h)
	share := 1.0 // of the cell that is left
	for ; right < start/2 && share*start > 1e-11*mean && h > tiny; h, share = h/2, share/2 {
		left := t.ccdf(h / 2)
		mean += share / 2 * t.simpson(p, h/2, h, left, t.ccdf(0.75*h), right, share*left/(mean+share*left+tiny))
		right = left
	}
	return mean + share*t.simpson(p, 0, h, start, t.ccdf(h/2), right, share*start/(mean+share*start+tiny))
}

// simpson returns the mean over [a, b], which makes up the given share of its
// cell, from the values at its ends and middle.
func (t Tail) simpson(p *patience, a, b, fa, fm, fb, share float64) float64 {
	mid := (a + b) / 2
	fl, fr := t.ccdf((a+mid)/2), t.ccdf((mid+b)/2)
	coarse, fine := (fa+4*fm+fb)/6, (fa+4*fl+2*fm+4*fr+fb)/12
	if !p.worthSplitting(math.Abs(fine-coarse)*share, 1e-9*fa) {
		return fine + (fine-coarse)/15
	}
	return (t.simpson(p, a, mid, fa, fl, fm, share/2) + t.simpson(p, mid, b, fm, fr, fb, share/2)) / 2
}

func (t Tail) discreteMeans(means []float64, h float64) {
	i, above := len(t.values)-1, 0.0
	for k := range slices.Backward(means) {
		means[k] = above
		for ; i >= 0 && t.values[i] > float64(k)*h; i-- {
			means[k] += t.chances[i] * min(t.values[i]/h-float64(k), 1)
			above += t.chances[i]
		}
	}
}

// Limit calls f with first, 2·first, ... cells, at least four times and then up
// to last, and returns the limit of the results (Richardson 1911) with an estimate
// of its relative error. The error of f usually falls with the square of the cell
// width; where a law's roughness sets another order, the order is measured.
func Limit(first, last int, f func(cells int) (float64, error)) (value, doubt float64, err error) {
	var previous, step float64
	for n, calls := first, 1; ; n, calls = 2*n, calls+1 {
		v, err := f(n)
		if err != nil {
			return 0, 0, err
		}
		ratio := step / (v - previous)
		if !(ratio > 1.5 && ratio < 4.5) {
			ratio = 4
		}
		step, previous = v-previous, v
		limit := v + step/(ratio-1)
		doubt = 0
		if limit != value {
			doubt = math.Abs((limit - value) / limit)
		}
		if ratio < 2.2 && limit != v {
			// First order means cells wider than the law itself, and its limit is
			// off by an amount that only narrower cells would show.
			doubt = max(doubt, 0.3*math.Abs((limit-v)/limit))
		}
		value = limit
		if calls >= 4 && (doubt < 1e-8 || n >= last) {
			return value, doubt, nil
		}
	}
}
