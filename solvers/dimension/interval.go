package dimension

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// sizing is what some data need, by replay and by the automatic model.
type sizing struct {
	data         series.Series
	model        traffic.Source
	replay, auto float64
}

// capacity meets the target on the data, and follows the model where they end.
func (z sizing) capacity() float64 { return max(z.replay, z.auto) }

func (g goal) size(ctx context.Context, s series.Series) (z sizing, err error) {
	z.data = s
	if z.model, err = fit.Auto(ctx, s); err != nil {
		return z, err
	}
	if z.auto, err = g.capacity(ctx, z.model); err != nil {
		return z, err
	}
	z.replay, err = g.replayed(ctx, s)
	return z, err
}

const (
	// pieces is the number of parts whose capacities show the spread.
	pieces = 12
	// enough is the fewest overflowing slots that say something about a target.
	enough = 10
)

// bound sets the interval of r by subsampling (Politis and Romano, 1994), and returns in how many pieces
// the data overflow at the capacity that they just need.
//
// The pieces' capacities scatter more than that of the whole. The scatter falls as
// length^(H-1), but no faster than the root of the number of pieces that overflow,
// since the others tell nothing about the tail. What the model adds
// beyond the data counts as error too. The interval is wider upwards, because a
// short trace more often lacks a rare burst than has one too many.
func (g goal) bound(ctx context.Context, z sizing, r *Result) (support int, err error) {
	needs := make([]float64, pieces)
	for i, piece := range cut(z.data, pieces) {
		need, err := g.replayed(ctx, piece)
		if err != nil {
			return 0, err
		}
		over, err := g.tried(ctx, piece, z.replay)
		if err != nil {
			return 0, err
		}
		if over > 0 {
			support++
		}
		needs[i] = max(need, piece.Rate()/g.link.Working())
	}
	seen := goal{g.link, max(g.overflow, min(0.1, 1/float64(len(z.data.Values))))}
	within, err := seen.capacity(ctx, z.model)
	h, unknown := z.model.Hurst()
	if err := check.First(err, unknown); err != nil {
		return 0, err
	}
	// Dependent pieces also hide part of their scatter in their common mean.
	common := math.Pow(pieces, 2*min(h, 0.9)-2)
	shrink := max(common/(1-common), 1/float64(max(support, 1)))
	capacity := r.Recommended.Capacity
	floor := z.data.Rate() / g.link.Working()
	sampling := numeric.StudentQuantile(0.975, pieces-1) * math.Sqrt(shrink*sample.Variance(needs))
	margin := math.Hypot(sampling, z.auto-within) + max(0, within-max(z.replay, floor))/2
	r.Lo = min(capacity, max(capacity/(1+margin/capacity), floor-margin))
	r.Hi = capacity + 1.5*margin
	return support, nil
}
