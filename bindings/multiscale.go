package bindings

import (
	"errors"
	"fmt"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/traffic"
)

func fitAutoFunc() runtime.Func {
	return runtime.Func{
		Name:    "auto",
		Returns: "source",
		Help: "The model to size links with: it keeps the law of a series' work at every time scale, " +
			"and a few capacities from its replay. " +
			"It is a `traffic.multiscale` source of fewer than 400 numbers, and prints as the call that rebuilds it exactly.",
		Example: "link.capacity(fit.auto(" + exampleNoise + "), {buffer: 200, overflow: 1e-6})",
		Params:  []runtime.Param{workParam()},
		Run: func(c *runtime.Call) (any, error) {
			return fit.Auto(bind.Context(c), workArg(c))
		},
	}
}

func trafficMultiscale() runtime.Func {
	return runtime.Func{
		Name: "multiscale", Returns: "source",
		Help: "Traffic given by the law of its work per slot, averaged over 1, 2, 4, ... slots, as `fit.auto` finds it. " +
			"`variances`, `scores`, `quantiles` and `tails` have an entry for each of those scales. " +
			"The optional `buffers`, `overflows` and `capacities` are measured needs, to which `link` holds its formula.",
		Example: "traffic.multiscale({mean: 10, hurst: 0.8, variances: [4, 3], scores: [[-4, 4], [-4, 4]], " +
			"quantiles: [[2, 18], [3, 17]], tails: [0.5, 0.4]})",
		Params: seriesModel(seriesMeanKey(),
			runtime.Param{Name: "hurst", Range: "[0.5, 1)", Help: "The Hurst parameter beyond the last scale."},
			runtime.Param{Name: "variances", Kind: runtime.Numbers, Help: "The variance of the average."},
			runtime.Param{Name: "scores", Kind: runtime.List,
				Help: "Lists of rising normal scores: the corners of the average's normal quantile plot."},
			runtime.Param{Name: "quantiles", Kind: runtime.List, Help: "Lists of the quantiles at those scores."},
			runtime.Param{Name: "tails", Kind: runtime.Numbers, Help: "The mean of the exponential tail beyond the last quantile."},
			runtime.Param{Name: "buffers", Kind: runtime.Numbers, Optional: true,
				Help: "The buffers of the measured needs, rising from 0."},
			runtime.Param{Name: "overflows", Kind: runtime.Numbers, Optional: true, Help: "Their targets, falling, and at most 0.05."},
			runtime.Param{Name: "capacities", Kind: runtime.Matrix, Optional: true,
				Help: "The needs: a row for each buffer, and a column for each target."},
			seriesSlotKey()),
		Run: newMultiscale,
	}
}

func newMultiscale(c *runtime.Call) (any, error) {
	scales, err := multiscaleScales(c)
	if err != nil {
		return nil, err
	}
	model, err := traffic.NewMultiscale(c.Float("mean"), c.Float("hurst"), scales, c.Float("dt"))
	if err != nil || !c.Has("buffers") && !c.Has("overflows") && !c.Has("capacities") {
		return model, err
	}
	if !c.Has("buffers") || !c.Has("overflows") || !c.Has("capacities") {
		return nil, errors.New("buffers, overflows and capacities belong together; give all three, or none")
	}
	capacities := runtime.Arg[[][]float64](c, "capacities")
	return model.WithNeeds(traffic.Needs{Buffers: c.Floats("buffers"), Overflows: c.Floats("overflows"), Capacities: capacities})
}

func multiscaleScales(c *runtime.Call) ([]traffic.Scale, error) {
	variances, tails := c.Floats("variances"), c.Floats("tails")
	scores, quantiles := c.List("scores"), c.List("quantiles")
	n := len(variances)
	if len(scores) != n || len(quantiles) != n || len(tails) != n {
		return nil, fmt.Errorf("variances, scores, quantiles and tails have %d, %d, %d and %d entries; each must have one for every scale",
			n, len(scores), len(quantiles), len(tails))
	}
	scales := make([]traffic.Scale, n)
	for j := range scales {
		z, okZ := asOperand(scores[j])
		x, okX := asOperand(quantiles[j])
		if !okZ || !okX {
			return nil, fmt.Errorf("scores[%d] is %s and quantiles[%d] is %s; both must be lists of numbers",
				j, describe(scores[j]), j, describe(quantiles[j]))
		}
		scales[j] = traffic.Scale{Scores: z.values, Quantiles: x.values, Tail: tails[j], Variance: variances[j]}
	}
	return scales, nil
}
