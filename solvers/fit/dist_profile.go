package fit

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// In these families one parameter is searched for, and the others follow from it.

// gammaShape solves log a - ψ(a) = spread, which is log mean(x) - mean(log x).
func gammaShape(spread float64) (float64, error) {
	return numeric.RootPositive(func(a float64) float64 {
		if a > 100 { // where the difference would cancel
			return (0.5+(1-0.1/(a*a))/(12*a))/a - spread
		}
		return math.Log(a) - mathext.Digamma(a) - spread
	}, 0.5/spread)
}

// logSpread is log mean - mean(log x), without cancellation for a narrow sample.
func (t tally) logSpread(mean float64) float64 {
	return -t.average(func(x float64) float64 {
		if x < mean/2 {
			return math.Log(x/mean) + 1 - x/mean
		}
		return numeric.Log1pmx((x - mean) / mean)
	})
}

// gammaProfile is the log-likelihood of a value, at the best scale, plus mean(log x).
func gammaProfile(shape, spread float64) float64 {
	return numeric.LogPoisson(shape, shape) + math.Log(shape) - shape*spread
}

func fitGamma(_ context.Context, t tally) (dist.Dist, error) {
	mean := t.mean()
	shape, err := gammaShape(t.logSpread(mean))
	if err != nil {
		return nil, err
	}
	return dist.NewGamma(shape, mean/shape)
}

func fitErlang(_ context.Context, t tally) (dist.Dist, error) {
	mean := t.mean()
	spread := t.logSpread(mean)
	shape, err := gammaShape(spread)
	if err != nil {
		return nil, err
	}
	shape = max(math.Floor(shape), 1)
	if gammaProfile(shape+1, spread) > gammaProfile(shape, spread) {
		shape++
	}
	return dist.New("erlang", map[string]float64{"shape": shape, "scale": mean / shape})
}

// powerMean returns log mean((x/top)^power) for the greatest value top, which
// cannot overflow.
func (t tally) powerMean(power float64) float64 {
	return math.Log(t.average(func(x float64) float64 { return math.Pow(x/t.greatest(), power) }))
}

// A powerFit is the power p that makes x^p likeliest.
type powerFit struct {
	power  float64
	spread float64 // log mean(x^p) - mean(log x^p)
	atEnd  bool    // of the search
}

// searchPower returns the power p, between the given multiples of 1/sd(log x), at
// which profile(spread of x^p) + log p is greatest.
func (t tally) searchPower(ctx context.Context, lo, hi float64, profile func(spread float64) float64) (powerFit, error) {
	mean, sd := t.moments(func(x float64) float64 { return math.Log(x / t.greatest()) })
	lo, hi = math.Log(lo/sd), math.Log(hi/sd)
	spreadAt := func(power float64) float64 { return t.powerMean(power) - power*mean }
	loss := func(logPower float64) float64 { return -profile(spreadAt(math.Exp(logPower))) - logPower }
	best, _, err := scanMinimum(ctx, loss, lo, hi, 12)
	power := math.Exp(best)
	return powerFit{power: power, spread: spreadAt(power), atEnd: min(best-lo, hi-best) < 1e-3}, err
}

// fitWeibull uses that x^shape is exponential.
func fitWeibull(ctx context.Context, t tally) (dist.Dist, error) {
	t = t.thinned()
	best, err := t.searchPower(ctx, 1e-4, 1e4, func(spread float64) float64 { return -spread })
	if err != nil {
		return nil, err
	}
	shape := best.power
	return dist.NewWeibull(shape, t.greatest()*math.Exp(t.powerMean(shape)/shape))
}

// fitGeneralizedGamma uses that x^power is gamma. As the power falls to 0 the law
// becomes lognormal and the scale underflows, so the search stops short of that.
func fitGeneralizedGamma(ctx context.Context, t tally) (dist.Dist, error) {
	t = t.thinned()
	_, sd := t.moments(math.Log)
	best, err := t.searchPower(ctx, max(0.05, min(0.02*sd, 1)), 20, func(spread float64) float64 {
		shape, err := gammaShape(spread)
		if err != nil {
			return math.NaN()
		}
		return gammaProfile(shape, spread)
	})
	if err != nil {
		return nil, err
	}
	power := best.power
	shape, err := gammaShape(best.spread)
	if err != nil {
		return nil, err
	}
	if best.atEnd {
		job.Warn(ctx, "power is %.3g, at the edge of the search; "+
			"the likelihood rises towards a lognormal law for small powers, and a bounded one for large", power)
	}
	return dist.NewGeneralizedGamma(shape, t.greatest()*math.Exp((t.powerMean(power)-math.Log(shape))/power), power)
}

// fitLomax uses that the best shape at a scale is 1/mean(log(1 + x/scale)).
func fitLomax(ctx context.Context, t tally) (dist.Dist, error) {
	t = t.thinned()
	meanLog := func(scale float64) float64 {
		return t.average(func(x float64) float64 { return math.Log1p(x / scale) })
	}
	lo, hi := math.Log(t.leastPositive()/100), math.Log(1e4*t.mean())
	best, _, err := scanMinimum(ctx, func(logScale float64) float64 {
		m := meanLog(math.Exp(logScale))
		return math.Log(m) + logScale + m
	}, lo, hi, 24)
	if err != nil {
		return nil, err
	}
	if best > hi-0.01 {
		job.Warn(ctx, "the tail is no heavier than an exponential one, which the Lomax law only nears as its shape grows without bound")
	} else if best < lo+0.01 {
		job.Warn(ctx, "the zeros among the values drive the scale towards 0; leave them out")
	}
	return dist.NewLomax(1/meanLog(math.Exp(best)), math.Exp(best))
}

// fitBinomial uses that the best p for n trials is mean/n. The likelihood has a
// greatest value in n only if the variance is below the mean.
func fitBinomial(ctx context.Context, t tally) (dist.Dist, error) {
	mean, sd := t.moments(unchanged)
	if sd*sd >= mean {
		return nil, fmt.Errorf("the variance is %.6g and the mean %.6g; the family binomial needs the variance below the mean", sd*sd, mean)
	}
	loss := func(n float64) float64 {
		return -t.average(func(x float64) float64 { return numeric.LogBinomial(x, n, mean/n) })
	}
	spare, _, err := scanMinimum(ctx, func(log float64) float64 { return loss(t.greatest() + math.Expm1(log)) }, 0, math.Log(1e8), 12)
	if err != nil {
		return nil, err
	}
	n := t.greatest() + math.Floor(math.Expm1(spare))
	if loss(n+1) < loss(n) {
		n++
	}
	return dist.NewBinomial(n, mean/n)
}
