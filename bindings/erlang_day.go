package bindings

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/series"
)

func erlangDayKeys(keys ...runtime.Param) []runtime.Param {
	return erlangSystem(slices.Concat([]runtime.Param{
		{Name: "arrival_rate", Kind: runtime.Numbers, Range: bind.NonNegative, Help: "Calls per unit of time in each interval."},
		{Name: "interval", Range: bind.Positive, Single: true, Help: "The length of an interval."},
		{Name: "service_time", Kind: "number|numbers", Range: bind.Positive, Help: "The mean holding time, or that of each interval."},
		{Name: "patience", Range: "(0, inf]", Default: math.Inf(1), Single: true,
			Help: "The mean of the exponential time after which a waiting caller hangs up."},
	}, keys)...)
}

func erlangIntervalServers() runtime.Param {
	return runtime.Param{Name: "servers", Kind: "number|numbers", Range: "[0, 1e9]", Help: "The servers, or those of each interval."}
}

func erlangDayFuncs() []runtime.Func {
	const fields = "`servers`, the expected `calls`, `service_level`, `wait_probability`, the expected number `abandoned`, " +
		"`mean_wait`, `mean_queue`, `occupancy`, and the queue that is `carried` into the next"
	return []runtime.Func{{
		Name: "day", Returns: "records",
		Help: "Follows a center from empty through intervals of changing calls and servers, carrying the queue over. " +
			"A row for each has " + fields + ". The call of a server who leaves goes back to the queue.",
		Example: `erlang.day({arrival_rate: [2, 4, 6, 5], servers: [12, 22, 29, 28], interval: 30, service_time: 5, answer_within: 0.5})`,
		Params: erlangDayKeys(erlangIntervalServers(), runtime.Param{Name: "answer_within", Range: bind.NonNegative, Default: 0.0,
			Single: true, Help: "The time within which an answer counts towards `service_level`."}),
		Run: runErlangDay,
	}, {
		Name: "staff_day", Returns: "records",
		Help: "Staffs each interval as `staff` does, and adds servers where the queue from the one before would spoil its targets. " +
			"A row has the fields of `day`, `scheduled`, and the `steady_servers` and `steady_service_level` of the unmended plan. " +
			"An interval without calls is closed.",
		Example: `erlang.staff_day({arrival_rate: [8, 8, 3], interval: 15, service_time: 10, answer_within: 0.3, service_level: 0.8})`,
		Params:  erlangDayKeys(erlangGoalKeys()...),
		Run:     runErlangStaffDay,
	}, {
		Name: "replay", Returns: runtime.Map,
		Help: "Serves measured calls in order of arrival, each for its own duration. The vecs `waits` and `lost` tell of each call: " +
			"`lost` is 1 for one that was blocked or hung up. A server who leaves ends its call first.",
		Example: `erlang.replay(vec.events([0, 10, 20, 70], [60, 30, 5, 10]), {servers: 2, patience: 0}).lost`,
		Params: slices.Concat([]runtime.Param{{Name: "calls", Kind: "events", Help: "Events whose sizes are durations."}}, erlangSystem(
			erlangIntervalServers(),
			runtime.Param{Name: "interval", Range: bind.Positive, Optional: true, Help: "The length of an interval, for a list of servers."},
			runtime.Param{Name: "start", Unit: bind.Time, Default: 0.0, Help: "When the first interval begins, on the calls' clock."},
			runtime.Param{Name: "patience", Range: "[0, inf]", Default: math.Inf(1),
				Help: "The mean of the exponential time after which a waiting caller hangs up. With 0, a blocked call is lost."},
			runtime.Param{Name: "seed", Kind: runtime.Integer, Optional: true, Help: "Fixes the callers' patience."},
		)),
		Run: runErlangReplay,
	}, {
		Name: "retrial", Returns: runtime.Map,
		Help: "Solves a group without a queue whose blocked callers try again until they get through. The fields are the `blocking` " +
			"of first attempts, the `retries` and `mean_wait` of a caller, and the mean number `waiting` between attempts.",
		Example: `erlang.retrial({servers: 5, arrival_rate: 4, service_time: 1, retry_time: 2})`,
		Params: erlangSystem(runtime.Param{Name: "servers", Kind: runtime.Integer, Range: bind.Count, Help: "The number of servers."},
			erlangArrivalRate(), erlangServiceTime(),
			runtime.Param{Name: "retry_time", Range: bind.Positive, Help: "The mean of the exponential time between a caller's attempts."}),
		Run: func(c *runtime.Call) (any, error) {
			r, err := erlang.Retrial{
				Servers: c.Int("servers"), ArrivalRate: c.Float("arrival_rate"), ServiceTime: c.Float("service_time"),
				RetryTime: c.Float("retry_time"),
			}.Solve(bind.Context(c))
			return runtime.Record{
				{Name: "blocking", Value: r.Blocking}, {Name: "retries", Value: r.Retries},
				{Name: "mean_wait", Value: r.MeanWait}, {Name: "waiting", Value: r.Waiting},
			}, err
		},
	}}
}

// eachInterval returns n values, from one number or from a list of that many.
func eachInterval(c *runtime.Call, name string, n int) ([]float64, error) {
	values := coefficients(c, name)
	if len(values) == 1 {
		return slices.Repeat(values, n), nil
	}
	if len(values) != n {
		return nil, fmt.Errorf("%s has %d values and arrival_rate has %d; each interval needs one of each", name, len(values), n)
	}
	return values, nil
}

func wholeServers(values []float64) ([]int, error) {
	servers := make([]int, len(values))
	for i, v := range values {
		servers[i] = int(v)
		if float64(servers[i]) != v {
			return nil, fmt.Errorf("servers is %g in interval %d; it must be a whole number", v, i)
		}
	}
	return servers, nil
}

func readErlangDay(c *runtime.Call) (erlang.Day, error) {
	rates := c.Floats("arrival_rate")
	times, err := eachInterval(c, "service_time", len(rates))
	day := erlang.Day{Length: c.Float("interval")}
	for i, time := range times {
		day.Intervals = append(day.Intervals, erlang.Center{ArrivalRate: rates[i], ServiceTime: time, Patience: c.Float("patience")})
	}
	return day, err
}

func intervalFields(r erlang.Interval) runtime.Record {
	return runtime.Record{
		{Name: "servers", Value: r.Servers}, {Name: "calls", Value: r.Calls}, {Name: "service_level", Value: r.ServiceLevel},
		{Name: "wait_probability", Value: r.WaitProbability}, {Name: "abandoned", Value: r.Abandoned},
		{Name: "mean_wait", Value: r.MeanWait}, {Name: "mean_queue", Value: r.MeanQueue},
		{Name: "occupancy", Value: r.Occupancy}, {Name: "carried", Value: r.Carried},
	}
}

func runErlangDay(c *runtime.Call) (any, error) {
	day, errDay := readErlangDay(c)
	given, errGiven := eachInterval(c, "servers", len(c.Floats("arrival_rate")))
	servers, errWhole := wholeServers(given)
	if err := errors.Join(errDay, errGiven, errWhole); err != nil {
		return nil, err
	}
	intervals, err := day.Follow(bind.Context(c), servers, c.Float("answer_within"))
	if err != nil {
		return nil, err
	}
	rows := make([]runtime.Record, len(intervals))
	for i, r := range intervals {
		rows[i] = intervalFields(r)
	}
	return newRecords(rows)
}

func runErlangStaffDay(c *runtime.Call) (any, error) {
	day, errDay := readErlangDay(c)
	goal, errGoal := erlangGoal(c)
	if err := errors.Join(errDay, errGoal); err != nil {
		return nil, err
	}
	plan, err := day.Staff(bind.Context(c), goal)
	if err != nil {
		return nil, err
	}
	rows := make([]runtime.Record, len(plan))
	for i, r := range plan {
		rows[i] = append(intervalFields(r.Interval), runtime.Record{
			{Name: "scheduled", Value: r.Scheduled}, {Name: "steady_servers", Value: r.Steady.Servers},
			{Name: "steady_service_level", Value: r.Steady.ServiceLevel},
		}...)
	}
	return newRecords(rows)
}

func runErlangReplay(c *runtime.Call) (any, error) {
	servers, err := wholeServers(coefficients(c, "servers"))
	if err != nil {
		return nil, err
	}
	if len(servers) > 1 && !c.Has("interval") {
		return nil, errors.New("interval is missing; a list of servers needs it")
	}
	roster := erlang.Roster{Servers: servers, Start: c.Float("start"), Length: c.Float("interval"), Patience: c.Float("patience")}
	r, err := roster.Replay(bind.Context(c), runtime.Arg[series.Events](c, "calls"), bind.Stream(c))
	return runtime.Record{{Name: "waits", Value: r.Waits}, {Name: "lost", Value: r.Lost}}, err
}
