package bindings

import (
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim"
)

func simQueue() runtime.Func {
	spec := queueParam()
	spec.Keys[0].Kind += "|events"
	spec.Keys[0].Help = "The law of independent gaps between arrivals, a point process, or measured events."
	return runtime.Func{
		Name: "queue",
		Help: "Simulates a queue, until its blocking is precise, or without `places` its mean wait. The estimates are those of queue.solve: " +
			"`blocking`, `wait_probability`, `mean_wait`, `mean_wait_offered`, `mean_sojourn`, `mean_in_system`, `utilization`, " +
			"with `patience` `abandonment`, for a plain queue of up to 256 places `arrival_states`, and `wait_ccdf(t)` and `sojourn_ccdf(t)`, " +
			"which run the replications again. `load` is a plain number. " +
			"With `classes`, each must be precise, and `classes` has its estimates." + simEffortHelp,
		Example: `sim.queue({arrivals: dist.lomax({shape: 1.8, mean: 2}), service: dist.exponential({mean: 1}), places: 5}).blocking`,
		Params:  []runtime.Param{spec, simPathParam("customers")},
		Returns: runtime.Map,
		Run:     runSimQueue,
	}
}

func runSimQueue(c *runtime.Call) (any, error) {
	spec, err := readQueue(c)
	if err != nil {
		return nil, err
	}
	r, failure := simulateQueue(c, spec)
	fields := simQueueFields(spec, r)
	var classes []runtime.Record
	for _, class := range r.Classes {
		classes = append(classes, slices.Concat(runtime.Record{{Name: "name", Value: class.Name}}, simQueueFields(spec, class)))
	}
	if classes != nil {
		list, err := newRecords(classes)
		if err != nil {
			return nil, err
		}
		fields = append(fields, runtime.Field{Name: "classes", Value: list})
	}
	return simFinish(c, append(fields, simEffort(r.Effort)...), r.Effort, failure)
}

// simulateQueue replays the measured events that readQueue leaves out, if there are any.
func simulateQueue(c *runtime.Call, spec queue.Spec) (sim.QueueResult, error) {
	ctx, run := bind.Context(c), simPathRun(c)
	events, measured := c.Value("arrivals").(series.Events)
	if measured {
		return sim.Replay(ctx, events, spec, run)
	}
	if spec.Classes == nil {
		return sim.Queue(ctx, spec, run)
	}
	var byClass []series.Events
	for _, item := range nestedItems("classes", c.List("classes")) {
		class, _ := item.asMap() // readQueue has checked it
		events, _ = class.at("arrivals").value.(series.Events)
		byClass = append(byClass, events)
	}
	return sim.ReplayClasses(ctx, byClass, spec, run)
}

func simQueueFields(spec queue.Spec, r sim.QueueResult) runtime.Record {
	fields := runtime.Record{
		{Name: "blocking", Value: r.Blocking}, {Name: "wait_probability", Value: r.WaitProbability},
		{Name: "mean_wait", Value: r.MeanWait}, {Name: "mean_wait_offered", Value: r.MeanWaitOffered},
		{Name: "mean_sojourn", Value: r.MeanSojourn}, {Name: "mean_in_system", Value: r.MeanInSystem},
		{Name: "utilization", Value: r.Utilization}, {Name: "load", Value: r.Load},
	}
	if spec.Patience != nil {
		fields = append(fields, runtime.Field{Name: "abandonment", Value: r.Abandonment})
	}
	if r.ArrivalStates != nil {
		states := make([]any, len(r.ArrivalStates))
		for k, e := range r.ArrivalStates {
			states[k] = e
		}
		fields = append(fields, runtime.Field{Name: "arrival_states", Value: states})
	}
	return append(fields,
		waitCCDFField(func(c *runtime.Call, t float64) (series.Estimate, error) { return r.WaitCCDF(bind.Context(c), t) }),
		sojournCCDFField(func(c *runtime.Call, t float64) (series.Estimate, error) { return r.SojournCCDF(bind.Context(c), t) }))
}
