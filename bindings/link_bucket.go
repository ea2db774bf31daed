package bindings

import (
	"errors"
	"math"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/qos"
	"github.com/tscript/tscript/stdlib/table"
)

func measuredTrafficParam() runtime.Param {
	return runtime.Param{Name: "x", Kind: "events|series", Help: "The measured traffic. For a source, generate a path first."}
}

func linkBucket() runtime.Func {
	return runtime.Func{
		Name: "bucket", Returns: runtime.Number + "|table",
		Help: "The least token bucket that passes everything: the burst for a `rate`, or the rate for a `burst`. " +
			"With neither, a table of one against the other. A slot's work is spread over it, and a packet arrives whole.",
		Example: "link.bucket([5, 4, 0, 0, 0, 3], {rate: [2, 3, 4]})",
		Params: []runtime.Param{measuredTrafficParam(), {Name: "bucket", Help: "What is known of the bucket.", Keys: []runtime.Param{
			{Name: "rate", Range: bind.Positive, Optional: true, Help: "The tokens that it gains per unit of time."},
			{Name: "burst", Range: bind.NonNegative, Optional: true, Help: "The most tokens that it holds."},
		}}},
		Run: func(c *runtime.Call) (any, error) {
			x, _ := asLinkClass(c.Value("x")) // the parameter's kind has checked it
			switch {
			case c.Has("rate") && c.Has("burst"):
				return nil, errors.New("rate and burst are both given; give one to find the other, or try the bucket with link.output")
			case c.Has("rate"):
				return qos.Burst(bind.Context(c), x, c.Float("rate"))
			case c.Has("burst"):
				return qos.Rate(bind.Context(c), x, c.Float("burst"))
			}
			curve, err := qos.Curve(bind.Context(c), x)
			if err != nil {
				return nil, err
			}
			var rows [][]table.Cell
			for _, b := range curve {
				rows = append(rows, []table.Cell{table.Number(b.Rate), table.Number(b.Burst)})
			}
			return table.FromRows([]string{"rate", "burst"}, rows)
		},
	}
}

func linkOutput() runtime.Func {
	buffer := linkTimedBufferKey()
	buffer.Optional = true
	buffer.Help = "The most work that may wait; the rest is dropped. A time is that much of the capacity. By default there is no limit."
	return runtime.Func{
		Name: "output", Returns: "series|events",
		Help: "The traffic that leaves a link, a shaper or a policer, to feed the next one. " +
			"A series keeps its slots, and a packet is stamped as its last bit leaves.",
		Example: "link.output([5, 4, 0, 0, 0, 3], {capacity: 3})",
		Params: []runtime.Param{measuredTrafficParam(), {Name: "spec", Help: "Describes the link.", Keys: []runtime.Param{
			{Name: "capacity", Range: bind.Positive, Help: "The work served per unit of time, or a token bucket's rate."},
			buffer,
			{Name: "burst", Range: bind.NonNegative, Default: 0.0,
				Help: "Makes it a shaper, whose bucket of this size starts full. With a buffer of 0 that is a policer."},
		}}},
		Run: func(c *runtime.Call) (any, error) {
			s := qos.Shaper{Capacity: c.Float("capacity"), Burst: c.Float("burst"), Buffer: math.Inf(1)}
			if c.Has("buffer") {
				s.Buffer = c.Float("buffer")
			}
			if bind.IsTime(c, "buffer", 0) {
				s.Buffer *= s.Capacity
			}
			x, _ := asLinkClass(c.Value("x")) // the parameter's kind has checked it
			if x.Events.Times != nil {
				return qos.EventsOutput(bind.Context(c), x.Events, s)
			}
			return qos.SeriesOutput(bind.Context(c), x.Series, s)
		},
	}
}
