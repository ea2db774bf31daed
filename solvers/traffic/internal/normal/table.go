package normal

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/tscript/tscript/solvers/dist"
)

const (
	// The table covers scores within ±reach, in pieces of 1/perUnit each.
	reach   = 6
	perUnit = 16
	// degree is that of each piece's polynomial.
	degree = 9
	// smooth is the share of a piece's values that its last two coefficients may
	// reach. The error of a smooth law is then about a hundred times smaller.
	smooth = 1e-10
)

// A Table maps normal scores onto a law in some 15 ns each, where a quantile may
// take from a microsecond to milliseconds. It interpolates at Chebyshev points
// (Trefethen 2013), piece by piece as scores fall there. A piece with a jump or a
// kink, and a score beyond the table, get the exact quantile. It is safe for
// concurrent use, and no result depends on what was asked before.
type Table struct {
	law    dist.Dist
	pieces [2 * reach * perUnit]atomic.Pointer[piece]
}

type piece struct {
	lo, hi       float64 // the quantiles at its ends
	coefficients [degree + 1]float64
	fits         bool
}

// NewTable returns the table of a law, with no piece made yet.
func NewTable(law dist.Dist) *Table { return &Table{law: law} }

// Apply replaces each score by its quantile. It gives up once ctx is cancelled.
func (t *Table) Apply(ctx context.Context, scores []float64) {
	law := dist.WithContext(ctx, t.law)
	for i, z := range scores {
		position := (z + reach) * perUnit
		if position >= 0 && position < float64(len(t.pieces)) {
			k := int(position)
			p := t.pieces[k].Load()
			if p == nil {
				p = fitPiece(law, k)
				if ctx.Err() != nil {
					return
				}
				t.pieces[k].Store(p)
			}
			if p.fits {
				scores[i] = p.at(2*(position-float64(k)) - 1)
				continue
			}
		}
		scores[i] = fromNormal(law, z)
		if ctx.Err() != nil {
			return
		}
	}
}

// fitPiece interpolates piece k. The points include its ends, so that no jump is missed.
func fitPiece(law dist.Dist, k int) *piece {
	var values [degree + 1]float64
	for j := range values {
		position := float64(k) + (1+math.Cos(math.Pi*float64(j)/degree))/2
		values[j] = fromNormal(law, position/perUnit-reach)
	}
	p := &piece{lo: values[degree], hi: values[0]}
	for n := range p.coefficients {
		for j, v := range values {
			p.coefficients[n] += endWeight(j) * (v - p.lo) * math.Cos(math.Pi*float64(n*j)/degree)
		}
		p.coefficients[n] *= endWeight(n) * 2 / degree
	}
	misfit := math.Abs(p.coefficients[degree-1]) + math.Abs(p.coefficients[degree])
	if dist.IsDiscrete(law) {
		p.fits = misfit == 0 && p.lo == p.hi
	} else {
		// Rounding in the quantiles is allowed for, but never so much as to hide a narrow law.
		size := max(math.Abs(p.lo), math.Abs(p.hi))
		p.fits = size <= math.MaxFloat64 && misfit <= min(smooth*size, 1e-6*(p.hi-p.lo))
	}
	return p
}

// endWeight halves the first and the last term of a discrete cosine transform.
func endWeight(j int) float64 {
	if j == 0 || j == degree {
		return 0.5
	}
	return 1
}

// at sums the series at -1 ≤ u ≤ 1 by Clenshaw's recurrence (1955).
func (p *piece) at(u float64) float64 {
	var next, later float64
	for n := degree; n > 0; n-- {
		next, later = p.coefficients[n]-later+2*u*next, next
	}
	rise := p.coefficients[0] - later + u*next
	return min(max(p.lo+rise, p.lo), p.hi)
}
