package link

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/traffic"
)

// anchoredModel holds the envelope formula to the capacities that the parts of
// its source were measured to need.
//
// One part, alone or beside a constant flow, follows its own anchors. A sum follows
// the formula, but overflows at least when one part would with the others flowing
// at their means. That counts where one part's bursts dominate, and fades as the
// parts become many.
type anchoredModel struct {
	*envelopeModel
	parts []*anchors
	alone bool
}

// anchored returns formula itself if no large part of its source has measured needs.
func anchored(ctx context.Context, formula *envelopeModel) model {
	// A part with less of a slot's variance hardly ever fills the buffer alone.
	const leastShare = 0.02
	source, slot := formula.source, formula.source.Slot()
	whole, err := traffic.VarianceContext(ctx, source, slot)
	if err != nil {
		return formula
	}
	m := anchoredModel{envelopeModel: formula}
	_, _, m.alone = traffic.AsMultiscale(source)
	for _, part := range traffic.Parts(source) {
		fitted, _, ok := traffic.AsMultiscale(part.Source)
		if !ok || fitted.Slot() != slot {
			continue
		}
		needs, measured := fitted.Needs()
		variance, err := traffic.VarianceContext(ctx, fitted, slot)
		if err == nil && measured && variance >= leastShare*whole {
			own := &envelopeModel{source: fitted, longest: fitted.Longest()}
			m.parts = append(m.parts, &anchors{Needs: needs, formula: own, copies: part.Count})
		}
	}
	if m.parts == nil {
		return formula
	}
	return m
}

func (m anchoredModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	spare := rate - m.source.Mean()
	if m.alone {
		return m.parts[0].tail(ctx, spare, x)
	}
	logNone := 0.0
	for _, part := range m.parts {
		p, err := part.tail(ctx, spare, x)
		if err != nil {
			return 0, err
		}
		logNone += float64(part.copies) * math.Log1p(-p)
	}
	p, err := m.envelopeModel.tail(ctx, rate, x)
	return max(p, -math.Expm1(logNone)), err
}

// anchors give the overflow of one multiscale source from its measured needs.
//
// At each measured target the need is a falling function of the buffer, which passes
// through the measurements and has the formula's shape between them. Between two
// targets the logarithm of the overflow is linear in the capacity. So the overflow
// never rises with either. Within a decade beyond the targets it joins the formula.
type anchors struct {
	traffic.Needs
	formula *envelopeModel
	copies  int
	// computed[i] is the formula's spare capacity for each target at Buffers[i], once it has been wanted.
	computed [][]float64
	// knots is for the buffer of the latest question, since a search for a capacity keeps to one.
	knots  []knot
	buffer float64
}

// A knot is the capacity above the mean that meets a target.
type knot struct{ spare, overflow float64 }

func (a *anchors) tail(ctx context.Context, spare, x float64) (float64, error) {
	p, err := a.formula.tailAbove(ctx, spare, x)
	if err != nil {
		return 0, err
	}
	oneSlot := a.formula.rungs[0].excess
	if math.IsInf(oneSlot.Score(spare), 1) {
		return 0, nil // the capacity is at least the peak rate, and needs no margin
	}
	if a.knots == nil || x != a.buffer {
		a.knots, err = a.knotsAt(ctx, x)
		if err != nil {
			return 0, err
		}
		a.buffer = x
	}
	cautious := a.interpolate(spare/leastMargin, p)
	return max(cautious, min(p, a.interpolate(spare/mostMargin, p))), nil
}

// The capacity above the mean is the formula's, held between these multiples of what
// the anchors give. Between anchors they err by a few percent either way, and too
// little capacity is the worse error.
const leastMargin, mostMargin = 1.02, 1.05

// interpolate returns the overflow between the knots, and beyond them that of the formula, p.
func (a *anchors) interpolate(spare, p float64) float64 {
	next := slices.IndexFunc(a.knots, func(k knot) bool { return k.spare > spare })
	switch next {
	case 0:
		return max(p, a.knots[0].overflow)
	case -1:
		return min(p, a.knots[len(a.knots)-1].overflow)
	}
	from, to := a.knots[next-1], a.knots[next]
	share := (spare - from.spare) / (to.spare - from.spare)
	return from.overflow * math.Pow(to.overflow/from.overflow, share)
}

// knotsAt returns the knots for a buffer x, by rising capacity: one for each
// measured target, and at each end one where the formula takes over.
func (a *anchors) knotsAt(ctx context.Context, x float64) ([]knot, error) {
	last := len(a.Overflows) - 1
	common, rare := 10*a.Overflows[0], a.Overflows[last]/10
	computed, err := a.solve(ctx, x, slices.Concat([]float64{common}, a.Overflows, []float64{rare}))
	if err != nil {
		return nil, err
	}
	spares, err := a.correct(ctx, x, computed[1:last+2])
	if err != nil {
		return nil, err
	}
	knots := []knot{{min(computed[0], spares[0]), common}}
	for k, spare := range spares {
		knots = append(knots, knot{max(spare, knots[k].spare), a.Overflows[k]})
	}
	return append(knots, knot{max(computed[last+2], knots[last+1].spare), rare}), nil
}

// correct turns the formula's spare capacities for a buffer x, one for each
// measured target, into those that the measurements imply.
func (a *anchors) correct(ctx context.Context, x float64, computed []float64) ([]float64, error) {
	above, _ := slices.BinarySearch(a.Buffers, math.Nextafter(x, math.Inf(1)))
	below := max(above-1, 0)
	atBelow, err := a.computedAt(ctx, below)
	if err != nil {
		return nil, err
	}
	mean := a.formula.source.Mean()
	spares := make([]float64, len(computed))
	if above == len(a.Buffers) {
		// Beyond the last buffer, what the formula lacked there fades slowly.
		fade := 1.0
		if x > a.Buffers[below] {
			fade = math.Sqrt(a.Buffers[below] / x)
		}
		for k, spare := range computed {
			measured := a.Capacities[below][k] - mean
			spares[k] = min(measured, spare+fade*max(measured-atBelow[k], 0))
		}
		return spares, nil
	}
	atAbove, err := a.computedAt(ctx, above)
	if err != nil {
		return nil, err
	}
	for k, spare := range computed {
		share := (x - a.Buffers[below]) / (a.Buffers[above] - a.Buffers[below])
		fall := atBelow[k] - atAbove[k]
		if fall > 1e-6*atBelow[k] {
			share = min(max((atBelow[k]-spare)/fall, 0), 1)
		}
		spares[k] = (1-share)*(a.Capacities[below][k]-mean) + share*(a.Capacities[above][k]-mean)
	}
	return spares, nil
}

func (a *anchors) computedAt(ctx context.Context, i int) (spares []float64, err error) {
	if a.computed == nil {
		a.computed = make([][]float64, len(a.Buffers))
	}
	if a.computed[i] == nil {
		a.computed[i], err = a.solve(ctx, a.Buffers[i], a.Overflows)
	}
	return a.computed[i], err
}

// solve returns the capacity above the mean at which the formula meets each target with a buffer x.
func (a *anchors) solve(ctx context.Context, x float64, targets []float64) ([]float64, error) {
	mean := a.formula.source.Mean()
	guess := a.Capacities[0][0] - mean
	floor := 1e-15 * guess
	spares := make([]float64, len(targets))
	for k, target := range targets {
		spare, err := search.Least(ctx, target, guess, floor, func(spare float64) (float64, error) {
			return a.formula.tailAbove(ctx, spare, x)
		})
		if err != nil {
			return nil, err
		}
		spares[k] = min(spare, search.Largest)
		guess = spares[k]
	}
	return spares, nil
}
