package bindings

import (
	"context"
	"strings"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
)

// advising is the context of a call to an estimator or a fit. Their warnings advise
// in words, for Go callers too, and this adds how a script follows the advice.
func advising(c *runtime.Call) context.Context {
	warn := func(message string) { c.Warn(scriptAdvice.Replace(message)) }
	return job.With(c.Context(), job.Hooks{Warn: warn, Progress: c.Progress, Reserve: c.Reserve, Workers: c.Workers()})
}

var scriptAdvice = func() *strings.Replacer {
	var pairs []string
	for _, advice := range []struct{ words, call string }{
		{"remove the cycle", "stats.remove_cycle"},
		{"remove the trend", "stats.detrend"},
		{"remove the shift", "stats.remove_shift"},
		{"the busy period alone", "stats.stationarity(x).busy"},
		{"its increments", "x.diff()"},
		{"read it as a counter", `values: "counter"`},
		{"take its running sum", "x.cumsum()"},
		{"aggregate the slots", "stats.aggregate"},
		{"plot the variance-time curve", "stats.variance_time"},
		{"fit a FARIMA model", "fit.farima"},
		{"prefer Whittle's estimator", "hurst.whittle"},
		{"compare all the estimators", "hurst.all"},
		{"try an MMPP or an AR(1) mixture", "fit.mmpp, fit.ar1_mixture"},
	} {
		pairs = append(pairs, advice.words, advice.words+" ("+advice.call+")")
	}
	return strings.NewReplacer(pairs...)
}()
