package link

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

const takesFBM = "fractional Brownian motion"

// fbmQueue is what the formulas for fractional Brownian motion share. Each is a
// function of z = α x^(2-2H), with α = (1-H)^(2H-2) (C-m)^(2H) / (2 H^(2H) σ²).
// Logarithms keep the powers in range for H near 0 and 1.
type fbmQueue struct{ mean, variance, hurst float64 }

func asFBM(s traffic.Source) (fbmQueue, bool) {
	f, ok := traffic.AsFBM(s)
	mean, variance, hurst := f.Parameters()
	return fbmQueue{mean, variance, hurst}, ok
}

// power is the exponent 2-2H of the buffer.
func (q fbmQueue) power() float64 { return 2 - 2*q.hurst }

// logAlphaUnit is ln α at a spare capacity of 1.
func (q fbmQueue) logAlphaUnit() float64 {
	return -q.power()*math.Log1p(-q.hurst) - 2*q.hurst*math.Log(q.hurst) - math.Ln2 - math.Log(q.variance)
}

func (q fbmQueue) logAlpha(rate float64) float64 {
	return q.logAlphaUnit() + 2*q.hurst*math.Log(rate-q.mean)
}

func (q fbmQueue) logZ(rate, x float64) float64 { return q.logAlpha(rate) + q.power()*math.Log(x) }

// review warns where the model brings negative work, which real traffic cannot,
// in more than 2% of the intervals that count: the unit of time, or the likeliest
// time to overflow, Hx/((1-H)(C-m)), if that is shorter.
func (q fbmQueue) review(ctx context.Context, l answer) error {
	if l.Buffer == 0 {
		job.Warn(ctx, "the buffer of an fBm queue is never empty, so the model says nothing about a buffer of 0")
		return nil
	}
	t := min(1, q.hurst*l.Buffer/((1-q.hurst)*(l.Usable()-q.mean)))
	ratio := q.mean / math.Sqrt(q.variance)
	if ratio*math.Pow(t, 1-q.hurst) >= 2 {
		return nil
	}
	// The words depend on the model alone, so that the points of a curve share one warning.
	where := fmt.Sprintf("%.3g%% of intervals of length 1", math.Round(100*numeric.NormalTail(ratio)))
	if ratio >= 2 {
		where = fmt.Sprintf("over 2%% of intervals shorter than %.3g, which this buffer feels", math.Pow(2/ratio, 1/(1-q.hurst)))
	}
	job.Warn(ctx, "the fBm model carries negative traffic in %s, so it may be far from real traffic; "+
		"it suits a mean of at least twice the deviation", where)
	return nil
}
