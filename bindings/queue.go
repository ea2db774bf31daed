package bindings

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/queue"
)

func queueModule() runtime.Module {
	const example = `{arrivals: dist.lomax({shape: 1.5, mean: 2}), service: dist.exponential({mean: 1})`
	return runtime.Module{
		Name: "queue",
		Help: "The steady state of a queue, with one class of customers or several, and the places, servers or load that meet a target.",
		Funcs: []runtime.Func{{
			Name: "solve",
			Help: "Solves a queue by the exact method that fits it. The fields are `blocking`; `wait_probability`, `mean_wait`, `mean_sojourn`, " +
				"`wait_ccdf(t)` and `sojourn_ccdf(t)` of those admitted; `mean_wait_offered`, in which the blocked count as zero; " +
				"`mean_in_system`, `utilization`, the offered `load`, `arrival_states` (the chance that an arrival finds 0, 1, ... customers) " +
				"and `method`. With `patience` there is `abandonment`. With classes, `classes` holds a row of those figures for each.",
			Example: `queue.solve(` + example + `, places: 5})`,
			Params: []runtime.Param{queueParam(runtime.Param{
				Name: "method", Choices: []string{"auto", "exact", "kingman", "infinite_buffer"}, Default: "auto",
				Help: "Where no exact method fits, `auto` takes an approximation and warns, and `exact` fails.",
			})},
			Returns: runtime.Map,
			Run: withQueue(func(c *runtime.Call, s queue.Spec) (any, error) {
				r, err := queue.Approximate(bind.Context(c), s, c.Text("method"))
				if err != nil {
					return nil, err
				}
				fields, err := queueFields(c, r, func(err error) error { return adviseSimulation(err, s) })
				if s.Patience != nil {
					fields = append(fields, runtime.Field{Name: "abandonment", Value: r.Abandonment})
				}
				return fields, err
			}),
		}, {
			Name: "places",
			Help: "Returns the fewest places that meet a target for blocking. For a target on waits it returns the most, " +
				"which is infinite if no limit is needed. It ignores the queue's `places`.",
			Example: `queue.places(` + example + `}, {blocking: 0.001})`,
			Params:  []runtime.Param{queueParam(), queueTargetParam()},
			Returns: runtime.Integer + "|" + runtime.Number,
			Run: queueInverse(func(ctx context.Context, s queue.Spec, t queue.Target) (any, error) {
				n, err := queue.Places(ctx, s, t)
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
			Returns: runtime.Integer,
			Run:     queueInverse(queue.Servers),
		}, {
			Name:    "load",
			Help:    "Returns the offered load, in erlangs, that just meets a target. The arrivals keep their shape and change their speed.",
			Example: `queue.load(` + example + `, places: 20}, {blocking: 0.05})`,
			Params:  []runtime.Param{queueParam(), queueTargetParam()},
			Returns: runtime.Number,
			Run:     queueInverse(queue.Load),
		}},
	}
}

// withQueue reads the queue that queueParam declares, and hands it to run.
func withQueue(run func(*runtime.Call, queue.Spec) (any, error)) func(*runtime.Call) (any, error) {
	return func(c *runtime.Call) (any, error) {
		s, err := readQueue(c)
		if err != nil {
			return nil, err
		}
		result, err := run(c, s)
		return result, adviseSimulation(err, s)
	}
}

// adviseSimulation adds, to the error of a queue that has no method, the call that answers.
func adviseSimulation(err error, s queue.Spec) error {
	if errors.Is(err, queue.ErrNoMethod) {
		return fmt.Errorf("%w; simulate it with sim.queue(%v)", err, s)
	}
	return err
}

// queueFields returns a result as a record. advise adds to the errors of its methods.
func queueFields(c *runtime.Call, r queue.Result, advise func(error) error) (runtime.Record, error) {
	fields := runtime.Record{
		{Name: "blocking", Value: r.Blocking}, {Name: "wait_probability", Value: r.WaitProbability},
		{Name: "mean_wait", Value: r.MeanWait}, {Name: "mean_wait_offered", Value: r.MeanWaitOffered},
		{Name: "mean_sojourn", Value: r.MeanSojourn}, {Name: "mean_in_system", Value: r.MeanInSystem},
		{Name: "utilization", Value: r.Utilization}, {Name: "load", Value: r.Load},
	}
	if math.IsNaN(r.WaitProbability) { // only the means are known
		fields = slices.Delete(fields, 1, 2)
	}
	states, err := r.ArrivalStates(bind.Context(c))
	if err != nil {
		return nil, err
	}
	if states != nil {
		fields = append(fields, runtime.Field{Name: "arrival_states", Value: states})
	}
	var classes []runtime.Record
	for _, class := range r.Classes {
		own, err := queueFields(c, class, advise)
		if err != nil {
			return nil, err
		}
		own = slices.DeleteFunc(own, func(f runtime.Field) bool { return f.Name == "arrival_states" }) // no cell of a table
		classes = append(classes, slices.Concat(runtime.Record{{Name: "name", Value: class.Name}}, own))
	}
	if classes != nil {
		list, err := newRecords(classes)
		if err != nil {
			return nil, err
		}
		fields = append(fields, runtime.Field{Name: "classes", Value: list})
	}
	method := func(tail func(context.Context, float64) (float64, error)) func(*runtime.Call, float64) (float64, error) {
		return func(c *runtime.Call, t float64) (float64, error) {
			p, err := tail(bind.Context(c), t)
			return p, advise(err)
		}
	}
	fields = append(fields, waitCCDFField(method(r.WaitCCDF)), sojournCCDFField(method(r.SojournCCDF)))
	return append(fields, runtime.Field{Name: "method", Value: r.Method}), nil
}

func queueTargetParam() runtime.Param {
	const help = "An upper limit on one of `blocking`, `mean_wait` and `wait_probability`."
	return runtime.Param{Name: "target", Help: help, Keys: []runtime.Param{
		{Name: "blocking", Range: bind.OpenUnit, Optional: true, Help: "The share of arrivals that may be turned away."},
		{Name: "mean_wait", Range: bind.Positive, Optional: true, Help: "The mean wait of those admitted."},
		{Name: "wait_probability", Range: bind.OpenUnit, Optional: true, Help: "The share of those admitted who may wait."},
		{Name: "longer_than", Range: bind.NonNegative, Default: 0.0, Help: "Makes `wait_probability` count only waits longer than this."},
		{Name: "class", Kind: runtime.Text, Optional: true, Help: "The name of the class that must meet the target. Without it, each must."},
	}}
}

// queueInverse reads the target that queueTargetParam declares, and searches.
func queueInverse[T any](search func(context.Context, queue.Spec, queue.Target) (T, error)) func(*runtime.Call) (any, error) {
	return withQueue(func(c *runtime.Call, s queue.Spec) (any, error) {
		measures := slices.DeleteFunc([]queue.Measure{queue.Blocking, queue.MeanWait, queue.WaitProbability},
			func(m queue.Measure) bool { return !c.Has(string(m)) })
		if len(measures) != 1 {
			return nil, errors.New("the target needs exactly one of blocking, mean_wait and wait_probability")
		}
		return search(bind.Context(c), s, queue.Target{
			Measure: measures[0], Limit: c.Float(string(measures[0])), LongerThan: c.Float("longer_than"), Class: c.Text("class"),
		})
	})
}
