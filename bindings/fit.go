package bindings

import (
	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/fit"
)

func fitModule() runtime.Module {
	return runtime.Module{
		Name: "fit",
		Help: "Models that match measured traffic.",
		Funcs: []runtime.Func{
			fitFBMFunc(),
		},
	}
}

func fitFBMFunc() runtime.Func {
	method := runtime.Param{Name: "method", Choices: []string{"variance_time", "whittle"}, Default: "variance_time",
		Help: "Takes H and the variance from the line through the variance-time curve, or H from Whittle's estimator and the variance from one slot (or from `from`)."}
	return runtime.Func{
		Name: "fbm", Help: "The fractional Brownian motion that matches a series. It warns as the estimators in `hurst` do.",
		Example: "fit.fbm(" + exampleNoise + `, {method: "whittle"})`,
		Params:  []runtime.Param{workParam(), {Name: "options", Keys: append([]runtime.Param{method}, scaleKeys()...)}},
		Run: func(c *runtime.Call) (any, error) {
			return fit.FBM(bind.Context(c), workArg(c), fit.FBMOptions{Method: c.Text("method"), From: c.Float("from"), To: c.Float("to")})
		},
	}
}
