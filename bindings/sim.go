package bindings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim"
)

func simModule() runtime.Module {
	return runtime.Module{
		Name: "sim",
		Help: "Simulation of the systems that queue, network, link and access solve, " +
			"with confidence intervals from independent replications.",
		Funcs: []runtime.Func{simQueue(), simNetwork(), simLink(), simAccess(), simReplicate()},
	}
}

const simEffortHelp = " The plain numbers `replications`, `length` and `warmup` tell what was run."

// simRunParam declares the keys that every run has, with any further ones.
func simRunParam(budget string, more ...runtime.Param) runtime.Param {
	return runtime.Param{Name: "run", Help: "How much to simulate.", Keys: slices.Concat([]runtime.Param{
		bind.SeedKey(),
		{Name: "precision", Range: bind.OpenUnit, Default: 0.05,
			Help: "The run stops when the main figure's interval reaches no further than this share of its value."},
		{Name: "confidence", Range: bind.OpenUnit, Default: 0.95, Help: "The level of the intervals."},
		{Name: "replications", Kind: runtime.Integer, Range: bind.Count, Optional: true,
			Help: "Fixes their number, and turns the stop by precision off."},
		{Name: "budget", Range: bind.Count, Optional: true, Help: budget},
	}, more)}
}

// simPathParam declares a run whose replications have a length in the given unit.
func simPathParam(unit string, more ...runtime.Param) runtime.Param {
	return simRunParam("The most work, in steps of about one simple customer. "+
		"It is 6e8, or 1e10 if `precision` is given; a hopeless run stops sooner.",
		slices.Concat([]runtime.Param{
			{Name: "length", Range: bind.Positive, Optional: true, Help: "The " + unit + " that one replication measures."},
			{Name: "warmup", Range: bind.NonNegative, Optional: true, Help: "The " + unit + " before those, if not chosen automatically."},
		}, more)...)
}

// simRun reads what simRunParam declares.
func simRun(c *runtime.Call) sim.Run {
	run := sim.Run{Seed: bind.Seed(c), Confidence: c.Float("confidence"), Replications: c.Int("replications"), Budget: c.Float("budget")}
	if c.Has("precision") {
		run.Precision = c.Float("precision")
	}
	return run
}

// simPathRun reads what simPathParam declares.
func simPathRun(c *runtime.Call) sim.Run {
	run := simRun(c)
	run.Length, run.Warmup = c.Float("length"), c.Float("warmup")
	if c.Has("warmup") && run.Warmup == 0 {
		run.Warmup = sim.NoWarmup
	}
	return run
}

func simEffort(e sim.Effort) runtime.Record {
	return runtime.Record{
		{Name: "replications", Value: e.Replications}, {Name: "length", Value: e.Length}, {Name: "warmup", Value: e.Warmup},
	}
}

// simFinish returns a result, or prints the estimates of a cancelled run and
// returns its error.
func simFinish(c *runtime.Call, fields runtime.Record, e sim.Effort, err error) (any, error) {
	if err == nil {
		return fields, nil
	}
	if e.Partial {
		simPrintPartial(c, fields, e.Replications)
	}
	return nil, err
}

func simPrintPartial(c *runtime.Call, fields runtime.Record, replications int) {
	var parts []string
	for _, f := range fields {
		if _, ok := f.Value.(series.Estimate); ok || f.Name == "name" || f.Name == "buffer" || f.Name == "dt" {
			parts = append(parts, fmt.Sprintf("%s: %v", f.Name, f.Value))
		}
	}
	fmt.Fprintf(c.Output(), "partial, from %d replications: {%s}\n", replications, strings.Join(parts, ", "))
}

func simAccess() runtime.Func {
	return runtime.Func{
		Name: "access",
		Help: "Simulates a random-access channel, until its throughput is precise. " +
			"The estimates are `throughput` and `success`, the share of attempts that get through." + simEffortHelp,
		Example: `sim.access({protocol: "csma", load: 5, propagation: 0.01}).throughput`,
		Params:  []runtime.Param{accessParam(), simPathParam("attempts")},
		Returns: runtime.Map,
		Run: func(c *runtime.Call) (any, error) {
			spec, err := accessSpec(c)
			if err != nil {
				return nil, err
			}
			r, err := sim.Access(bind.Context(c), spec, simPathRun(c))
			fields := runtime.Record{{Name: "throughput", Value: r.Throughput}, {Name: "success", Value: r.Success}}
			return simFinish(c, append(fields, simEffort(r.Effort)...), r.Effort, err)
		},
	}
}
