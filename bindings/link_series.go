package bindings

import (
	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

func linkSeriesParam() runtime.Param {
	return runtime.Param{Name: "x", Kind: "series", Help: "The work in each slot."}
}

func linkLoss() runtime.Func {
	buffer := linkBufferKey()
	buffer.Help = "The most work that may wait at the end of a slot."
	spec, read := linkSpec(linkCapacityKey(), buffer)
	return runtime.Func{
		Name:    "loss",
		Help:    "The share of a series' work that a finite buffer drops, by replay.",
		Example: "link.loss([5, 0, 4, 0, 0, 6], {capacity: 3, buffer: 1})",
		Params:  []runtime.Param{linkSeriesParam(), spec},
		Run: func(c *runtime.Call) (any, error) {
			return link.Loss(bind.Context(c), runtime.Arg[series.Series](c, "x"), read(c))
		},
	}
}

func linkLowPass() runtime.Func {
	return runtime.Func{
		Name: "low_pass",
		Help: "A series without its frequencies above a cutoff. Replaying it shows which frequencies the queue feels. " +
			"The filter is ideal and keeps the mean; it rings around sharp peaks, so some values may be negative.",
		Example: "link.low_pass([5, 0, 4, 0, 0, 6], 0.2)",
		Params: []runtime.Param{
			linkSeriesParam(),
			{Name: "cutoff", Range: bind.NonNegative, Help: "The highest frequency kept, in cycles per unit of time."},
		},
		Run: func(c *runtime.Call) (any, error) {
			return link.LowPass(bind.Context(c), runtime.Arg[series.Series](c, "x"), c.Float("cutoff"))
		},
	}
}
