package files

import (
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/tengo"
)

func diagnoseModule() runtime.Module {
	const setup = "model := traffic.fbm({mean: 100, variance: 25, hurst: 0.8})\nx := model.generate({n: 1024})\n"
	params := []runtime.Param{
		{Name: "x", Kind: "series", Help: "Work per slot."},
		{Name: "models", Kind: runtime.Map, Optional: true, Help: "Sources to draw beside it, each under its label."},
	}
	figure := func(name, help string) runtime.Func {
		return runtime.Func{
			Name: name, Help: help, Params: params, Returns: "figure",
			Example: setup + "diagnose." + name + "(x, {fBm: model})",
		}
	}
	return runtime.Module{
		Name: "diagnose", Source: tengo.Diagnose,
		Help: "The standard figures of a trace, alone or beside models of it.",
		Funcs: []runtime.Func{
			figure("path", "The work in each slot against time, with a generated path of each model."),
			figure("marginal", "The share of slots above each level, on a log axis, with that of a generated path of each model."),
			figure("acf", "The autocorrelation, up to a lag of √n slots."),
			figure("variance_time", "The variance of the work in a time, on log axes, where its slope is 2H. "+
				"A dashed line shows independent slots."),
			figure("spectrum", "The periodogram, averaged in bands, on log axes. "+
				"A model in continuous time differs from its own slots near the highest frequency."),
			{
				Name: "all", Help: "The five figures with captions, as a list for report.save. The path is that of the trace alone.",
				Params: params, Returns: runtime.List,
				Example: setup + `report.save("trace.html", diagnose.all(x, {fBm: model}))`,
			},
		},
	}
}
