package queue

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
)

// offeredWait is the wait V that a customer of endless patience would have in M/M/c+G. Above 0
// its density is in proportion to exp(λ E[min(patience, x)] - cμx) (Baccelli and Hebuterne 1981).
type offeredWait struct {
	model
	// peak is where the density is highest, and top the exponent there.
	peak, top float64
}

func (v offeredWait) exponent(patience dist.Dist, x float64) float64 {
	return v.rate*dist.Limited(patience, x) - v.drain()*x - v.top
}

// integral returns that of the density, over exp(top), times a weight, from a time on.
func (v offeredWait) integral(ctx context.Context, from float64, weight func(patience dist.Dist, x float64) float64) (float64, error) {
	patience := dist.WithContext(ctx, v.Patience)
	// The exponent is concave, so distances that double from the highest point cover all that matters.
	highest := max(from, v.peak)
	breaks, end := slices.Concat(dist.Breaks(patience), []float64{highest}), highest
	floor := v.exponent(patience, highest) - 700
	for step := 1 / (v.rate + v.drain()); step < 1e300 && (v.exponent(patience, end) > floor || step < highest); step *= 2 {
		end = highest + step
		breaks = append(breaks, highest-step, end)
	}
	return numeric.IntegrateContext(ctx, func(x float64) float64 {
		return weight(patience, x) * math.Exp(min(v.exponent(patience, x), 0))
	}, from, end, 1e-10, breaks...)
}

func everyWait(dist.Dist, float64) float64 { return 1 }

// solveImpatient solves M/M/c+G. Waits and sojourns count up to the moment of giving up.
func solveImpatient(ctx context.Context, s Spec) (Result, error) {
	const noFormula = noMethod("only Poisson arrivals of one class, with exponential service and no limit, have a method for patience")
	if s.Classes != nil || s.Places != 0 || s.Discipline == Sharing {
		return Result{}, noFormula
	}
	v := offeredWait{model: newModel(s)}
	if !v.poisson || !v.exponential {
		return Result{}, noFormula
	}
	if v.rate > v.drain() {
		patience := dist.WithContext(ctx, s.Patience)
		v.peak = patience.UpperQuantile(v.drain() / v.rate)
		v.top = v.exponent(patience, v.peak)
	}
	mass, errMass := v.integral(ctx, 0, everyWait)
	gone, errGone := v.integral(ctx, 0, dist.Dist.CDF)
	waited, errWaited := v.integral(ctx, 0, dist.Limited)
	lastFull, errFull := erlang.B(float64(s.Servers-1), v.load)
	if err := check.First(errMass, errGone, errWaited, errFull); err != nil {
		return Result{}, err
	}
	busy := logs.Logistic(math.Log(v.rate*mass) + v.top + math.Log(lastFull))
	scale := busy / mass
	r := Result{
		Method: "baccelli_hebuterne", Load: v.load, admitted: 1, Abandonment: scale * gone,
		WaitProbability: busy * s.Patience.CCDF(0), MeanWait: scale * waited, MeanWaitOffered: scale * waited,
	}
	r.MeanSojourn = r.MeanWait + (1-r.Abandonment)*v.mean
	r.MeanInSystem = v.rate * r.MeanSojourn
	r.Utilization = min((1-r.Abandonment)*v.load/float64(s.Servers), 1)
	r.waitTail = func(ctx context.Context, t float64) (float64, error) {
		later, err := v.integral(ctx, t, everyWait)
		return s.Patience.CCDF(t) * scale * later, err
	}
	r.sojournTail = func(ctx context.Context, t float64) (float64, error) {
		waiting, errWaiting := r.waitTail(ctx, t)
		served, errServed := v.servedPast(ctx, t)
		return waiting + scale*served + (1-busy)*math.Exp(-t/v.mean), check.First(errWaiting, errServed)
	}
	return r, nil
}

// servedPast returns the weight of those who wait less than t, and are still in service then.
func (v offeredWait) servedPast(ctx context.Context, t float64) (float64, error) {
	patience := dist.WithContext(ctx, v.Patience)
	breaks := slices.Concat(dist.Breaks(patience), []float64{v.peak})
	for step := 1 / (v.rate + v.drain()); step < t; step *= 2 {
		breaks = append(breaks, v.peak-step, v.peak+step, t-step)
	}
	return numeric.IntegrateContext(ctx, func(x float64) float64 {
		return patience.CCDF(x) * math.Exp(min(v.exponent(patience, x), 0)-(t-x)/v.mean)
	}, 0, t, 1e-10, breaks...)
}
