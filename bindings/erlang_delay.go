package bindings

import (
	"errors"
	"math"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/erlang"
)

func erlangServiceTime() runtime.Param {
	return runtime.Param{Name: "service_time", Range: bind.Positive, Help: "The mean of the exponential holding time."}
}

func erlangArrivalRate() runtime.Param {
	return runtime.Param{Name: "arrival_rate", Range: bind.NonNegative, Help: "Calls per unit of time. All times are in that unit."}
}

func erlangCenter(c *runtime.Call, patience float64) erlang.Center {
	return erlang.Center{ArrivalRate: c.Float("arrival_rate"), ServiceTime: c.Float("service_time"), Patience: patience}
}

func erlangWait(c *runtime.Call, patience float64) (any, error) {
	w, err := erlangCenter(c, patience).Solve(c.Float("servers"))
	if err != nil {
		return nil, err
	}
	level, err := w.ServiceLevel(c.Float("answer_within"))
	return erlangWaitingFields(w, level), err
}

func erlangWaitingFields(w erlang.Waiting, level float64) runtime.Record {
	return runtime.Record{
		{Name: "service_level", Value: level}, {Name: "wait_probability", Value: w.WaitProbability},
		{Name: "abandonment", Value: w.Abandonment}, {Name: "mean_wait", Value: w.MeanWait},
		{Name: "mean_queue", Value: w.MeanQueue}, {Name: "occupancy", Value: w.Occupancy}, {Name: "load", Value: w.Load},
		waitCCDFField(func(_ *runtime.Call, t float64) (float64, error) { return w.WaitCCDF(t) }),
	}
}

func erlangGoalKeys() []runtime.Param {
	return []runtime.Param{
		{Name: "answer_within", Range: bind.NonNegative, Optional: true, Help: "The time within which an answer counts."},
		{Name: "service_level", Range: bind.OpenUnit, Optional: true, Help: "The share of all callers to answer in that time."},
		{Name: "mean_wait", Range: bind.Positive, Optional: true, Help: "The longest mean wait, over all callers."},
		{Name: "abandonment", Range: bind.OpenUnit, Optional: true, Help: "The highest share of callers who may hang up."},
		{Name: "max_occupancy", Range: "(0, 1]", Default: 1.0, Help: "The highest share of their time that servers may be busy."},
		{Name: "shrinkage", Range: "[0, 1)", Default: 0.0, Help: "The share of scheduled staff who are not at work."},
	}
}

func erlangGoal(c *runtime.Call) (erlang.Goal, error) {
	goal := erlang.Goal{
		ServiceLevel: c.Float("service_level"), AnswerWithin: c.Float("answer_within"), MeanWait: c.Float("mean_wait"),
		Abandonment: c.Float("abandonment"), MaxOccupancy: c.Float("max_occupancy"), Shrinkage: c.Float("shrinkage"),
	}
	switch {
	case c.Has("service_level") && !c.Has("answer_within"):
		return goal, errors.New("answer_within is missing; a service_level needs it")
	case !c.Has("service_level") && !c.Has("mean_wait") && !c.Has("abandonment") && goal.MaxOccupancy == 1:
		return goal, errors.New("service_level is missing; give a target of that, of mean_wait, of abandonment or of max_occupancy")
	}
	return goal, nil
}

func erlangDelayFuncs() []runtime.Func {
	const fields = "`service_level`, `wait_probability`, `abandonment`, `mean_wait`, `mean_queue`, `occupancy`, `load` and `wait_ccdf(t)`"
	within := runtime.Param{Name: "answer_within", Range: bind.NonNegative, Default: 0.0,
		Help: "The time within which an answer counts towards `service_level`."}
	patience := runtime.Param{Name: "patience", Range: "(0, inf]",
		Help: "The mean of the exponential time after which a waiting caller hangs up."}
	endless := patience
	endless.Default = math.Inf(1)
	return []runtime.Func{{
		Name: "c",
		Help: "Returns Erlang C, the chance that a Poisson call has to wait. The load must be below the number of " +
			"servers. `erlang.delay` gives the times.",
		Example: `erlang.c(10, 7)`,
		Returns: runtime.Number,
		Params:  []runtime.Param{erlangServers(), erlangLoad()},
		Numeric: func(args []float64) (float64, error) { return erlang.C(args[0], args[1]) },
	}, {
		Name:    "delay",
		Help:    "Solves the delay system behind Erlang C, with its waiting times. The fields are " + fields + ".",
		Example: `erlang.delay({servers: 41, arrival_rate: 0.2, service_time: 180}).wait_ccdf(20)`,
		Returns: runtime.Map,
		Params:  erlangSystem(erlangServers(), erlangArrivalRate(), erlangServiceTime(), within),
		Run:     func(c *runtime.Call) (any, error) { return erlangWait(c, math.Inf(1)) },
	}, {
		Name: "a",
		Help: "Solves Erlang A, in which waiting callers hang up. The fields are " + fields + ". " +
			"Shares and means are over all callers, and one who hangs up counts as not answered.",
		Example: `erlang.a({servers: 50, arrival_rate: 0.8, service_time: 60, patience: 120, answer_within: 20})`,
		Returns: runtime.Map,
		Params:  erlangSystem(erlangServers(), erlangArrivalRate(), erlangServiceTime(), patience, within),
		Run:     func(c *runtime.Call) (any, error) { return erlangWait(c, c.Float("patience")) },
	}, {
		Name: "staff",
		Help: "Finds the fewest servers that meet every target given. The fields are `servers`, `scheduled` (after shrinkage), " +
			"`fractional` (the real number that would just do), and for that many servers " + fields + ".",
		Example: `erlang.staff({arrival_rate: 0.2, service_time: 180, answer_within: 20, service_level: 0.8, shrinkage: 0.3})`,
		Returns: runtime.Map,
		Params:  erlangSystem(append([]runtime.Param{erlangArrivalRate(), erlangServiceTime(), endless}, erlangGoalKeys()...)...),
		Run: func(c *runtime.Call) (any, error) {
			goal, err := erlangGoal(c)
			if err != nil {
				return nil, err
			}
			s, err := erlang.Staff(erlangCenter(c, c.Float("patience")), goal)
			return append(runtime.Record{
				{Name: "servers", Value: int(s.Servers)}, {Name: "scheduled", Value: int(s.Scheduled)}, {Name: "fractional", Value: s.Fractional},
			}, erlangWaitingFields(s.Waiting, s.Level)...), err
		},
	}}
}
