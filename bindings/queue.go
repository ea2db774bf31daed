package bindings

import (
	"errors"
	"math"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/queue"
)

func queueModule() runtime.Module {
	const example = `{arrivals: dist.lomax({shape: 1.5, mean: 2}), service: dist.exponential({mean: 1})`
	return runtime.Module{
		Name: "queue",
		Help: "The steady state of a queue, by an exact method, and the places, servers or load that meet a target.",
		Funcs: []runtime.Func{{
			Name: "solve",
			Help: "Solves a queue by the exact method that fits it. The fields are `blocking`; `wait_probability`, `mean_wait`, `mean_sojourn` " +
				"and `wait_ccdf(t)` of those admitted; `mean_wait_offered`, in which the blocked count as zero; `mean_in_system`, `utilization`, " +
				"the offered `load`, `arrival_states` (the chance that an arrival finds 0, 1, ... customers) and `method`.",
			Example: `queue.solve(` + example + `, places: 5})`,
			Params: []runtime.Param{queueParam(runtime.Param{
				Name: "method", Choices: []string{"exact", "kingman", "infinite_buffer"}, Default: "exact",
				Help: "An approximation is used only if it is named here.",
			})},
			Run: func(c *runtime.Call) (any, error) {
				spec, err := readQueue(c)
				if err != nil {
					return nil, err
				}
				r, err := queue.Approximate(bind.Context(c), spec, c.Text("method"))
				if err != nil {
					return nil, err
				}
				return queueFields(c, r)
			},
		}, {
			Name: "places",
			Help: "Returns the fewest places that meet a target for blocking. For a target on waits it returns the most, " +
				"which is infinite if no limit is needed. It ignores the queue's `places`.",
			Example: `queue.places(` + example + `}, {blocking: 0.001})`,
			Params:  []runtime.Param{queueParam(), queueTargetParam()},
			Run: queueInverse(func(c *runtime.Call, t queue.Target) (any, error) {
				n, err := queue.Places(bind.Context(c), queueSpec(c), t)
				if math.IsInf(n, 1) {
					return n, err
				}
				return int(n), err
			}),
		}, {
			Name: "servers",
			Help: "Returns the fewest servers that meet a target. It ignores the queue's `servers`. " +
				"A target for blocking without `places` means a loss system, with no room to wait.",
			Example: `queue.servers(` + example + `}, {wait_probability: 0.2, longer_than: 0.5})`,
			Params:  []runtime.Param{queueParam(), queueTargetParam()},
			Run: queueInverse(func(c *runtime.Call, t queue.Target) (any, error) {
				return queue.Servers(bind.Context(c), queueSpec(c), t)
			}),
		}, {
			Name:    "load",
			Help:    "Returns the offered load, in erlangs, that just meets a target. The arrivals keep their shape and change their speed.",
			Example: `queue.load(` + example + `, places: 20}, {blocking: 0.05})`,
			Params:  []runtime.Param{queueParam(), queueTargetParam()},
			Run: queueInverse(func(c *runtime.Call, t queue.Target) (any, error) {
				return queue.Load(bind.Context(c), queueSpec(c), t)
			}),
		}},
	}
}

func queueFields(c *runtime.Call, r queue.Result) (any, error) {
	fields := runtime.Record{
		{Name: "blocking", Value: r.Blocking}, {Name: "wait_probability", Value: r.WaitProbability},
		{Name: "mean_wait", Value: r.MeanWait}, {Name: "mean_wait_offered", Value: r.MeanWaitOffered},
		{Name: "mean_sojourn", Value: r.MeanSojourn}, {Name: "mean_in_system", Value: r.MeanInSystem},
		{Name: "utilization", Value: r.Utilization}, {Name: "load", Value: r.Load},
	}
	states, err := r.ArrivalStates(bind.Context(c))
	if states != nil {
		fields = append(fields, runtime.Field{Name: "arrival_states", Value: states})
	}
	tail := waitCCDFField(func(c *runtime.Call, t float64) (float64, error) { return r.WaitCCDF(bind.Context(c), t) })
	return append(fields, tail, runtime.Field{Name: "method", Value: r.Method}), err
}

func queueTargetParam() runtime.Param {
	return runtime.Param{Name: "target", Help: "An upper limit on one of `blocking`, `mean_wait` and `wait_probability`.", Keys: []runtime.Param{
		{Name: "blocking", Range: bind.OpenUnit, Optional: true, Help: "The share of arrivals that may be turned away."},
		{Name: "mean_wait", Range: bind.Positive, Optional: true, Help: "The mean wait of those admitted."},
		{Name: "wait_probability", Range: bind.OpenUnit, Optional: true, Help: "The share of those admitted who may wait."},
		{Name: "longer_than", Range: bind.NonNegative, Default: 0.0, Help: "Makes `wait_probability` count only waits longer than this."},
	}}
}

// queueInverse reads the target that queueTargetParam declares, and searches.
func queueInverse(search func(*runtime.Call, queue.Target) (any, error)) func(*runtime.Call) (any, error) {
	return func(c *runtime.Call) (any, error) {
		var targets []queue.Target
		for _, m := range []queue.Measure{queue.Blocking, queue.MeanWait, queue.WaitProbability} {
			if c.Has(string(m)) {
				targets = append(targets, queue.Target{Measure: m, Limit: c.Float(string(m)), LongerThan: c.Float("longer_than")})
			}
		}
		if len(targets) != 1 {
			return nil, errors.New("the target needs exactly one of blocking, mean_wait and wait_probability")
		}
		return search(c, targets[0])
	}
}
