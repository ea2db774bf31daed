package bindings

import (
	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

func linkLowPass() runtime.Func {
	return runtime.Func{
		Name: "low_pass", Returns: "series",
		Help: "A series without its frequencies above a cutoff. Replaying it shows which frequencies the queue feels. " +
			"The filter is ideal and keeps the mean; it rings around sharp peaks, so some values may be negative.",
		Example: "link.low_pass([5, 0, 4, 0, 0, 6], 0.2)",
		Params: []runtime.Param{
			{Name: "x", Kind: "events|series", Help: "The work in each slot. Events are first binned into 16 slots for each cycle " +
				"at the cutoff."},
			{Name: "cutoff", Range: bind.NonNegative, Help: "The highest frequency kept, in cycles per unit of time."},
		},
		Run: func(c *runtime.Call) (any, error) {
			events, ok := c.Value("x").(series.Events)
			if ok {
				return link.LowPassEvents(bind.Context(c), events, c.Float("cutoff"))
			}
			return link.LowPass(bind.Context(c), runtime.Arg[series.Series](c, "x"), c.Float("cutoff"))
		},
	}
}
