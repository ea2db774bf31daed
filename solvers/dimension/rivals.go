package dimension

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// rival is a classic model, shown for comparison.
type rival struct {
	name string
	fit  func(context.Context, series.Series) (traffic.Source, error)
}

func rivalFits() []rival {
	return []rival{
		{"poisson", fitPoisson},
		{"mmpp", func(ctx context.Context, s series.Series) (traffic.Source, error) {
			return fit.MMPP(ctx, s, fit.MMPPOptions{})
		}},
		{"fbm", func(ctx context.Context, s series.Series) (traffic.Source, error) {
			return fit.FBM(ctx, s, fit.FBMOptions{})
		}},
		{"plbp", func(ctx context.Context, s series.Series) (traffic.Source, error) {
			return fit.PLBP(ctx, s, fit.BurstOptions{})
		}},
	}
}

// row keeps a failure to itself: that one model does not suit is no reason to
// withhold the others.
func (v rival) row(ctx context.Context, g goal, s series.Series) Row {
	row := Row{Method: v.name}
	var model traffic.Source
	if model, row.Err = v.fit(ctx, s); row.Err == nil {
		row.Capacity, row.Err = g.capacity(ctx, model)
	}
	return row
}

// fitPoisson returns Poisson arrivals of the one size that gives a slot its mean
// and variance. A series does not tell its packets, and this needs no unit.
func fitPoisson(_ context.Context, s series.Series) (traffic.Source, error) {
	variance := sample.Variance(s.Values)
	if err := check.Positive("the variance of a slot", variance); err != nil {
		return nil, err
	}
	size := variance / (s.Rate() * s.Dt)
	arrivals, err := traffic.NewPoisson(s.Rate() / size)
	if err != nil {
		return nil, err
	}
	sizes, err := dist.NewDeterministic(size)
	if err != nil {
		return nil, err
	}
	return traffic.NewCompound(arrivals, nil, sizes)
}
