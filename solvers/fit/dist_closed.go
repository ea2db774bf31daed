package fit

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
)

// These families have their estimates in closed form.

func unchanged(x float64) float64 { return x }

func fitDeterministic(_ context.Context, t tally) (dist.Dist, error) {
	if t.greatest()-t.least() > 1e-12*math.Abs(t.least()) {
		return nil, fmt.Errorf("the values run from %g to %g; the family deterministic needs them equal", t.least(), t.greatest())
	}
	return dist.NewDeterministic(t.mean())
}

func fitExponential(_ context.Context, t tally) (dist.Dist, error) {
	return dist.NewExponential(1 / t.mean())
}

func fitNormal(_ context.Context, t tally) (dist.Dist, error) {
	return dist.NewNormal(t.moments(unchanged))
}

func fitLognormal(_ context.Context, t tally) (dist.Dist, error) {
	return dist.NewLognormal(t.moments(math.Log))
}

func fitUniform(_ context.Context, t tally) (dist.Dist, error) {
	return dist.NewUniform(t.least(), t.greatest())
}

func fitPareto(_ context.Context, t tally) (dist.Dist, error) {
	return dist.NewPareto(1/t.average(func(x float64) float64 { return math.Log(x / t.least()) }), t.least())
}

func fitPoisson(_ context.Context, t tally) (dist.Dist, error) { return dist.NewPoisson(t.mean()) }

// fitGeometric starts the law at 1, unless some value is 0.
func fitGeometric(_ context.Context, t tally) (dist.Dist, error) {
	first := min(t.least(), 1)
	return dist.NewGeometric(1/(t.mean()-first+1), first)
}
