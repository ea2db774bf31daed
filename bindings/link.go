package bindings

import (
	"cmp"
	"context"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/traffic"
	"github.com/tscript/tscript/stdlib/table"
)

func linkModule() runtime.Module {
	return runtime.Module{
		Name: "link",
		Help: "Overflow, capacity and admission on a link. For a source it computes, by the best method unless one is named; " +
			"a series it replays slot by slot, and events packet by packet.",
		Funcs: []runtime.Func{
			linkOverflow(), linkCapacity(), linkBuffer(), linkAdmit(), linkMoments(), linkQuantile(), linkDelay(), linkDensity(),
			linkLoss(), linkMethods(), linkLowPass(), linkDimension(), linkSenders(), linkForecast(), linkHeadroom(),
			linkShare(), linkShareCapacity(), linkBucket(), linkOutput(),
		},
	}
}

// linkSolver is the shape that the link solvers share.
type linkSolver func(c *runtime.Call, s traffic.Source, l link.Link, o link.Options) (any, error)

// linkShared is what the elements of a list share: the traffic, and its simulation.
type linkShared struct {
	source traffic.Source
	memo   link.Memo
	err    error
}

// linkFunc completes f as a function of traffic and a link with the given keys.
func linkFunc(f runtime.Func, solve linkSolver, keys ...runtime.Param) runtime.Func {
	spec, read := linkSpec(keys...)
	spec.Keys = append(spec.Keys,
		runtime.Param{Name: "method", Choices: link.MethodNames(), Optional: true,
			Help: "The method, if not the best one; see link.methods."},
		runtime.Param{Name: "constant", Range: bind.Positive, Optional: true,
			Help: "For \"husler_piterbarg\", the factor in front of the asymptote's power of the buffer. It is estimated if left out."},
		runtime.Param{Name: "frame", Range: bind.Positive, Optional: true,
			Help: "The time for which a fading channel works or fails as a whole. Without it, fades count as very short."},
		runtime.Param{Name: "seed", Kind: runtime.Integer, Range: bind.NonNegative, Default: 0,
			Help: "Picks the paths of a simulation. They do not follow the run's seed, so that calls about one source agree."},
	)
	f.Params = []runtime.Param{linkTrafficParam(), spec}
	f.Returns = cmp.Or(f.Returns, runtime.Number)
	f.Run = func(c *runtime.Call) (any, error) {
		shared := runtime.Shared(c, func() *linkShared {
			s, err := linkTraffic(c, c.Value("x"))
			return &linkShared{source: s, err: err}
		})
		if shared.err != nil {
			return nil, shared.err
		}
		o := link.Options{
			Method: c.Text("method"), Constant: c.Float("constant"), Frame: c.Float("frame"),
			Seed: uint64(c.Int("seed")), Memo: &shared.memo,
		}
		result, err := solve(c, shared.source, read(c), o)
		if err == nil && o.Method == "" && shared.memo.Method() == link.Simulation {
			c.Note("no formula is exact for this traffic, so the answer comes from a seeded simulation")
		}
		return result, err
	}
	return f
}

// linkAt adapts a solver that needs nothing but the link.
func linkAt(solve func(context.Context, traffic.Source, link.Link, link.Options) (float64, error)) linkSolver {
	return func(c *runtime.Call, s traffic.Source, l link.Link, o link.Options) (any, error) {
		return solve(bind.Context(c), s, l, o)
	}
}

// linkAtProbability adapts a solver for a quantile.
func linkAtProbability(solve func(context.Context, traffic.Source, link.Link, float64, link.Options) (float64, error)) linkSolver {
	return func(c *runtime.Call, s traffic.Source, l link.Link, o link.Options) (any, error) {
		return solve(bind.Context(c), s, l, c.Float("probability"), o)
	}
}

const linkExampleSource = "traffic.fbm({mean: 100, variance: 25, hurst: 0.8})"

func linkOverflow() runtime.Func {
	return linkFunc(runtime.Func{
		Name: "overflow",
		Help: "The probability that more than `buffer` waits in an unlimited buffer. " +
			"For a series it is the share of slots that end so, starting from an empty buffer, " +
			"and for events the share of the time from the first arrival to the last.",
		Example: "link.overflow(" + linkExampleSource + ", {capacity: 110, buffer: [1, 10, 100]})",
	}, linkAt(link.Overflow), linkCapacityKey(), linkTimedBufferKey())
}

func linkLoss() runtime.Func {
	buffer := linkTimedBufferKey()
	buffer.Help = "The most work that may wait; for a series, at the end of a slot. A time is that much of the capacity."
	return linkFunc(runtime.Func{
		Name:    "loss",
		Help:    "The share of the work that a finite buffer drops. Of events, a packet that does not fit is dropped whole.",
		Example: "link.loss([5, 0, 4, 0, 0, 6], {capacity: 3, buffer: 1})",
	}, linkAt(link.LossOf), linkCapacityKey(), buffer)
}

func linkCapacity() runtime.Func {
	return linkFunc(runtime.Func{
		Name:    "capacity",
		Help:    "The least capacity that meets a target: of `overflow` or `loss` with a `buffer`, or of `delay` with a `probability`.",
		Example: "link.capacity(" + linkExampleSource + ", {buffer: 10, overflow: 1e-6})",
	}, func(c *runtime.Call, s traffic.Source, l link.Link, o link.Options) (any, error) {
		target, err := linkTargetWithBuffer(c)
		if err != nil {
			return nil, err
		}
		return link.CapacityFor(bind.Context(c), s, l, target, o)
	}, linkTargetKeys(linkOptionalBufferKey())...)
}

func linkBuffer() runtime.Func {
	return linkFunc(runtime.Func{
		Name: "buffer",
		Help: "The least buffer that meets a target of `overflow` or `loss`. " +
			"For `delay` it is the buffer that the link clears in that time, " +
			"with a warning if the backlog stays within it less often than `probability`.",
		Example: "link.buffer(" + linkExampleSource + ", {capacity: 115, overflow: 1e-6})",
	}, func(c *runtime.Call, s traffic.Source, l link.Link, o link.Options) (any, error) {
		target, err := linkTarget(c)
		if err != nil {
			return nil, err
		}
		return link.BufferFor(bind.Context(c), s, l, target, o)
	}, linkTargetKeys(linkCapacityKey())...)
}

func linkMoments() runtime.Func {
	return linkFunc(runtime.Func{
		Name: "moments", Returns: runtime.Map,
		Help: "The backlog's `mean`, `variance`, `third_central` moment and `skewness`. " +
			"A heavy tail makes some of them infinite.",
		Example: "link.moments(" + linkExampleSource + ", {capacity: 105})",
	}, func(c *runtime.Call, s traffic.Source, l link.Link, o link.Options) (any, error) {
		b, err := link.Moments(bind.Context(c), s, l, o)
		return runtime.Record{
			{Name: "mean", Value: b.Mean}, {Name: "variance", Value: b.Variance},
			{Name: "third_central", Value: b.ThirdCentral}, {Name: "skewness", Value: b.Skewness},
		}, err
	}, linkCapacityKey())
}

func linkProbabilityKey() runtime.Param {
	return runtime.Param{Name: "probability", Range: bind.OpenUnit, Help: "The chance of staying at or below the result, such as 0.99."}
}

func linkQuantile() runtime.Func {
	return linkFunc(runtime.Func{
		Name:    "quantile",
		Help:    "The backlog that is not exceeded with a given probability.",
		Example: "link.quantile(" + linkExampleSource + ", {capacity: 105, probability: [0.5, 0.99]})",
	}, linkAtProbability(link.Quantile), linkCapacityKey(), linkProbabilityKey())
}

func linkDelay() runtime.Func {
	return linkFunc(runtime.Func{
		Name: "delay",
		Help: "The delay that is not exceeded with a given probability. " +
			"It is the time to clear the backlog at a random moment, or for a series at the end of a random slot.",
		Example: "link.delay(" + linkExampleSource + ", {capacity: 105, probability: 0.99})",
	}, linkAtProbability(link.Delay), linkCapacityKey(), linkProbabilityKey())
}

func linkDensity() runtime.Func {
	return linkFunc(runtime.Func{
		Name:    "density",
		Help:    "The probability density of the backlog at `buffer`. It leaves out the chance of an empty buffer.",
		Example: "link.density(" + linkExampleSource + ", {capacity: 105, buffer: 10})",
	}, linkAt(link.Density), linkCapacityKey(), linkTimedBufferKey())
}

func linkMethods() runtime.Func {
	return runtime.Func{
		Name: "methods", Returns: "table",
		Help:    "The methods that apply to some traffic, as a table of `method`, `default` and what it `assumes`.",
		Example: "link.methods(" + linkExampleSource + ")",
		Params:  []runtime.Param{linkTrafficParam()},
		Run: func(c *runtime.Call) (any, error) {
			s, err := linkTraffic(c, c.Value("x"))
			if err != nil {
				return nil, err
			}
			methods, err := link.Methods(bind.Context(c), s)
			if err != nil {
				return nil, err
			}
			var rows [][]table.Cell
			for _, m := range methods {
				rows = append(rows, []table.Cell{table.Text(m.Name), table.Bool(m.Default), table.Text(m.Assumes)})
			}
			return table.FromRows([]string{"method", "default", "assumes"}, rows)
		},
	}
}
