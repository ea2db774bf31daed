package fit

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// TESOptions tune [TES]. The zero value gives the defaults.
type TESOptions struct {
	// Lags is how far the autocorrelation is matched, in slots: at most 1000 and a
	// quarter of the series. Zero stands for 50, or a tenth of a shorter series.
	Lags int
	// Steps caps the steps of the innovation's density: at most 6, and 3 if zero.
	Steps int
}

// marginalCells is how many values stand for the measured ones.
const marginalCells = 200

// TES returns the TES series with the marginal of s whose autocorrelation is
// nearest to that of s in mean square. It follows the automatic search in Jagerman,
// Melamed and Willinger (1997): it tries a grid of signs, stitchings and uniform
// innovations, refines the best, and adds steps to the innovation while they help.
// It warns if the match stays poor.
func TES(ctx context.Context, s series.Series, o TESOptions) (traffic.TES, error) {
	n := len(s.Values)
	if o.Lags == 0 {
		o.Lags = usualLags(n)
	}
	if o.Steps == 0 {
		o.Steps = 3
	}
	err := check.First(s.Varying(series.MinLength), check.Closed("lags", float64(o.Lags), 1, float64(min(1000, n/4))),
		check.Closed("steps", float64(o.Steps), 1, 6))
	if err != nil {
		return traffic.TES{}, err
	}
	acf, err := series.ACF(ctx, s, o.Lags)
	if err != nil {
		return traffic.TES{}, err
	}
	all, err := newTally(ctx, s.Values)
	if err != nil {
		return traffic.TES{}, err
	}
	cells := all.cells(marginalCells)
	marginal, err := dist.NewEmpirical(ctx, cells.values, cells.counts)
	if err != nil {
		return traffic.TES{}, err
	}
	best, err := tesSearch{cells, marginal.Variance(), acf[1:]}.run(ctx, o.Steps, n)
	if err != nil {
		return traffic.TES{}, err
	}
	innovation, err := best.innovation()
	if err != nil {
		return traffic.TES{}, err
	}
	model, err := traffic.NewTES(ctx, marginal, innovation, best.stitching, best.sign, s.Dt)
	if err != nil {
		return model, err
	}
	miss := math.Sqrt(best.misfit)
	if miss > max(0.1, 3/math.Sqrt(float64(n))) {
		job.Warn(ctx, "the model's autocorrelation is off by %.2g, as a root mean square over %d lags", miss, o.Lags)
	}
	return model, reviewVariance(ctx, s, model)
}

func usualLags(n int) int { return min(50, n/10) }

// A tesStep is one uniform part of the innovation.
type tesStep struct{ middle, width, weight float64 }

// A tesCandidate is all of a TES model but its marginal.
type tesCandidate struct {
	stitching float64
	sign      int
	steps     []tesStep // whose weights sum to 1
	misfit    float64
}

func (c tesCandidate) innovation() (dist.Dist, error) {
	parts, weights := make([]dist.Dist, len(c.steps)), make([]float64, len(c.steps))
	for i, s := range c.steps {
		middle := s.middle - math.Round(s.middle)
		part, err := dist.NewUniform(middle-s.width/2, middle+s.width/2)
		if err != nil || len(c.steps) == 1 {
			return part, err
		}
		parts[i], weights[i] = part, s.weight
	}
	return dist.NewMixture(parts, weights)
}
