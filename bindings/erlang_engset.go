package bindings

import (
	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/erlang"
)

func erlangSourceFuncs() []runtime.Func {
	sources := runtime.Param{Name: "sources", Kind: runtime.Integer, Range: bind.Count,
		Help: "The number of sources, each with at most one call."}
	servers := func(allowed string) runtime.Param {
		return runtime.Param{Name: "servers", Kind: runtime.Integer, Range: allowed, Help: "The number of servers."}
	}
	return []runtime.Func{{
		Name: "engset",
		Help: "Solves the loss system with finitely many sources. The fields are `call_congestion`, the share of calls lost, " +
			"which is also named `blocking`; `time_congestion`, the share of time with every server busy; and the `offered` and `carried` loads.",
		Example: `erlang.engset({sources: 20, servers: 5, idle_load: 0.2})`,
		Returns: runtime.Map,
		Params: erlangSystem(sources, servers(bind.NonNegative),
			runtime.Param{Name: "idle_load", Range: bind.NonNegative, Help: "The calls that an idle source makes per mean holding time."}),
		Run: func(c *runtime.Call) (any, error) {
			e, err := erlang.Engset(c.Int("sources"), c.Int("servers"), c.Float("idle_load"))
			return runtime.Record{
				{Name: "blocking", Value: e.CallCongestion}, {Name: "call_congestion", Value: e.CallCongestion},
				{Name: "time_congestion", Value: e.TimeCongestion}, {Name: "offered", Value: e.Offered}, {Name: "carried", Value: e.Carried},
			}, err
		},
	}, {
		Name: "engset_delay",
		Help: "Solves the delay system with finitely many sources, or machine repair model. The fields are `wait_probability`, " +
			"`mean_wait`, `mean_sojourn`, `mean_in_system`, `throughput`, `utilization` and `wait_ccdf(t)`.",
		Example: `erlang.engset_delay({sources: 12, servers: 3, request_rate: 0.3, service_time: 1})`,
		Returns: runtime.Map,
		Params: erlangSystem(sources, servers(bind.Count),
			runtime.Param{Name: "request_rate", Range: bind.NonNegative, Help: "The requests that an idle source makes per unit of time."},
			erlangServiceTime()),
		Run: func(c *runtime.Call) (any, error) {
			q, err := erlang.EngsetDelay(c.Int("sources"), c.Int("servers"), c.Float("request_rate"), c.Float("service_time"))
			return runtime.Record{
				{Name: "wait_probability", Value: q.WaitProbability}, {Name: "mean_wait", Value: q.MeanWait},
				{Name: "mean_sojourn", Value: q.MeanSojourn}, {Name: "mean_in_system", Value: q.MeanInSystem},
				{Name: "throughput", Value: q.Throughput}, {Name: "utilization", Value: q.Utilization},
				waitCCDFField(func(_ *runtime.Call, t float64) (float64, error) { return q.WaitCCDF(t) }),
			}, err
		},
	}}
}
