package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

// DistQuality says how well a law describes a sample.
type DistQuality struct {
	// Family is set by [Compare].
	Family string
	Dist   dist.Dist
	Likelihood
	// KS is the Kolmogorov-Smirnov distance: the widest gap between the law's
	// distribution function and the sample's. One sample in twenty from the law itself
	// exceeds KSLimit, and fewer if the law was fitted to it or is discrete.
	KS, KSLimit float64
}

// JudgeDist measures d against the values x.
func JudgeDist(ctx context.Context, x []float64, d dist.Dist) (DistQuality, error) {
	t, err := checkedTally(ctx, x)
	if err != nil {
		return DistQuality{}, err
	}
	if dist.FreeParameters(d) == 0 {
		job.Warn(ctx, "%v does not state its number of free parameters, so the criteria count none", d)
	}
	return t.judge(ctx, d)
}

func (t tally) judge(ctx context.Context, d dist.Dist) (DistQuality, error) {
	log, law := 0.0, dist.WithContext(ctx, d)
	for i, x := range t.values {
		if i%64 == 0 && ctx.Err() != nil {
			return DistQuality{}, ctx.Err()
		}
		if i%4096 == 4095 {
			job.Progress(ctx, "likelihood", float64(i)/float64(len(t.values)))
		}
		log += t.counts[i] * dist.LogPDF(law, x)
	}
	if math.IsNaN(log) { // an impossible value outweighs a pole of the density
		log = math.Inf(-1)
	}
	ks, err := t.distance(ctx, d)
	likelihood := newLikelihood(log, dist.FreeParameters(d), int(t.n))
	return DistQuality{Dist: d, Likelihood: likelihood, KS: ks, KSLimit: ksLimit(t.n)}, err
}

// ksLimit is the 5% point of the distance, with the correction of Stephens (1970) for small n.
func ksLimit(n float64) float64 { return 1.358 / (math.Sqrt(n) + 0.12 + 0.11/math.Sqrt(n)) }

// distance returns the Kolmogorov-Smirnov distance to d. Both distribution functions
// rise, so a stretch whose ends leave no room for a wider gap is skipped, and a long
// sample needs d at only a few of its values.
func (t tally) distance(ctx context.Context, d dist.Dist) (float64, error) {
	if err := job.Reserve(ctx, float64(len(t.counts))); err != nil {
		return 0, err
	}
	d = dist.WithContext(ctx, d)
	upTo, widest := floats.CumSum(make([]float64, len(t.counts)), t.counts), 0.0
	visit := func(i int) float64 {
		at, before := d.CDF(t.values[i]), d.CDF(math.Nextafter(t.values[i], math.Inf(-1)))
		widest = max(widest, upTo[i]/t.n-at, before-(upTo[i]-t.counts[i])/t.n)
		return at
	}
	type stretch struct {
		lo, hi   int
		from, to float64
	}
	last := len(t.values) - 1
	for open := []stretch{{0, last, visit(0), visit(last)}}; len(open) > 0 && ctx.Err() == nil; open = open[1:] {
		s := open[0]
		if s.hi-s.lo > 1 && max(upTo[s.hi-1]/t.n-s.from, s.to-upTo[s.lo]/t.n) > widest {
			mid := (s.lo + s.hi) / 2
			at := visit(mid)
			open = append(open, stretch{s.lo, mid, s.from, at}, stretch{mid, s.hi, at, s.to})
		}
	}
	return widest, ctx.Err()
}

// Compare fits each named family to x and returns them by rising AIC. A family that
// cannot hold the values is left out, with a warning.
//
// With no names it tries those that can, but for "stable" and "phase_type", which are
// slow, and "erlang", which "gamma" includes. Small whole numbers get the discrete
// families and other values the continuous ones, since a probability and a density
// do not compare.
func Compare(ctx context.Context, x []float64, names []string) ([]DistQuality, error) {
	t, err := checkedTally(ctx, x)
	if err != nil {
		return nil, err
	}
	chosen := names != nil
	if !chosen {
		names = t.likelyFamilies()
	}
	var list []DistQuality
	var refusal error
	for i, name := range names {
		f, err := familyNamed(name, DistOptions{})
		if err != nil {
			return nil, err
		}
		d, err := f.best(job.Quiet(ctx), t)
		if err != nil {
			refusal = err
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if chosen {
				job.Warn(ctx, "%s is left out: %v", name, err)
			}
			continue
		}
		q, err := t.judge(job.Quiet(ctx), d)
		if err != nil {
			return nil, err
		}
		q.Family = name
		list = append(list, q)
		job.Progress(ctx, "fitting families", float64(i+1)/float64(len(names)))
	}
	if len(list) == 0 {
		return nil, cmp.Or(refusal, fmt.Errorf("the list of families is empty; it may name %v", Families()))
	}
	slices.SortStableFunc(list, func(a, b DistQuality) int { return cmp.Compare(a.AIC, b.AIC) })
	if !chosen && t.least() == 0 && len(t.values) > 1 && !dist.IsDiscrete(list[0].Dist) {
		job.Warn(ctx, "%.0f of the %.0f values are 0, which rules out gamma, lognormal, pareto and weibull, "+
			"and favours a law with a peak at 0",
			t.counts[0], t.n)
	}
	return list, nil
}

func (t tally) likelyFamilies() []string {
	if len(t.values) == 1 {
		return []string{"deterministic"}
	}
	// Whole numbers that spread over many values are as good as continuous.
	mean, sd := t.moments(unchanged)
	whole := t.least() >= 0 && allWhole(t.values)
	discrete := whole && sd*sd < 2*mean*(1+mean)
	continuous := !discrete || sd > 10
	var names []string
	for _, f := range families(DistOptions{}) {
		likely := discrete
		if f.support != countValues {
			likely = continuous && !slices.Contains([]string{"stable", "phase_type", "erlang"}, f.name)
		}
		if likely {
			names = append(names, f.name)
		}
	}
	return names
}
