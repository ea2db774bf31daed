package bindings

import (
	"errors"
	"fmt"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/fit"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// packetSlot is short beside any buffer that is worth sizing, in seconds.
const packetSlot = 0.001

func fitRefineFunc() runtime.Func {
	return runtime.Func{
		Name: "refine", Returns: "source",
		Help: "A source with the loads of coarse counters and bursts down to `dt`, which the link functions replay. " +
			"The bursts are those of `sample`; without one they are a cautious assumption, which a warning states. " +
			"The field `sampled` tells which, and `note` says it in words.",
		Example: "counters := vec.series([900, 1200, 1500, 1100], 10)\n" +
			"model := fit.refine(counters, {dt: 0.01, sample: traffic.poisson({rate: 140}).events({n: 2000})})\n" +
			"link.capacity(model, {buffer: 5, overflow: 0.01})",
		Params: []runtime.Param{
			{Name: "x", Kind: "series", Help: "Work per slot, such as 5-minute counters."},
			{Name: "options", Keys: []runtime.Param{
				{Name: "dt", Range: bind.Positive, Optional: true,
					Help: "The length of a fine slot: by default the sample's, or 1 ms for events."},
				{Name: "sample", Kind: "events|series", Optional: true,
					Help: "A short, finer measurement of the same link, best from a busy hour."},
			}},
		},
		Run: func(c *runtime.Call) (any, error) {
			sample, err := refineSample(c)
			if err != nil {
				return nil, err
			}
			return fit.Refine(bind.Context(c), workArg(c), c.Float("dt"), sample)
		},
	}
}

func refineSample(c *runtime.Call) (series.Series, error) {
	switch sample := c.Value("sample").(type) {
	case series.Series:
		return sample, sample.Validate()
	case series.Events:
		if err := sample.Validate(); err != nil {
			return series.Series{}, fmt.Errorf("the sample: %w", err)
		}
		dt := packetSlot
		if c.Has("dt") {
			dt = c.Float("dt")
		}
		return sample.Bin(bind.Context(c), dt, sample.Times[0])
	}
	if !c.Has("dt") {
		return series.Series{}, errors.New(`give dt, the length of a fine slot, as in {dt: "10 ms"}, or a sample`)
	}
	return series.Series{}, nil
}

// refinedFields are the fields that a source has if fit.refine made it.
func refinedFields(s traffic.Source) runtime.Record {
	r, ok := s.(*fit.Refined)
	if !ok {
		return nil
	}
	return runtime.Record{{Name: "sampled", Value: r.Sampled()}, {Name: "note", Value: r.Note()}}
}
