package bindings

import (
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// The keys that describe a link, to the solvers and to the simulator alike.

func linkCapacityKey() runtime.Param {
	return runtime.Param{Name: "capacity", Range: bind.Positive, Help: "The work served per unit of time while the channel works."}
}

func linkBufferKey() runtime.Param {
	return runtime.Param{Name: "buffer", Range: bind.NonNegative, Help: "The backlog above which the link counts as overflowing."}
}

// linkTimedBufferKey is a buffer that may also be given as a time. Where the
// capacity is the unknown, [linkTargetWithBuffer] reads that time.
func linkTimedBufferKey() runtime.Param {
	buffer := linkBufferKey()
	buffer.Unit = bind.SizeOrTime
	buffer.Help += " A time, such as \"20 ms\", is that much of the capacity."
	return buffer
}

func linkAvailabilityKey() runtime.Param {
	return runtime.Param{Name: "availability", Range: "(0, 1]", Default: 1, Help: "The share of time in which the channel works."}
}

func linkTargetKey() runtime.Param {
	return runtime.Param{Name: "overflow", Range: bind.OpenUnit, Help: "The highest acceptable overflow probability."}
}

// linkSpec declares a link's description: the given keys and availability. The
// function that it returns reads the description from a call, with 0 for a
// capacity or buffer that is not among the keys.
func linkSpec(keys ...runtime.Param) (runtime.Param, func(*runtime.Call) link.Link) {
	spec := runtime.Param{Name: "spec", Help: "Describes the link.", Keys: slices.Concat(keys, []runtime.Param{linkAvailabilityKey()})}
	return spec, func(c *runtime.Call) link.Link {
		var l link.Link
		timed := false
		for _, key := range spec.Keys {
			switch key.Name {
			case "capacity":
				l.Capacity = c.Float(key.Name)
			case "buffer":
				l.Buffer = c.Float(key.Name)
				timed = key.Unit == bind.SizeOrTime && bind.IsTime(c, key.Name, 0)
			case "availability":
				l.Availability = c.Float(key.Name)
			}
		}
		if timed {
			l.Buffer *= l.Capacity
		}
		return l
	}
}

func linkTrafficParam() runtime.Param {
	return runtime.Param{Name: "x", Kind: "source|events|series", Help: "The traffic: a source, or a series or events to replay."}
}

// linkTraffic turns a source, a series or events into what the link solvers take. It
// returns nil for any other value.
func linkTraffic(c *runtime.Call, v any) (traffic.Source, error) {
	switch v := v.(type) {
	case series.Events:
		return link.Captured(bind.Context(c), v)
	case series.Series:
		return link.Measured(v)
	case traffic.Source:
		return v, nil
	}
	return nil, nil
}
