package bindings

import (
	"errors"
	"fmt"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/traffic"
)

func fitModule() runtime.Module {
	return runtime.Module{
		Name: "fit",
		Help: "Models that match measured traffic. Each fit gives an ordinary source or dist; " +
			"`quality`, `compare` and `orders` tell how good it is.",
		Funcs: []runtime.Func{
			fitAutoFunc(),
			fitRefineFunc(),
			fitFBMFunc(),
			fitFilterFunc("farima", "fractional ARIMA", "0 to 2", fit.FARIMA),
			fitFilterFunc("arma", "ARMA", "0 to 3", fit.ARMA),
			fitMixtureFunc(),
			fitTESFunc(),
			fitMMPPFunc(),
			fitMarkovianFunc(),
			fitBurstsFunc("plbp", "Lomax", fit.PLBP, fit.MatchPLBPContext),
			fitBurstsFunc("ppbp", "Pareto", fit.PPBP, fit.MatchPPBPContext),
			fitDistFunc(),
			fitQualityFunc(),
			fitCompareFunc(),
			fitOrdersFunc(),
		},
	}
}

func fitFBMFunc() runtime.Func {
	method := runtime.Param{Name: "method", Choices: []string{"variance_time", "whittle"}, Default: "variance_time",
		Help: "Takes H and the variance from the line through the variance-time curve, " +
			"or H from Whittle's estimator and the variance from one slot (or from `from`)."}
	return runtime.Func{
		Name: "fbm", Returns: "source", Example: "fit.fbm(" + exampleNoise + `, {method: "whittle"})`,
		Help: "The fractional Brownian motion that matches a series or another source. " +
			"For a series it warns as the estimators in `hurst` do. " +
			"Of a source it keeps the mean, H, and the variance over the time `at`.",
		Params: []runtime.Param{
			{Name: "x", Kind: "series|source", Help: "Work per slot, or a model."},
			{Name: "options", Keys: append([]runtime.Param{method, fitAtKey()}, scaleKeys()...)},
		},
		Run: func(c *runtime.Call) (any, error) {
			source, ok := c.Value("x").(traffic.Source)
			if ok {
				if err := fitSeriesOnly(c, "method", "from", "to"); err != nil {
					return nil, err
				}
				return fit.MatchFBMContext(bind.Context(c), source, c.Float("at"))
			}
			if c.Has("at") {
				return nil, errFitAt
			}
			o := fit.FBMOptions{Method: c.Text("method"), From: c.Float("from"), To: c.Float("to")}
			return fit.FBM(advising(c), workArg(c), o)
		},
	}
}

func fitAtKey() runtime.Param {
	return runtime.Param{Name: "at", Range: bind.Positive, Optional: true,
		Help: "For a model, the time over which the variances agree: by default its slot, or else 1."}
}

var errFitAt = errors.New("at is for a model; for a series, choose the time scales with from and to")

// fitSeriesOnly refuses keys that mean nothing when a model is matched.
func fitSeriesOnly(c *runtime.Call, keys ...string) error {
	for _, key := range keys {
		if c.Has(key) {
			return fmt.Errorf("%s is for a series; for a model, choose the time scale with at", key)
		}
	}
	return nil
}

func fitScales(c *runtime.Call) fit.Scales {
	return fit.Scales{From: c.Float("from"), To: c.Float("to")}
}
