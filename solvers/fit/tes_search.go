package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// tesSearch looks for the candidate whose autocorrelation, from lag 1, is target.
type tesSearch struct {
	marginal tally
	variance float64
	target   []float64
}

// The grid is screened with few harmonics. The refinement takes enough of them for
// the narrowest step.
const (
	screenHarmonics, refineHarmonics = 96, 768
	narrowestStep                    = 0.002
)

func (t tesSearch) run(ctx context.Context, steps, n int) (tesCandidate, error) {
	starts, err := t.screen(ctx)
	if err != nil {
		return tesCandidate{}, err
	}
	best, err := t.refineAll(ctx, starts)
	// The variance of a measured correlation (Bartlett 1946): a closer match would follow noise.
	noise := 1.0
	for _, r := range t.target {
		noise += 2 * r * r
	}
	noise /= float64(n)
	for err == nil && len(best.steps) < steps && best.misfit > noise {
		job.Progress(ctx, "searching TES models", float64(len(best.steps))/float64(steps))
		var wider tesCandidate
		wider, err = t.refineAll(ctx, t.widen(best, starts))
		if wider.misfit > 0.8*best.misfit {
			break
		}
		best = wider
	}
	job.Progress(ctx, "searching TES models", 1)
	return best, err
}

// screen returns the best uniform innovation for each sign and a few stitchings.
// A step and its mirror image give the same correlations, and so do ξ and 1-ξ.
func (t tesSearch) screen(ctx context.Context) ([]tesCandidate, error) {
	var found []tesCandidate
	middles := 2 * min(max(len(t.target), 25), 100)
	for _, stitching := range []float64{0.5, 0.65, 0.8, 0.9, 1} {
		shape := t.distortion(stitching, screenHarmonics)
		for _, sign := range []int{1, -1} {
			best := tesCandidate{stitching: stitching, sign: sign, misfit: math.Inf(1)}
			for width := 0.9; width > narrowestStep; width /= 1.7 {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				for i := range middles + 1 {
					steps := []tesStep{{0.5 * float64(i) / float64(middles), width, 1}}
					misfit := t.misfit(shape, sign, steps)
					if misfit < best.misfit {
						best.steps, best.misfit = steps, misfit
					}
				}
			}
			found = append(found, best)
		}
	}
	slices.SortStableFunc(found, func(a, b tesCandidate) int { return cmp.Compare(a.misfit, b.misfit) })
	return found[:5], nil
}

// widen returns starts with one more step than c: a broad one, which loosens the
// path at once, a narrow one, which holds it, or that of another screened candidate.
func (tesSearch) widen(c tesCandidate, screened []tesCandidate) []tesCandidate {
	var starts []tesCandidate
	broad := tesStep{width: 0.7, weight: 0.1}
	narrow := tesStep{width: 0.01, weight: 0.5}
	rival := screened[1].steps[0]
	rival.middle += 0.02
	rival.weight = 0.3
	for _, step := range []tesStep{broad, narrow, rival} {
		start := c
		start.steps = slices.Clone(c.steps)
		for i := range start.steps {
			start.steps[i].weight *= 1 - step.weight
		}
		start.steps = append(start.steps, step)
		starts = append(starts, start)
	}
	return starts
}

func (t tesSearch) refineAll(ctx context.Context, starts []tesCandidate) (tesCandidate, error) {
	ends := make([]tesCandidate, len(starts))
	err := job.Each(ctx, len(starts), func(_, i int) (err error) {
		ends[i], err = t.refine(ctx, starts[i])
		return err
	})
	return slices.MinFunc(ends, func(a, b tesCandidate) int { return cmp.Compare(a.misfit, b.misfit) }), err
}

// refine moves the stitching and the steps together, by a simplex search.
func (t tesSearch) refine(ctx context.Context, c tesCandidate) (tesCandidate, error) {
	// The stitching keeps to a grid, since each value costs a Fourier transform.
	const stitchings, middleUnit = 40, 0.05
	shapes := make([][]complex128, stitchings+1)
	at := func(x []float64) tesCandidate {
		i := int(math.Round(stitchings * math.Abs(math.Remainder(x[0]/2, 2))))
		next := tesCandidate{stitching: 0.5 + 0.5*float64(i)/stitchings, sign: c.sign}
		if shapes[i] == nil {
			shapes[i] = t.distortion(next.stitching, refineHarmonics)
		}
		total := 0.0
		for v := range slices.Chunk(x[1:], 3) {
			step := tesStep{middleUnit * v[0], min(narrowestStep+math.Exp(v[1]), 1), logs.Logistic(v[2]) + 1e-9}
			next.steps = append(next.steps, step)
			total += step.weight
		}
		for k := range next.steps {
			next.steps[k].weight /= total
		}
		next.misfit = t.misfit(shapes[i], c.sign, next.steps)
		return next
	}
	start := []float64{4 * (c.stitching - 0.5)}
	for _, s := range c.steps {
		start = append(start, s.middle/middleUnit, math.Log(max(s.width-narrowestStep, 1e-4)), math.Log(s.weight/(2-s.weight)))
	}
	found, err := numeric.Optimize(ctx, func(x []float64) float64 { return at(x).misfit }, start,
		numeric.Search{Step: 0.4, Tolerance: 1e-4, Evaluations: 250 * len(c.steps)})
	if err != nil {
		return c, err
	}
	c = at(found.X)
	if c.stitching == 0.5 {
		c.sign = 1 // the map is symmetric, so mirroring a slot changes nothing
	}
	return c, nil
}
