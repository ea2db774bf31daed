package bindings

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
	"github.com/tscript/tscript/stdlib/table"
)

func fitQualityFunc() runtime.Func {
	return runtime.Func{
		Name: "quality", Returns: runtime.Map, Example: "x := " + fitValuesSample + `; fit.quality(x, fit.dist(x, "lomax")).ks`,
		Help: "How well a dist or a source describes the data. " +
			"A dist has the fields `parameters`, `log_likelihood`, `aic`, `bic`, the Kolmogorov-Smirnov distance `ks`, and `ks_limit`, " +
			"above which it is rejected at the 5% level. " +
			"A source has `mean_error`, `variance_error`, `worst_ratio`, `worst_time` and `acf_error`; `ks` if its marginal is known; " +
			"the likelihood fields if it is an ARMA, FARIMA or AR(1) mixture; and for the first two the orders `p` and `q`. " +
			"Events are judged by their gaps, with the fields of a dist; their model may be a dist, or a renewal or Markovian source. " +
			"The method `points()` gives a table to plot: `x`, `measured` and `model`, of the ccdf or the variance-time curve.",
		Params: []runtime.Param{fitDataParam(), {Name: "model", Kind: "dist|source", Help: "A model, fitted to these data or not."}},
		Run:    fitQuality,
	}
}

func fitDataParam() runtime.Param {
	return runtime.Param{Name: "x", Kind: "events|series", Help: "Work per slot, values such as sizes, or events."}
}

// fitValues returns what a dist is to describe: the values of a series, or the gaps between events.
func fitValues(c *runtime.Call) []float64 {
	e, ok := c.Value("x").(series.Events)
	if ok {
		return e.Gaps()
	}
	return workArg(c).Values
}

func fitQuality(c *runtime.Call) (any, error) {
	fields, points, err := fitJudge(c, c.Value("model"))
	return append(fields, points), err
}

// fitJudge measures a dist or a source against the data of a call.
func fitJudge(c *runtime.Call, model any) (fields runtime.Record, points runtime.Field, err error) {
	ctx := bind.Context(c)
	e, ofEvents := c.Value("x").(series.Events)
	source, isSource := model.(traffic.Source)
	var q fit.DistQuality
	switch {
	case !isSource:
		q, err = fit.JudgeDist(ctx, fitValues(c), model.(dist.Dist))
	case ofEvents:
		q, err = fit.JudgeEvents(ctx, e, source)
	default:
		q, err := fit.JudgeSource(ctx, workArg(c), source)
		points = fitPointsField(func(*runtime.Call) (series.Curve, []float64, error) { return q.Measured, q.Expected, nil })
		return fitSourceQuality(source, q), points, err
	}
	return fitDistQuality(q), fitTailPoints(fitValues(c), q.Dist), err
}

// fitTailPoints is the method that sets the ccdf of a law beside that of the values.
func fitTailPoints(values []float64, d dist.Dist) runtime.Field {
	return fitPointsField(func(c *runtime.Call) (series.Curve, []float64, error) {
		ctx := bind.Context(c)
		measured, err := series.CCDF(ctx, series.Series{Values: values, Dt: 1}, nil)
		if err != nil {
			return measured, nil, err
		}
		law := dist.WithContext(ctx, d)
		model := make([]float64, len(measured.X))
		for i, at := range measured.X {
			model[i] = law.CCDF(at)
		}
		return measured, model, ctx.Err()
	})
}

func fitPointsField(curves func(*runtime.Call) (measured series.Curve, model []float64, err error)) runtime.Field {
	return runtime.Field{Name: "points", Value: runtime.Func{
		Name: "points", Returns: "table", Help: "A table of `x`, `measured` and `model`, for logarithmic axes.",
		Run: func(c *runtime.Call) (any, error) {
			measured, model, err := curves(c)
			if err != nil {
				return nil, err
			}
			return table.New(table.Numbers("x", measured.X), table.Numbers("measured", measured.Y), table.Numbers("model", model))
		},
	}}
}

func fitLikelihoodFields(l fit.Likelihood) runtime.Record {
	return runtime.Record{
		{Name: "parameters", Value: l.Parameters}, {Name: "log_likelihood", Value: l.Log},
		{Name: "aic", Value: l.AIC}, {Name: "bic", Value: l.BIC},
	}
}

func fitDistQuality(q fit.DistQuality) runtime.Record {
	return append(fitLikelihoodFields(q.Likelihood), runtime.Field{Name: "ks", Value: q.KS},
		runtime.Field{Name: "ks_limit", Value: q.KSLimit})
}

func fitSourceQuality(source traffic.Source, q fit.SourceQuality) runtime.Record {
	fields := runtime.Record{
		{Name: "mean_error", Value: q.MeanError}, {Name: "variance_error", Value: q.VarianceError},
		{Name: "worst_ratio", Value: q.WorstRatio}, {Name: "worst_time", Value: q.WorstTime}, {Name: "acf_error", Value: q.ACFError},
	}
	if q.KS != nil {
		fields = append(fields, runtime.Field{Name: "ks", Value: *q.KS})
	}
	params := sourceFields(source)
	ar, _ := params.Get("ar").([]float64)
	ma, ok := params.Get("ma").([]float64)
	if ok {
		fields = append(fields, runtime.Field{Name: "p", Value: len(ar)}, runtime.Field{Name: "q", Value: len(ma)})
	}
	if q.Likelihood != nil {
		fields = append(fields, fitLikelihoodFields(*q.Likelihood)...)
	}
	return fields
}

func fitCompareFunc() runtime.Func {
	return runtime.Func{
		Name: "compare", Returns: "table", Example: "fit.compare(" + fitValuesSample + `, ["exponential", "lomax", "weibull"])`,
		Help: "A table that compares families of distributions, or models, on the same data. " +
			"Families are fitted and ranked by AIC, " +
			"in the columns `family`, `parameters`, `log_likelihood`, `aic`, `bic`, `ks` and `fitted`. " +
			"Dists or sources stay in their order, with the column `model` and the fields of `fit.quality`.",
		Params: []runtime.Param{fitDataParam(), {Name: "models", Kind: runtime.List, Optional: true,
			Help: "Names of families, or dists, or sources. By default, the families that suit the values."}},
		Run: func(c *runtime.Call) (any, error) {
			models := c.List("models")
			if c.Has("models") && len(models) == 0 {
				return nil, errors.New("models is empty; leave it out to try the families that suit the values")
			}
			compare := fitCompareFamilies
			if len(models) > 0 && !runtime.Is[string](models[0]) {
				compare = fitCompareModels
			}
			rows, err := compare(c, models)
			if err != nil {
				return nil, err
			}
			return tableFromRecords(rows)
		},
	}
}

func errFitMixed(i int) error {
	return fmt.Errorf("models[%d] does not belong: the list must hold only names of families, only dists, or only sources", i)
}

func fitCompareFamilies(c *runtime.Call, models []any) ([]runtime.Record, error) {
	var names []string
	for i, model := range models {
		name, ok := model.(string)
		if !ok {
			return nil, errFitMixed(i)
		}
		names = append(names, name)
	}
	list, err := fit.Compare(bind.Context(c), fitValues(c), names)
	rows := make([]runtime.Record, len(list))
	for i, q := range list {
		rows[i] = slices.Concat(runtime.Record{{Name: "family", Value: q.Family}}, fitLikelihoodFields(q.Likelihood),
			runtime.Record{{Name: "ks", Value: q.KS}, {Name: "fitted", Value: q.Dist.String()}})
	}
	return rows, err
}

func fitCompareModels(c *runtime.Call, models []any) ([]runtime.Record, error) {
	rows := make([]runtime.Record, len(models))
	for i, model := range models {
		var name any
		switch {
		case runtime.Is[dist.Dist](model) && runtime.Is[dist.Dist](models[0]):
			name = model.(dist.Dist).String()
		case runtime.Is[traffic.Source](model) && runtime.Is[traffic.Source](models[0]):
			name = sourceFields(model.(traffic.Source)).Get("model")
		default:
			return nil, errFitMixed(i)
		}
		fields, _, err := fitJudge(c, model)
		if err != nil {
			return nil, fmt.Errorf("models[%d]: %w", i, err)
		}
		rows[i] = append(runtime.Record{{Name: "model", Value: name}}, fields...)
	}
	return rows, nil
}
