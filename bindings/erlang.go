package bindings

import (
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/erlang"
)

func erlangModule() runtime.Module {
	return runtime.Module{
		Name:  "erlang",
		Help:  "Blocking, waiting and overflow in a group of servers: the Erlang and Engset models. Loads are in erlangs.",
		Funcs: slices.Concat(erlangLossFuncs(), erlangDelayFuncs(), erlangDayFuncs(), erlangSourceFuncs(), erlangOverflowFuncs()),
	}
}

func erlangServers() runtime.Param {
	return runtime.Param{Name: "servers", Range: bind.NonNegative, Help: "The number of servers, which need not be whole."}
}

func erlangLoad() runtime.Param {
	return runtime.Param{Name: "load", Range: bind.NonNegative, Help: "The offered load: arrival rate times mean holding time."}
}

// erlangSystem declares the one map that most of the module's functions take.
func erlangSystem(keys ...runtime.Param) []runtime.Param {
	return []runtime.Param{{Name: "system", Help: "What is known.", Keys: keys}}
}

// erlangMethod declares a choice between the exact formula and approximations.
func erlangMethod(help string, approximations ...string) runtime.Param {
	return runtime.Param{Name: "method", Choices: append([]string{"exact"}, approximations...), Default: "exact", Help: help}
}

func erlangLossFuncs() []runtime.Func {
	return []runtime.Func{{
		Name:    "b",
		Help:    "Returns Erlang B, the share of Poisson calls that a group blocks and loses. It holds for any law of holding times.",
		Example: `erlang.b(10, 7)`,
		Returns: runtime.Number,
		Params: []runtime.Param{erlangServers(), erlangLoad(), {Name: "options", Help: "How to compute it.", Keys: []runtime.Param{
			erlangMethod("An approximation warns when it is off by more than 1%.",
				"light_traffic", "medium_traffic", "heavy_traffic", "series", "interpolation"),
		}}},
		Numeric: func(args []float64) (float64, error) { return erlang.B(args[0], args[1]) },
		Run: func(c *runtime.Call) (any, error) {
			return erlang.ApproximateB(bind.Context(c), c.Float("servers"), c.Float("load"), c.Text("method"))
		},
	}, {
		Name: "loss",
		Help: "Solves the loss system behind Erlang B. The fields are `blocking`, the `carried` and `lost` loads, `utilization`, " +
			"the `variance` of the number of busy servers, the load on the `last_server` of an ordered hunt, " +
			"and the derivatives of the blocking, `d_load` and `d_servers`.",
		Example: `erlang.loss({servers: 10, load: 7}).last_server`,
		Returns: runtime.Map,
		Params:  erlangSystem(erlangServers(), erlangLoad(), erlangMethod("How to compute `d_servers`.", "bound", "euler_maclaurin")),
		Run: func(c *runtime.Call) (any, error) {
			servers, load := c.Float("servers"), c.Float("load")
			s, err := erlang.Loss(servers, load)
			if err == nil && c.Has("method") {
				s.PerServer, err = erlang.ApproximateSlope(bind.Context(c), servers, load, c.Text("method"))
			}
			return runtime.Record{
				{Name: "blocking", Value: s.Blocking}, {Name: "carried", Value: s.Carried}, {Name: "lost", Value: s.Lost},
				{Name: "utilization", Value: s.Utilization}, {Name: "variance", Value: s.Variance}, {Name: "last_server", Value: s.LastServer},
				{Name: "d_load", Value: s.PerLoad}, {Name: "d_servers", Value: s.PerServer},
			}, err
		},
	}, {
		Name:    "servers",
		Help:    "Returns the fewest servers at which Erlang B does not exceed a target.",
		Example: `erlang.servers({load: 10, blocking: 0.01})`,
		Returns: runtime.Integer + "|" + runtime.Number,
		Params: erlangSystem(erlangLoad(),
			runtime.Param{Name: "blocking", Range: "(0, 1]", Help: "The highest share of calls that may be lost."},
			runtime.Param{Name: "fractional", Kind: runtime.Bool, Default: false,
				Help: "Gives the real number of servers that just meets the target."}),
		Run: func(c *runtime.Call) (any, error) {
			if c.Bool("fractional") {
				return erlang.FractionalServers(c.Float("load"), c.Float("blocking"))
			}
			n, err := erlang.Servers(c.Float("load"), c.Float("blocking"))
			return int(n), err
		},
	}, {
		Name:    "load",
		Help:    "Returns the offered load at which Erlang B equals a target.",
		Example: `erlang.load({servers: 30, blocking: 0.01})`,
		Returns: runtime.Number,
		Params:  erlangSystem(erlangServers(), runtime.Param{Name: "blocking", Range: "[0, 1)", Help: "The share of calls that is lost."}),
		Run:     func(c *runtime.Call) (any, error) { return erlang.Load(c.Float("servers"), c.Float("blocking")) },
	}, {
		Name:    "offered",
		Help:    "Returns the offered load behind a measured carried load.",
		Example: `erlang.offered({servers: 10, carried: 6.45})`,
		Returns: runtime.Number,
		Params: erlangSystem(erlangServers(),
			runtime.Param{Name: "carried", Range: bind.NonNegative, Help: "The mean number of busy servers."},
			erlangMethod("The bound is a quick estimate from above.", "bound")),
		Run: func(c *runtime.Call) (any, error) {
			return erlang.OfferedLoad(c.Float("servers"), c.Float("carried"), c.Text("method"))
		},
	}, {
		Name:    "multirate",
		Help:    "Returns the blocking of each class of calls that take several servers at once, by the Kaufman-Roberts recursion.",
		Example: `erlang.multirate({servers: 30, loads: [10, 3], widths: [1, 4]})`,
		Returns: "vec",
		Params: erlangSystem(
			runtime.Param{Name: "servers", Kind: runtime.Integer, Range: bind.NonNegative, Help: "The number of servers, or units of capacity."},
			runtime.Param{Name: "loads", Kind: runtime.Numbers, Range: bind.NonNegative, Help: "The offered load of each class, counted in calls."},
			runtime.Param{Name: "widths", Kind: runtime.Numbers, Range: bind.Count,
				Help: "The whole number of servers that a call of each class takes."},
			runtime.Param{Name: "reserve", Kind: runtime.Numbers, Range: bind.NonNegative, Optional: true,
				Help: "The servers that must stay free after a call of each class is admitted. All classes then have one mean holding time."}),
		Run: func(c *runtime.Call) (any, error) {
			if c.Has("reserve") {
				return erlang.MultirateReserved(bind.Context(c), c.Int("servers"), c.Floats("loads"), c.Floats("widths"), c.Floats("reserve"))
			}
			return erlang.Multirate(bind.Context(c), c.Int("servers"), c.Floats("loads"), c.Floats("widths"))
		},
	}}
}
