package files

import (
	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/tengo"
)

func compareModule() runtime.Module {
	spec := func(of string) runtime.Param {
		return runtime.Param{Name: "spec", Kind: runtime.Map, Help: "The description, as for " + of + "."}
	}
	run := func(of string) runtime.Param {
		return runtime.Param{Name: "run", Kind: runtime.Map, Optional: true, Help: "How to simulate, as for " + of + "."}
	}
	const sweep = `study.sweep({load: [0.5, 1, 2]}, func(p) { return compare.access({protocol: "aloha", load: p.load}) })`
	return runtime.Module{
		Name: "compare", Source: tengo.Compare,
		Help: "A formula beside a simulation of the same system. A comparison has the fields `formula`, `simulated` (an estimate), " +
			"`ratio` (the first over the second, unless that is 0) and `covered` (whether the interval holds the formula's value).",
		Funcs: []runtime.Func{{
			Name: "row", Returns: runtime.Map,
			Help:    "The comparison of a number with an estimate, which the function of a sweep can return.",
			Example: `compare.row(0.5, sim.replicate(func() { return dist.uniform({min: 0, max: 1}).sample(100).mean() }))`,
			Params: []runtime.Param{
				{Name: "formula", Single: true, Range: bind.AnyNumber, Help: "What the theory gives."},
				{Name: "simulated", Kind: "estimate", Help: "What the simulation gives."},
			},
		}, {
			Name: "queue", Returns: "table",
			Help:    "Solves and simulates a queue, and gives a table with a comparison for each `figure`.",
			Example: `compare.queue({arrivals: dist.exponential({mean: 2}), service: dist.exponential({mean: 1}), places: 3})`,
			Params:  []runtime.Param{spec("queue.solve"), run("sim.queue")},
		}, {
			Name: "link", Returns: "table",
			Help: "Computes and simulates a link's overflow, and gives a table with a comparison for each `buffer`. " +
				"Of the description, `method` and `constant` go to the formula alone, and `frame` to the simulation.",
			Example: `compare.link(traffic.on_off({peak: 2, on: dist.exponential({mean: 1}), off: dist.exponential({mean: 3})}), ` +
				`{capacity: 1, buffer: [1, 2]})`,
			Params: []runtime.Param{{Name: "source", Kind: "source", Help: "The traffic."}, spec("link.overflow"), run("sim.link")},
		}, {
			Name: "access", Returns: runtime.Map,
			Help:    "Computes and simulates a channel's throughput, and gives the comparison.",
			Example: `compare.access({protocol: "slotted_aloha", load: 1})`,
			Params:  []runtime.Param{spec("access.throughput"), run("sim.access")},
		}, {
			Name: "expect", Help: "Stops the study unless every formula agrees with its simulation. " +
				"It widens each interval threefold, since one in twenty misses a true value.",
			Example: "compare.expect(" + sweep + ")",
			Params: []runtime.Param{
				{Name: "rows", Kind: "table|map", Help: "One comparison, or a table with the columns `formula` and `simulated`."},
				{Name: "options", Keys: []runtime.Param{
					{Name: "factor", Single: true, Range: "[1, inf)", Default: 1,
						Help: "For an approximation: by what factor it may be off, either way."},
				}},
			},
		}, {
			Name: "figure", Returns: "figure",
			Help:    "Draws the formulas as lines, and the simulations as markers with their intervals.",
			Example: "compare.figure(" + sweep + `, {y_label: "throughput"})`,
			Params: []runtime.Param{
				{Name: "rows", Kind: "table", Help: "A table with the columns `formula` and `simulated`."},
				{Name: "options", Kind: runtime.Map, Optional: true, Help: "`x` names the column along x, by default the first, " +
					"and `by` one whose values each get a colour. Other keys are those of plot.figure."},
			},
		}},
	}
}
