package bindings

import (
	"fmt"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/sim"
	"github.com/tscript/tscript/solvers/traffic"
)

func simLink() runtime.Func {
	buffer := linkTimedBufferKey()
	buffer.Kind, buffer.Help = "number|numbers", buffer.Help+" A list is measured on the same paths."
	spec, _ := linkSpec(linkCapacityKey(), buffer,
		runtime.Param{Name: "finite", Kind: runtime.Bool, Default: false, Help: "Drops the work that exceeds the buffer."},
		runtime.Param{Name: "frame", Range: bind.Positive, Optional: true,
			Help: "The time for which a fading channel works or fails as a whole."})
	source := runtime.Param{Name: "source", Kind: "source", Help: "The traffic. To replay a series, use link.overflow."}
	return runtime.Func{
		Name: "link",
		Help: "Simulates a source on a link, until its overflow is precise, or for a finite buffer its loss. " +
			"The estimates are `overflow`, `mean_backlog` and, for a finite buffer, `loss`." + simEffortHelp +
			" So does `dt`, which is 0 in continuous time. A list of buffers or of slot lengths gives a table.",
		Example: `sim.link(traffic.fbm({mean: 1, variance: 1, hurst: 0.8}), {capacity: 3, buffer: [10, 40]}, {dt: 1, method: "importance"})`,
		Params: []runtime.Param{source, spec, simPathParam("units of time",
			runtime.Param{Name: "dt", Kind: "number|numbers", Range: bind.Positive, Optional: true,
				Help: "The slot length. Without it a source runs in its own slots or in continuous time. " +
					"For fBm, a list rescales the same paths."},
			runtime.Param{Name: "method", Choices: []string{string(sim.Plain), string(sim.Fast), string(sim.Importance)},
				Default: string(sim.Plain),
				Help: "\"fast\" conditions a burst source on its long bursts; " +
					"\"importance\" reaches the rare overflow of a Gaussian source, and gives only that."},
		)},
		Returns: "map|table",
		Run:     runSimLink,
	}
}

// simList reads a key that takes a number or a list of them.
func simList(c *runtime.Call, name string) (values []float64, listed bool, err error) {
	switch v := c.Value(name).(type) {
	case float64:
		return []float64{v}, false, nil
	case []float64:
		if len(v) == 0 {
			return nil, true, fmt.Errorf("%s is an empty list", name)
		}
		return v, true, nil
	}
	return nil, false, nil
}

func runSimLink(c *runtime.Call) (any, error) {
	buffers, manyBuffers, err := simList(c, "buffer")
	if err != nil {
		return nil, err
	}
	buffers = slices.Clone(buffers)
	for i := range buffers {
		if bind.IsTime(c, "buffer", i) {
			buffers[i] *= c.Float("capacity")
		}
	}
	dts, manyDts, err := simList(c, "dt")
	if err != nil {
		return nil, err
	}
	spec := sim.LinkSpec{
		Link:    link.Link{Capacity: c.Float("capacity"), Availability: c.Float("availability")},
		Buffers: buffers, Finite: c.Bool("finite"), Frame: c.Float("frame"),
	}
	run := sim.LinkRun{Run: simPathRun(c), Method: sim.Method(c.Text("method")), Dts: dts}
	rows, err := sim.Link(bind.Context(c), runtime.Arg[traffic.Source](c, "source"), spec, run)
	records := make([]runtime.Record, len(rows))
	for i, row := range rows {
		var r runtime.Record
		add := func(wanted bool, name string, value any) {
			if wanted {
				r = append(r, runtime.Field{Name: name, Value: value})
			}
		}
		add(manyDts, "dt", row.Dt)
		add(manyBuffers, "buffer", row.Buffer)
		add(true, "overflow", row.Overflow)
		add(spec.Finite, "loss", row.Loss)
		add(run.Method != sim.Importance, "mean_backlog", row.MeanBacklog)
		add(!manyDts, "dt", row.Dt)
		records[i] = append(r, simEffort(row.Effort)...)
		if err != nil && c.Context().Err() != nil {
			simPrintPartial(c, records[i], row.Replications)
		}
	}
	switch {
	case err != nil:
		return nil, err
	case manyBuffers || manyDts:
		return tableFromRecords(records)
	}
	return records[0], nil
}
