package bindings

import (
	"errors"
	"fmt"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/queue"
)

func erlangPeakedness() runtime.Param {
	return runtime.Param{Name: "peakedness", Range: bind.Positive,
		Help: "The variance over the mean of the servers that the traffic would keep busy in an infinite group; 1 for Poisson calls."}
}

func erlangStream(c *runtime.Call) erlang.Stream {
	return erlang.Stream{Load: c.Float("load"), Peakedness: c.Float("peakedness")}
}

func erlangStreamFields(s erlang.Stream) runtime.Record {
	return runtime.Record{{Name: "load", Value: s.Load}, {Name: "variance", Value: s.Variance()}, {Name: "peakedness", Value: s.Peakedness}}
}

// erlangIPPKeys declares what erlangIPP reads, and further keys.
func erlangIPPKeys(more ...runtime.Param) []runtime.Param {
	return append(append([]runtime.Param{erlangLoad(), erlangPeakedness()}, more...),
		runtime.Param{Name: "second_peakedness", Range: bind.Positive, Optional: true,
			Help: "The peakedness of the same calls with other holding times. It takes the place of the third moment."},
		runtime.Param{Name: "holding_ratio", Range: bind.Positive, Optional: true, Help: "How many times as long those other holding times are."})
}

func erlangIPP(c *runtime.Call) (erlang.IPP, error) {
	switch {
	case c.Has("second_peakedness") != c.Has("holding_ratio"):
		return erlang.IPP{}, errors.New("second_peakedness and holding_ratio go together")
	case c.Has("holding_ratio"):
		return erlang.MatchIPPTwice(erlangStream(c), c.Float("holding_ratio"), c.Float("second_peakedness"))
	}
	return erlang.MatchIPP(erlangStream(c))
}

func erlangSuperpose(c *runtime.Call) (any, error) {
	var streams []erlang.Stream
	for i, item := range c.List("streams") {
		fields, _ := item.(runtime.Record)
		if m, ok := item.(map[string]any); ok {
			fields = runtime.Record{{Name: "load", Value: m["load"]}, {Name: "peakedness", Value: m["peakedness"]}}
		}
		load, hasLoad := asNumber(fields.Get("load"))
		peakedness, hasPeakedness := asNumber(fields.Get("peakedness"))
		if !hasLoad || !hasPeakedness {
			return nil, fmt.Errorf("streams[%d] must be a map with the numbers load and peakedness", i)
		}
		streams = append(streams, erlang.Stream{Load: load, Peakedness: peakedness})
	}
	s, err := erlang.Superpose(streams...)
	return erlangStreamFields(s), err
}

func erlangMovePeakedness(c *runtime.Call) (any, error) {
	z, from, to := c.Float("peakedness"), runtime.Arg[dist.Dist](c, "from"), runtime.Arg[dist.Dist](c, "to")
	_, exponential := dist.ExponentialRate(from)
	switch {
	case c.Has("memory") && c.Has("load"):
		return nil, errors.New("give memory or load, not both")
	case c.Has("memory"):
		return erlang.MovePeakednessWithMemory(bind.Context(c), z, c.Float("memory"), from, to)
	case c.Has("load") && !exponential:
		return nil, fmt.Errorf("from is %v; load needs it to be exponential, so give memory instead", from)
	case c.Has("load") && z != 1:
		p, err := erlang.MatchIPP(erlangStream(c))
		if err != nil {
			return nil, err
		}
		return erlang.MovePeakednessWithMemory(bind.Context(c), z, p.Memory()*from.Mean(), from, to)
	}
	return erlang.MovePeakednessContext(bind.Context(c), z, from, to)
}

func erlangOverflowFuncs() []runtime.Func {
	unitTime := erlangServiceTime()
	unitTime.Default = 1.0
	servers := runtime.Param{Name: "servers", Kind: runtime.Integer, Range: bind.Count, Help: "The number of servers."}
	return []runtime.Func{{
		Name:    "overflow",
		Help:    "Returns the traffic that a group blocks, by Kosten's formulas. The fields are `load`, `variance` and `peakedness`.",
		Example: `erlang.overflow({servers: 10, load: 7})`,
		Returns: runtime.Map,
		Params:  erlangSystem(erlangServers(), erlangLoad()),
		Run: func(c *runtime.Call) (any, error) {
			s, err := erlang.Overflow(c.Float("servers"), c.Float("load"))
			return erlangStreamFields(s), err
		},
	}, {
		Name:    "superpose",
		Help:    "Adds independent streams of traffic. The fields are `load`, `variance` and `peakedness`.",
		Example: `erlang.superpose([erlang.overflow({servers: 10, load: 7}), {load: 3, peakedness: 1}])`,
		Returns: runtime.Map,
		Params:  []runtime.Param{{Name: "streams", Kind: runtime.List, Help: "Maps or results that have `load` and `peakedness`."}},
		Run:     erlangSuperpose,
	}, {
		Name: "equivalent_random",
		Help: "Offers peaked traffic to a group, by Wilkinson's equivalent random method. The fields are `blocking`, `time_congestion`, " +
			"the imagined group's `equivalent_servers` and `equivalent_load`, and `overflow_load` and `overflow_peakedness` of what is lost.",
		Example: `erlang.equivalent_random({load: 12, peakedness: 2.5, servers: 20})`,
		Returns: runtime.Map,
		Params:  erlangSystem(erlangLoad(), erlangPeakedness(), erlangServers()),
		Run: func(c *runtime.Call) (any, error) {
			e, err := erlang.EquivalentRandom(erlangStream(c), c.Float("servers"))
			return runtime.Record{
				{Name: "blocking", Value: e.Blocking}, {Name: "time_congestion", Value: e.TimeCongestion},
				{Name: "equivalent_servers", Value: e.Servers}, {Name: "equivalent_load", Value: e.Load},
				{Name: "overflow_load", Value: e.Lost.Load}, {Name: "overflow_peakedness", Value: e.Lost.Peakedness},
			}, err
		},
	}, {
		Name: "hayward",
		Help: "Offers peaked or smooth traffic to a group, by Hayward's approximation. " +
			"The fields are `blocking`, and `overflow_load` and `overflow_peakedness` of what is lost.",
		Example: `erlang.hayward({load: 12, peakedness: 2.5, servers: 20})`,
		Returns: runtime.Map,
		Params:  erlangSystem(erlangLoad(), erlangPeakedness(), erlangServers()),
		Run: func(c *runtime.Call) (any, error) {
			blocking, lost, err := erlang.Hayward(erlangStream(c), c.Float("servers"))
			return runtime.Record{
				{Name: "blocking", Value: blocking},
				{Name: "overflow_load", Value: lost.Load}, {Name: "overflow_peakedness", Value: lost.Peakedness},
			}, err
		},
	}, {
		Name: "move_peakedness",
		Help: "Converts a peakedness from one law of holding times to another. " +
			"Without `memory` or `load`, only the laws' shapes count, and it is exact when holding times are long beside the memory of the traffic.",
		Example: `erlang.move_peakedness(2, {from: dist.exponential({mean: 1}), to: dist.deterministic({value: 1})})`,
		Returns: runtime.Number,
		Params: []runtime.Param{erlangPeakedness(), {Name: "holding",
			Help: "The two laws, and what else is known of the traffic.", Keys: []runtime.Param{
				{Name: "from", Kind: "dist", Help: "The law with which the peakedness was found."},
				{Name: "to", Kind: "dist", Help: "The law for which it is wanted."},
				{Name: "memory", Range: bind.Positive, Optional: true,
					Help: "The time in which the correlation of the rate of calls falls by a factor of e, in the laws' unit of time."},
				{Name: "load", Range: bind.Positive, Optional: true,
					Help: "The load in erlangs with `from`, which must be exponential. The memory is then that of `erlang.ipp`."},
			}}},
		Run: erlangMovePeakedness,
	}, {
		Name: "ipp",
		Help: "Matches an interrupted Poisson process to three moments of peaked traffic. " +
			"The fields are `rate` while it is on, `mean_on` and `mean_off`, with the mean holding time as the unit of time.",
		Example: `erlang.ipp({load: 12, peakedness: 2.5})`,
		Returns: runtime.Map,
		Params:  erlangSystem(erlangIPPKeys()...),
		Run: func(c *runtime.Call) (any, error) {
			p, err := erlangIPP(c)
			return runtime.Record{
				{Name: "rate", Value: p.Rate}, {Name: "mean_on", Value: p.MeanOn}, {Name: "mean_off", Value: p.MeanOff},
			}, err
		},
	}, {
		Name: "peaked_delay",
		Help: "Estimates the waits of traffic known only by its load and peakedness. " +
			"It offers the process of `erlang.ipp` to the servers, and returns the fields of `queue.solve`.",
		Example: `erlang.peaked_delay({load: 12, peakedness: 2.5, servers: 16, service_time: 180}).mean_wait`,
		Returns: runtime.Map,
		Params:  erlangSystem(erlangIPPKeys(servers, unitTime)...),
		Run: func(c *runtime.Call) (any, error) {
			p, err := erlangIPP(c)
			if err != nil {
				return nil, err
			}
			r, err := queue.SolveIPP(bind.Context(c), p, c.Int("servers"), c.Float("service_time"))
			if err != nil {
				return nil, err
			}
			return queueFields(c, r, func(err error) error { return err })
		},
	}}
}
