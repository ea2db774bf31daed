package bindings

import (
	"errors"
	"math"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/stdlib/table"
)

func accessModule() runtime.Module {
	retry := runtime.Param{Name: "retry_delay", Range: bind.Positive, Default: 1.0,
		Help: "The mean time from one attempt of a packet to its next."}
	anyLoad := accessParam()
	for i, key := range anyLoad.Keys {
		if key.Name == "load" {
			anyLoad.Keys[i].Optional, anyLoad.Keys[i].Help = true, "Ignored."
		}
	}
	return runtime.Module{
		Name: "access",
		Help: "Throughput, delay and stability of Aloha, slotted Aloha and CSMA, for any law of gaps between attempts.",
		Funcs: []runtime.Func{{
			Name:    "throughput",
			Help:    "Returns the share of time in which a channel carries packets that get through.",
			Example: `access.throughput({protocol: "csma", load: 2, propagation: 0.1, spacing: dist.lomax({shape: 1.5, mean: 1})})`,
			Returns: runtime.Number,
			Params:  []runtime.Param{accessParam()},
			Run:     accessRun(func(c *runtime.Call, s access.Spec) (any, error) { return access.Throughput(bind.Context(c), s) }),
		}, {
			Name:    "maximum",
			Help:    "Finds the largest throughput over all loads. The fields are `throughput` and the `load` that gives it.",
			Example: `access.maximum({protocol: "slotted_aloha", spacing: dist.lomax({shape: 1.5, mean: 1})})`,
			Returns: runtime.Map,
			Params:  []runtime.Param{anyLoad},
			Run: accessRun(func(c *runtime.Call, s access.Spec) (any, error) {
				peak, err := access.Maximum(bind.Context(c), s)
				return runtime.Record{{Name: "throughput", Value: peak.Throughput}, {Name: "load", Value: peak.Load}}, err
			}),
		}, {
			Name:    "delay",
			Help:    "Returns the mean time from a packet's arrival to the end of its successful transmission.",
			Example: `access.delay({protocol: "aloha", load: 0.25, retry_delay: 10})`,
			Returns: runtime.Number,
			Params:  []runtime.Param{accessParam(retry)},
			Run: accessRun(func(c *runtime.Call, s access.Spec) (any, error) {
				return access.Delay(bind.Context(c), s, c.Float("retry_delay"))
			}),
		}, {
			Name: "stability",
			Help: "Finds where the users of a slotted Aloha channel settle. The fields are `verdict` (\"stable\", \"bistable\", \"overloaded\" " +
				"or \"unstable\"), a table of the operating `points`, and a table `curve` that holds the throughput and the " +
				"load line against the backlog.",
			Example: `access.stability({users: 200, user_rate: 0.0015, retry_delay: 10}).points`,
			Returns: runtime.Map,
			Params: []runtime.Param{{Name: "population", Help: "Either `users` with `user_rate`, or `input`.", Keys: []runtime.Param{
				{Name: "users", Range: bind.Count, Optional: true, Help: "The number of users."},
				{Name: "user_rate", Range: "(0, 1]", Optional: true, Help: "New packets per slot from a user who has none to repeat."},
				{Name: "input", Range: bind.Positive, Optional: true, Help: "New packets per slot from infinitely many users."},
				retry, accessSpacing(),
				{Name: "protocol", Choices: []string{string(access.SlottedAloha)}, Default: string(access.SlottedAloha),
					Help: "The only one with this analysis."},
			}}},
			Run: accessStability,
		}},
	}
}

func accessRun(run func(*runtime.Call, access.Spec) (any, error)) func(*runtime.Call) (any, error) {
	return func(c *runtime.Call) (any, error) {
		s, err := accessSpec(c)
		if err != nil {
			return nil, err
		}
		return run(c, s)
	}
}

func accessStability(c *runtime.Call) (any, error) {
	if c.Has("users") != c.Has("user_rate") || c.Has("users") == c.Has("input") {
		return nil, errors.New("give users with user_rate, or for infinitely many users give input")
	}
	p := access.Population{
		Users: math.Inf(1), Input: c.Float("input"), RetryDelay: c.Float("retry_delay"), Spacing: runtime.Arg[dist.Dist](c, "spacing"),
	}
	if c.Has("users") {
		p.Users, p.Input = c.Float("users"), c.Float("users")*c.Float("user_rate")
	}
	e, err := access.Stability(bind.Context(c), p)
	if err != nil {
		return nil, err
	}
	points, errPoints := accessTable(e.Points, "stable", func(p access.Point) table.Cell { return table.Bool(p.Attracts) })
	curve, errCurve := accessTable(e.Curve, "load_line", func(p access.Point) table.Cell { return table.Number(p.Input) })
	return runtime.Record{{Name: "verdict", Value: string(e.Verdict)}, {Name: "points", Value: points}, {Name: "curve", Value: curve}},
		errors.Join(errPoints, errCurve)
}

// accessTable lists states of a channel, with one last column of its own.
func accessTable(points []access.Point, name string, last func(access.Point) table.Cell) (*table.Table, error) {
	rows := make([][]table.Cell, len(points))
	for i, p := range points {
		rows[i] = []table.Cell{table.Number(p.Backlog), table.Number(p.Load), table.Number(p.Throughput), table.Number(p.Delay), last(p)}
	}
	return table.FromRows([]string{"backlog", "load", "throughput", "delay", name}, rows)
}
