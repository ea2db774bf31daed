package dimension

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// rival is a classic model, shown for comparison.
type rival struct {
	name string
	fit  func(context.Context, series.Series) (traffic.Source, error)
	// method names the model's formula where package link would simulate, since the
	// table sets the textbook answers beside the replay.
	method string
}

func (g goal) rivals() []rival {
	return []rival{
		{name: "poisson", fit: g.fitPoisson},
		{name: "mmpp", fit: func(ctx context.Context, s series.Series) (traffic.Source, error) {
			return fit.MMPP(ctx, s, fit.MMPPOptions{Fluid: g.feelsArrivals(s)})
		}},
		{name: "fbm", fit: func(ctx context.Context, s series.Series) (traffic.Source, error) {
			return fit.FBM(ctx, s, fit.FBMOptions{})
		}},
		{name: "plbp", method: "quasi_stationary", fit: func(ctx context.Context, s series.Series) (traffic.Source, error) {
			return fit.PLBP(ctx, s, fit.BurstOptions{})
		}},
	}
}

// row keeps a failure to itself: that one model does not suit is no reason to
// withhold the others.
func (v rival) row(ctx context.Context, g goal, s series.Series) Row {
	row := Row{Method: v.name}
	model, err := v.fit(ctx, s)
	if err != nil {
		row.Err = err
		return row
	}
	row.Capacity, row.Err = link.Capacity(ctx, model, g.link, g.overflow, link.Options{Method: v.method})
	return row
}

// lump is the size of Poisson arrivals that give a slot of s its mean and
// variance. A series does not tell its packets, and this needs no unit.
func lump(s series.Series) float64 { return sample.Variance(s.Values) / (s.Rate() * s.Dt) }

// feelsArrivals tells whether the buffer is so small that a model of single
// arrivals would overflow it within slots, where the replay does not look.
func (g goal) feelsArrivals(s series.Series) bool {
	return g.link.Buffer < max(s.Rate()*s.Dt, 2*lump(s))
}

func (g goal) fitPoisson(ctx context.Context, s series.Series) (traffic.Source, error) {
	size := lump(s)
	if !(size > 1e-12*s.Rate()*s.Dt) {
		return nil, errors.New("the series does not vary")
	}
	if g.feelsArrivals(s) {
		return slottedPoisson(ctx, s, size)
	}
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

// slottedPoisson describes Poisson arrivals as they are seen at the ends of slots.
func slottedPoisson(ctx context.Context, s series.Series, size float64) (traffic.Source, error) {
	counts, err := dist.NewPoisson(s.Rate() * s.Dt / size)
	if err != nil {
		return nil, err
	}
	work := make([]float64, 1<<17)
	counts.Fill(rng.New(1), work)
	floats.Scale(size, work)
	return fit.Auto(ctx, series.Series{Values: work, Dt: s.Dt})
}
