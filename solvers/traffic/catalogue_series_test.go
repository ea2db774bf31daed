package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
)

func init() {
	ctx := context.Background()
	ar, ma := []float64{1.5, -0.56}, []float64{0.4, -0.2, 0.3}
	tes := func(stitching float64, sign int) Source {
		return must(NewTES(ctx, must(dist.NewExponential(2)), must(dist.NewUniform(-0.1, 0.25)), stitching, sign, 0.5))
	}
	conformers = append(conformers, []conformer{
		{"fbm", func() Source { return must(NewFBM(3, 2, 0.9)) }},
		{"antipersistent fbm", func() Source { return must(NewFBM(3, 2, 0.15)) }},
		{"arma", func() Source { return must(NewARMA(3, ar, ma, 2, 0.5)) }},
		{"arima", func() Source { return must(NewARIMA(3, 1, ar, ma, 2, 0.5)) }},
		{"farima", func() Source { return must(NewFARIMA(3, 0.35, ar, ma, 2, 0.5)) }},
		{"antipersistent farima", func() Source { return must(NewFARIMA(3, -0.3, nil, nil, 2, 1)) }},
		{"ar1_mixture", func() Source { return must(NewAR1Mixture(3, []float64{0.999, 0.6}, []float64{1, 2}, 2)) }},
		{"sum of gaussians", func() Source {
			return must(Superpose(must(NewFBM(1, 1, 0.7)), must(NewFBM(2, 3, 0.7)), must(Copies(must(NewARMA(1, ar, nil, 0.1, 1)), 3))))
		}},
		{"tes", func() Source { return tes(0.6, 1) }},
		{"alternating tes", func() Source { return tes(1, -1) }},
		{"truncated_fbm", func() Source { return must(NewTruncatedFBM(ctx, 0.5, 2, 0.8, 0.5)) }},
		{"transformed", func() Source {
			return must(NewTransformed(ctx, must(NewARMA(3, ar, nil, 2, 0.5)), must(dist.NewWeibull(0.8, 2)), 1))
		}},
		{"lfsn", func() Source { return must(NewLFSN(3, 2, 1.7, 1, 0.8)) }},
		{"mwm", func() Source { return must(NewMWM(3, 2, 0.5, 0.5)) }},
		{"long mwm", func() Source { return must(NewMWM(3, 2, 0.85, 1)) }},
		{"mwm by shapes", func() Source { return must(NewMWMShapes(3, []float64{0.4, 2, 5}, 1)) }},
	}...)
}
