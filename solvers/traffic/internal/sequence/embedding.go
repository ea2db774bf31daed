package sequence

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/fft"
	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// An Embedding samples a Gaussian sequence with any autocorrelation exactly, by
// the method of Davies and Harte (1987). The correlations up to lag m, mirrored,
// are the first row of a circulant matrix, whose eigenvalues are their transform.
// Noise with those variances transforms back to 2m values, of which any m+1 in
// a row have the wanted law.
type Embedding struct {
	n        int
	mean, sd float64
	// amplitude[k] is the deviation of each part of coefficient k, for k ≤ m.
	amplitude []float64
	// spare passes the arrays of finished paths on to new ones.
	spare chan []float64
}

const (
	// embeddingTolerance bounds the change in any correlation that comes of
	// treating negative eigenvalues as rounding errors.
	embeddingTolerance = 1e-12
	// maxDoublings bounds the search for an embedding without such eigenvalues.
	// Fractional noises never need one.
	maxDoublings = 10
)

// NewEmbedding prepares paths of n values with the given mean, deviation and correlations.
func NewEmbedding(ctx context.Context, n int, mean, sd float64, acf LagFunc) (*Embedding, error) {
	m := fft.FastLen(n - 1)
	for range maxDoublings + 1 {
		if err := job.Reserve(ctx, 3*float64(m)); err != nil {
			return nil, err
		}
		e := &Embedding{n, mean, sd, make([]float64, m+1), make(chan []float64, job.Workers(ctx))}
		row := make([]float64, 2*m)
		lost, err := e.diagonalize(ctx, row, acf)
		if err != nil {
			return nil, err
		}
		if lost <= embeddingTolerance {
			e.spare <- row
			return e, nil
		}
		m *= 2
	}
	return nil, fmt.Errorf("the autocorrelation has no circulant embedding of up to %d values", m)
}

// diagonalize sets the amplitudes, and returns the share of the variance that
// lies in negative eigenvalues.
func (e *Embedding) diagonalize(ctx context.Context, row []float64, acf LagFunc) (float64, error) {
	m := len(row) / 2
	err := kernel.Blocks(ctx, m+1, func(lo, hi int) {
		acf(row[lo:hi], float64(lo))
		for k := max(lo, 1); k < min(hi, m); k++ {
			row[2*m-k] = row[k]
		}
	})
	if err != nil {
		return 0, err
	}
	if err := fft.RealInPlace(ctx, row); err != nil {
		return 0, err
	}
	negative := make([]float64, m/kernel.BlockLen+1)
	err = kernel.Blocks(ctx, m, func(lo, hi int) {
		for k := lo; k < hi; k++ {
			eigenvalue := row[2*k]
			if eigenvalue > 0 {
				e.amplitude[k] = math.Sqrt(eigenvalue * float64(m))
			} else {
				e.amplitude[k] = 0
				negative[lo/kernel.BlockLen] -= eigenvalue
			}
		}
	})
	// Coefficients 0 and m are real, so one part carries all of their variance.
	e.amplitude[0] *= math.Sqrt2
	e.amplitude[m] = math.Sqrt(max(row[1], 0) * float64(2*m))
	lost := max(-row[1], 0)
	for _, v := range negative {
		lost += v
	}
	return lost / float64(m), err
}

// Start draws a whole path at once. Each block of noise has its own stream, so
// the path is the same for any number of workers.
func (e *Embedding) Start(ctx context.Context, r *rng.Stream) (stream.Path, error) {
	m := len(e.amplitude) - 1
	var x []float64
	select {
	case x = <-e.spare:
	default:
		if err := job.Reserve(ctx, 2*float64(m)); err != nil {
			return nil, err
		}
		x = make([]float64, 2*m)
	}
	streams := rng.New(r.Uint64())
	err := kernel.Blocks(ctx, m, func(lo, hi int) {
		noise := x[2*lo : 2*hi]
		streams.Split(uint64(lo)).FillNormal(noise)
		for k, a := range e.amplitude[lo:hi] {
			noise[2*k] *= a
			noise[2*k+1] *= a
		}
	})
	if err != nil {
		return nil, err
	}
	x[1] = e.amplitude[m] * r.Normal()
	if err := fft.InverseRealInPlace(ctx, x); err != nil {
		return nil, err
	}
	return &embeddedPath{from: e, array: x, rest: x[:e.n]}, nil
}

type embeddedPath struct {
	from        *Embedding
	array, rest []float64
}

func (p *embeddedPath) Fill(work []float64) {
	mean, sd := p.from.mean, p.from.sd
	for i, z := range p.rest[:len(work):len(p.rest)] {
		work[i] = mean + sd*z
	}
	p.rest = p.rest[len(work):]
	if len(p.rest) == 0 && p.array != nil {
		select {
		case p.from.spare <- p.array:
		default:
		}
		p.array, p.rest = nil, nil
	}
}
