package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// DistOptions tune [Dist]. The zero value gives the defaults.
type DistOptions struct {
	// Phases is the number of exponentials in a hyperexponential law: at most 8, and 2 if zero.
	// For a phase-type law it is the most phases: at most 64, and 4 if zero.
	Phases int
}

// support is the values that a family can take.
type support int

const (
	anyValues support = iota
	nonNegativeValues
	positiveValues
	countValues
)

// A family finds its member of greatest likelihood, for values within its support
// that are not all equal.
type family struct {
	name    string
	support support
	fit     func(context.Context, tally) (dist.Dist, error)
}

func families(o DistOptions) []family {
	return []family{
		{"binomial", countValues, fitBinomial},
		{"deterministic", anyValues, fitDeterministic},
		{"erlang", positiveValues, fitErlang},
		{"exponential", nonNegativeValues, fitExponential},
		{"gamma", positiveValues, fitGamma},
		{"generalized_gamma", positiveValues, fitGeneralizedGamma},
		{"geometric", countValues, fitGeometric},
		{"hyperexponential", nonNegativeValues, func(ctx context.Context, t tally) (dist.Dist, error) {
			return fitHyperexponential(ctx, t, max(o.Phases, 2))
		}},
		{"lognormal", positiveValues, fitLognormal},
		{"lomax", nonNegativeValues, fitLomax},
		{"normal", anyValues, fitNormal},
		{"pareto", positiveValues, fitPareto},
		{"phase_type", nonNegativeValues, func(ctx context.Context, t tally) (dist.Dist, error) {
			return fitPhaseType(ctx, t, cmp.Or(o.Phases, usualPhases))
		}},
		{"poisson", countValues, fitPoisson},
		{"stable", anyValues, fitStable},
		{"uniform", anyValues, fitUniform},
		{"weibull", positiveValues, fitWeibull},
	}
}

// Families returns the names that [Dist] knows.
func Families() []string {
	var names []string
	for _, f := range families(DistOptions{}) {
		names = append(names, f.name)
	}
	return names
}

func familyNamed(name string, o DistOptions) (family, error) {
	i := slices.Index(Families(), name)
	switch {
	case i < 0:
		return family{}, fmt.Errorf("family is %q; it must be one of %s", name, strings.Join(Families(), ", "))
	case o.Phases == 0:
	case name == "hyperexponential":
		return families(o)[i], check.Closed("phases", float64(o.Phases), 2, 8)
	case name == "phase_type":
		return families(o)[i], check.Closed("phases", float64(o.Phases), 1, maxPhases)
	default:
		return family{}, errors.New(`phases belongs to the families "hyperexponential" and "phase_type" alone`)
	}
	return families(o)[i], nil
}

// Dist returns the law of the named family under which the values x, taken as
// independent, are most likely. It warns if the values plainly follow another law,
// or the best one lies at the edge of the family.
func Dist(ctx context.Context, x []float64, name string, o DistOptions) (dist.Dist, error) {
	f, err := familyNamed(name, o)
	if err != nil {
		return nil, err
	}
	t, err := checkedTally(ctx, x)
	if err != nil {
		return nil, err
	}
	d, err := f.best(ctx, t)
	if err != nil {
		return nil, err
	}
	ks, err := t.distance(ctx, d)
	if ks > max(0.05, 1.2*ksLimit(t.n)) {
		advice := "compare the families to find a better one"
		if name == "phase_type" {
			advice = "more phases follow the values more closely"
		}
		job.Warn(ctx, "the family %s fits badly: its cdf is off by up to %.2g; %s", name, ks, advice)
	}
	if len(x) < 20 {
		job.Warn(ctx, "the fit rests on only %d values", len(x))
	}
	return d, err
}

func checkedTally(ctx context.Context, x []float64) (tally, error) {
	if len(x) < 2 {
		return tally{}, fmt.Errorf("a fit needs at least 2 values, and x has %d", len(x))
	}
	if err := (series.Series{Values: x, Dt: 1}).Validate(); err != nil {
		return tally{}, err
	}
	t, err := newTally(ctx, x)
	if err == nil && max(-t.least(), t.greatest()) > 1e100 {
		return t, fmt.Errorf("the values run from %g to %g; they must lie within ±1e100", t.least(), t.greatest())
	}
	return t, err
}

func (f family) best(ctx context.Context, t tally) (dist.Dist, error) {
	if t.greatest()-t.least() <= 1e-12*math.Abs(t.least()) && f.name != "deterministic" {
		return nil, fmt.Errorf(`every value is %g; only the family "deterministic" fits a constant`, t.least())
	}
	if err := f.admits(t); err != nil {
		return nil, err
	}
	d, err := f.fit(ctx, t)
	return d, check.First(ctx.Err(), err)
}

func (f family) admits(t tally) error {
	switch {
	case f.support == anyValues:
	case t.least() < 0:
		return fmt.Errorf("the least value is %g; the family %s has no negative values", t.least(), f.name)
	case f.support == positiveValues && t.least() == 0:
		return fmt.Errorf("%.0f of the %.0f values are 0; the family %s needs them positive, so leave those out", t.counts[0], t.n, f.name)
	case f.support == countValues && !allWhole(t.values):
		return fmt.Errorf("some values are fractions; the family %s takes whole numbers only", f.name)
	}
	return nil
}
