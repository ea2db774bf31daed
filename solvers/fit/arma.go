package fit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// OrderOptions tune [ARMA] and [FARIMA]. The zero value gives the defaults.
type OrderOptions struct {
	// P and Q list the lengths of ar and of ma to try, each at most 24. Nil stands for
	// 0 to 3 in ARMA, and 0 to 2 in FARIMA.
	P, Q []int
	// Criterion chooses among them: "bic", the default, or "aic", which in half the
	// series or more adds weights that nearly cancel.
	Criterion string
}

const maxOrder = 24

// Order is the best model with P autoregressive and Q moving-average weights.
type Order struct {
	P, Q  int
	Model traffic.Source
	Likelihood
}

// ARMA returns the [traffic.ARMA] series that maximises the likelihood of Whittle (1953),
// with the orders that have the least BIC. It is stable and invertible.
func ARMA(ctx context.Context, s series.Series, o OrderOptions) (traffic.Source, error) {
	return bestOrder(ctx, s, o, false)
}

// FARIMA is [ARMA] for a [traffic.FARIMA] series. It warns if d ends at a bound.
func FARIMA(ctx context.Context, s series.Series, o OrderOptions) (traffic.Source, error) {
	return bestOrder(ctx, s, o, true)
}

func bestOrder(ctx context.Context, s series.Series, o OrderOptions, fractional bool) (traffic.Source, error) {
	orders, err := Orders(ctx, s, o, fractional)
	if err != nil {
		return nil, err
	}
	model := orders[0].Model
	d, _ := parameterOf[float64](model, "d")
	if math.Abs(d) > 0.49 {
		job.Warn(ctx, "d is %.3g, at its bound: the series may not be stationary, or its memory is of another kind", d)
	}
	return model, reviewVariance(ctx, s, model)
}

// Orders returns every model that [ARMA] tries, or [FARIMA] if fractional is set,
// the best first.
func Orders(ctx context.Context, s series.Series, o OrderOptions, fractional bool) ([]Order, error) {
	usual := []int{0, 1, 2, 3}
	if fractional {
		usual = usual[:3]
	}
	if o.P == nil {
		o.P = usual
	}
	if o.Q == nil {
		o.Q = usual
	}
	if err := check.First(s.Varying(series.MinLength), o.validate(len(s.Values))); err != nil {
		return nil, err
	}
	bands, err := newBandPower(ctx, s)
	if err != nil {
		return nil, err
	}
	var orders []Order
	// Each order sets out from the two below it, so its likelihood is at least theirs.
	latest := make([]filterFit, slices.Max(o.Q)+1)
	for p := range slices.Max(o.P) + 1 {
		for q := range latest {
			form := filterForm{p, q, fractional, bands}
			latest[q], err = form.fit(ctx, latest[q], latest[max(q-1, 0)])
			if err != nil {
				return nil, err
			}
			job.Progress(ctx, "fitting orders", float64(p*len(latest)+q+1)/float64((slices.Max(o.P)+1)*len(latest)))
			if !slices.Contains(o.P, p) || !slices.Contains(o.Q, q) {
				continue
			}
			model, err := form.source(latest[q].x, s)
			if err != nil {
				continue // roots that crowd at the unit circle may be beyond a float
			}
			parameters := len(latest[q].x) + 2 // with the mean and the variance
			orders = append(orders, Order{p, q, model, newLikelihood(latest[q].log, parameters, bands.n)})
		}
	}
	if len(orders) == 0 {
		return nil, fmt.Errorf("no stable model has p in %v and q in %v; the series is too regular, or not stationary", o.P, o.Q)
	}
	slices.SortStableFunc(orders, func(a, b Order) int {
		if o.Criterion == "aic" {
			return cmp.Compare(a.AIC, b.AIC)
		}
		return cmp.Compare(a.BIC, b.BIC)
	})
	return orders, nil
}

func (o OrderOptions) validate(n int) error {
	if o.Criterion != "" && o.Criterion != "aic" && o.Criterion != "bic" {
		return fmt.Errorf(`criterion is %q; it must be "aic" or "bic"`, o.Criterion)
	}
	within := func(name string, orders []int) error {
		if len(orders) == 0 {
			return check.NotEmpty(name, 0)
		}
		return check.First(check.Closed(name, float64(slices.Min(orders)), 0, maxOrder),
			check.Closed(name, float64(slices.Max(orders)), 0, maxOrder))
	}
	if err := check.First(within("p", o.P), within("q", o.Q)); err != nil {
		return err
	}
	weights := slices.Max(o.P) + slices.Max(o.Q)
	if n < 8*weights {
		return fmt.Errorf("the series has %d values; p + q = %d needs at least %d", n, weights, 8*weights)
	}
	return nil
}
