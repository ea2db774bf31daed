package fit

import (
	"context"
	"math"

	"gonum.org/v1/gonum/interp"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// BurstOptions tune [PLBP] and [PPBP]. The zero value gives the defaults.
type BurstOptions struct {
	// Scale fixes the scale of the bursts' durations. Zero leaves it to the fit.
	Scale float64
	Scales
}

// burstFamily is traffic.NewPLBP or traffic.NewPPBP.
type burstFamily func(arrivalRate, burstRate, shape, scale float64) (traffic.Bursts, error)

// The shapes that give H = (3 - shape)/2 from 0.99 down to 0.51.
const leastShape, mostShape = 1.02, 1.98

// PLBP returns the Poisson Lomax burst process with the mean rate of s and, as
// nearly as it can, its variance-time curve: the slope at long times gives H and so
// the shape, the bend at short times the scale, and the level the rate of a burst.
// The scale is at least a hundredth of a slot.
func PLBP(ctx context.Context, s series.Series, o BurstOptions) (traffic.Bursts, error) {
	return burstFamily(traffic.NewPLBP).fit(ctx, s, o)
}

// PPBP is [PLBP] for the Poisson Pareto burst process.
func PPBP(ctx context.Context, s series.Series, o BurstOptions) (traffic.Bursts, error) {
	return burstFamily(traffic.NewPPBP).fit(ctx, s, o)
}

func (family burstFamily) fit(ctx context.Context, s series.Series, o BurstOptions) (traffic.Bursts, error) {
	if err := check.First(check.NonNegative("scale", o.Scale), checkAmounts(s)); err != nil {
		return traffic.Bursts{}, err
	}
	plot, err := newVariancePlot(ctx, s, o.Scales)
	if err != nil {
		return traffic.Bursts{}, err
	}
	lo, hi := math.Log(0.01), math.Log(plot.longest())
	if o.Scale > 0 {
		if err := check.Closed("scale", o.Scale, 1e-6*s.Dt, s.Duration()); err != nil {
			return traffic.Bursts{}, err
		}
		lo = math.Log(o.Scale / s.Dt)
		hi = lo
	}
	// A scale only stretches time, so one model of each shape serves them all.
	bestScale := func(shape float64) (logScale, distance float64, err error) {
		unit, err := family(1, 1, shape, 1)
		if err != nil {
			return 0, 0, err
		}
		curve, err := logCurve(ctx, unit, -hi, math.Log(float64(len(s.Values)))-lo)
		if err != nil {
			return 0, 0, err
		}
		return scanMinimum(ctx, func(logScale float64) float64 {
			_, d := plot.distance(func(slots float64) float64 { return math.Exp(curve.Predict(math.Log(slots) - logScale)) })
			return d
		}, lo, hi, 6)
	}
	shape, _, err := scanMinimum(ctx, func(shape float64) float64 {
		_, d, err := bestScale(shape)
		if err != nil {
			return math.NaN()
		}
		return d
	}, leastShape, mostShape, 6)
	if err != nil {
		return traffic.Bursts{}, err
	}
	logScale, _, err := bestScale(shape)
	if err != nil {
		return traffic.Bursts{}, err
	}
	scale := o.Scale
	if scale == 0 {
		scale = math.Exp(logScale) * s.Dt
	}
	model, err := family.withLevel(s.Rate(), shape, scale, func(unit traffic.Bursts) (float64, error) {
		power, _ := plot.distance(curveOf(ctx, unit, s.Dt))
		return power, ctx.Err()
	})
	if err != nil {
		return model, err
	}
	if shape < leastShape+1e-3 {
		job.Warn(ctx, "H ends at its upper bound of 0.99, so the burst parameters are unreliable")
	} else if shape > mostShape-1e-3 {
		job.Warn(ctx, "H ends at its lower bound of 0.51: the variance-time curve shows no power law of long memory up to a time of "+
			"%.4g; try an MMPP or an AR(1) mixture", plot.longest()*s.Dt)
	}
	plot.review(ctx, model)
	return model, warnOfChange(ctx, s)
}

// logCurve interpolates the logarithm of the variance against that of the time,
// from lo to hi, since each exact value takes a quadrature.
func logCurve(ctx context.Context, model traffic.Source, lo, hi float64) (*interp.AkimaSpline, error) {
	const step = 0.4
	var x, y []float64
	for at := lo - 2*step; at < hi+2*step; at += step {
		v, err := traffic.VarianceContext(ctx, model, math.Exp(at))
		if err != nil {
			return nil, err
		}
		x = append(x, at)
		y = append(y, math.Log(v))
	}
	curve := new(interp.AkimaSpline)
	return curve, curve.Fit(x, y)
}

// withLevel returns the process with the given mean whose variance is power(unit)
// times that of unit, the one with both rates 1. The mean grows as λr and the
// variance as λr², for arrival rate λ and burst rate r.
func (family burstFamily) withLevel(mean, shape, scale float64, power func(unit traffic.Bursts) (float64, error)) (traffic.Bursts, error) {
	unit, err := family(1, 1, shape, scale)
	if err != nil {
		return unit, err
	}
	varianceFactor, err := power(unit)
	if err != nil {
		return unit, err
	}
	meanFactor := mean / unit.Mean()
	arrivalRate := meanFactor * meanFactor / varianceFactor
	burstRate := varianceFactor / meanFactor
	return family(arrivalRate, burstRate, shape, scale)
}
