package bindings

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/qos"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
	"github.com/tscript/tscript/stdlib/units"
)

const exampleClasses = "voice := traffic.poisson({rate: 200}).generate({n: 5000, dt: 0.01})\n" +
	"data := traffic.poisson({rate: 500}).generate({n: 5000, dt: 0.01})\n"

// sharedLinkParams declares the classes, and a link with the given keys and those of its discipline.
func sharedLinkParams(keys ...runtime.Param) []runtime.Param {
	return []runtime.Param{
		{Name: "classes", Kind: runtime.List, Help: "The traffic of each class: a series, events or a source."},
		{Name: "spec", Help: "Describes the link.", Keys: append(keys,
			runtime.Param{Name: "discipline", Choices: []string{string(qos.Priority), string(qos.Weighted), string(qos.FIFO)}, Optional: true,
				Help: "\"priority\" serves the first class first, and \"weighted\" shares max-min fairly. " +
					"The default is \"priority\", or with weights \"weighted\"."},
			runtime.Param{Name: "weights", Kind: runtime.Numbers, Range: bind.Positive, Optional: true,
				Help: "The classes' shares, in any scale. By default they are equal."},
			runtime.Param{Name: "preempt", Kind: runtime.Bool, Default: true,
				Help: "With false, a packet that has begun is sent to its end, as on a real link."},
			runtime.Param{Name: "dt", Range: bind.Positive, Optional: true, Single: true,
				Help: "A slot for events and sources. By default, packets are followed one by one, and fluids in slots that suit them."},
			runtime.Param{Name: "seed", Kind: runtime.Integer, Range: bind.NonNegative, Default: 0, Single: true,
				Help: "Picks the paths of sources. They do not follow the run's seed, so that calls about the same classes agree."},
		)},
	}
}

func linkShare() runtime.Func {
	return runtime.Func{
		Name: "share", Returns: "records",
		Help: "What each class sees on a link that they share. A row has its `name`, mean `rate`, `overflow` if there are buffers, " +
			"`mean_backlog`, `mean_delay`, the `delay` that holds with `probability`, and `max_delay`. " +
			"A packet's delay lasts until its last bit has left.",
		Example: exampleClasses + `link.share([voice, data], {capacity: 800, buffers: [2, "20 ms"], names: ["voice", "data"]})`,
		Params: sharedLinkParams(
			linkCapacityKey(),
			runtime.Param{Name: "buffers", Kind: "number|numbers", Range: bind.NonNegative, Unit: bind.SizeOrTime, Optional: true,
				Help: "For each class or for all, the backlog above which it counts as overflowing. A time is that much of the capacity."},
			runtime.Param{Name: "probability", Range: bind.OpenUnit, Default: 0.99, Help: "The chance of staying within `delay`."},
			runtime.Param{Name: "names", Kind: runtime.List, Optional: true, Help: "The classes' names."},
		),
		Run: runLinkShare,
	}
}

func runLinkShare(c *runtime.Call) (any, error) {
	classes, l, err := readSharedLink(c)
	if err != nil {
		return nil, err
	}
	names := c.List("names")
	if c.Has("names") && len(names) != len(c.List("classes")) {
		return nil, fmt.Errorf("there are %d names for %d classes", len(names), len(c.List("classes")))
	}
	l.Capacity = c.Float("capacity")
	buffers := slices.Clone(c.Floats("buffers"))
	forAll := runtime.Is[float64](c.Value("buffers"))
	if forAll {
		buffers = slices.Repeat([]float64{c.Float("buffers")}, len(c.List("classes")))
	}
	if buffers != nil && len(buffers) != len(c.List("classes")) {
		return nil, fmt.Errorf("there are %d buffers for %d classes", len(buffers), len(c.List("classes")))
	}
	for i := range buffers {
		if bind.IsTime(c, "buffers", i) || forAll && bind.IsTime(c, "buffers", 0) {
			buffers[i] *= l.Capacity
		}
	}
	results, err := classes.Share(bind.Context(c), l, buffers, c.Float("probability"))
	if err != nil {
		return nil, err
	}
	rows := make([]runtime.Record, len(results))
	for i, r := range results {
		rows[i] = runtime.Record{
			{Name: "name", Value: fmt.Sprint("class ", i)}, {Name: "rate", Value: r.Rate}, {Name: "overflow", Value: r.Overflow},
			{Name: "mean_backlog", Value: r.MeanBacklog}, {Name: "mean_delay", Value: r.MeanDelay},
			{Name: "delay", Value: r.Delay}, {Name: "max_delay", Value: r.MaxDelay},
		}
		if c.Has("names") {
			rows[i][0].Value = fmt.Sprint(names[i])
		}
		if buffers == nil {
			rows[i] = slices.Delete(rows[i], 2, 3)
		}
	}
	return newRecords(rows)
}

func linkShareCapacity() runtime.Func {
	return runtime.Func{
		Name: "share_capacity", Returns: runtime.Number,
		Help: "The least capacity at which each class on a shared link meets its own target.",
		Example: exampleClasses +
			`link.share_capacity([voice, data], {targets: [{delay: "10 ms", probability: 0.99}, {buffer: 20, overflow: "1%"}]})`,
		Params: sharedLinkParams(runtime.Param{Name: "targets", Kind: runtime.List,
			Help: "For each class, a map of `buffer` and `overflow`, or of `delay` and `probability`. An empty map is best effort."}),
		Run: func(c *runtime.Call) (any, error) {
			var targets []qos.Target
			for i, item := range c.List("targets") {
				target, err := readClassTarget(item)
				if err != nil {
					return nil, fmt.Errorf("targets[%d]: %w", i, err)
				}
				targets = append(targets, target)
			}
			classes, l, err := readSharedLink(c)
			if err != nil {
				return nil, err
			}
			return classes.Capacity(bind.Context(c), l, targets)
		},
	}
}

// readSharedLink reads what sharedLinkParams declares. The elements of a list share the traffic.
func readSharedLink(c *runtime.Call) (*qos.Traffic, qos.Link, error) {
	l := qos.Link{Discipline: qos.Discipline(c.Text("discipline")), Weights: c.Floats("weights"), WholePackets: !c.Bool("preempt")}
	switch {
	case c.Has("discipline"):
	case c.Has("weights"):
		l.Discipline = qos.Weighted
	default:
		l.Discipline = qos.Priority
	}
	type aligned struct {
		traffic *qos.Traffic
		err     error
	}
	shared := runtime.Shared(c, func() *aligned {
		t, err := alignClasses(c)
		return &aligned{t, err}
	})
	return shared.traffic, l, shared.err
}

func alignClasses(c *runtime.Call) (*qos.Traffic, error) {
	var classes []qos.Class
	for i, item := range c.List("classes") {
		class, ok := asLinkClass(item)
		if !ok {
			return nil, fmt.Errorf("classes[%d] must be a series, events or a source", i)
		}
		classes = append(classes, class)
	}
	if slices.ContainsFunc(classes, func(class qos.Class) bool { return class.Source != nil }) {
		c.Note("a class is a source, so the answer comes from a seeded simulation")
	}
	return qos.Align(bind.Context(c), classes, c.Float("dt"), rng.New(uint64(c.Int("seed"))))
}

func asLinkClass(v any) (qos.Class, bool) {
	switch v := v.(type) {
	case series.Series:
		return qos.Class{Series: v}, true
	case series.Events:
		return qos.Class{Events: v}, true
	case traffic.Source:
		return qos.Class{Source: v}, true
	}
	work, ok := asNumbers(v)
	return qos.Class{Series: series.Series{Values: work, Dt: 1}}, ok
}

func readClassTarget(item any) (qos.Target, error) {
	var t qos.Target
	given, ok := item.(map[string]any)
	keys := slices.Sorted(maps.Keys(given))
	isPair := slices.Equal(keys, []string{"buffer", "overflow"}) || slices.Equal(keys, []string{"delay", "probability"})
	if !ok || len(keys) > 0 && !isPair {
		return t, errors.New("a target is a map of buffer and overflow, or of delay and probability, or empty for best effort")
	}
	fields := map[string]*float64{"buffer": &t.Buffer, "overflow": &t.Overflow, "delay": &t.Delay, "probability": &t.Probability}
	for _, key := range keys {
		param := runtime.Param{Name: key}
		text, isText := given[key].(string)
		_, errTime := units.Time(text)
		if key == "buffer" && errTime == nil {
			param.Unit, fields[key] = bind.Time, &t.BufferTime
		}
		value, isNumber := asNumber(given[key])
		var err error
		switch {
		case isText:
			value, err = bind.Quantity(param, text)
		case !isNumber:
			err = errors.New("it must be a number, or text with a unit")
		}
		if err == nil && value == 0 && key != "buffer" {
			err = errors.New("it must be above 0")
		}
		if err != nil {
			return t, fmt.Errorf("%s: %w", key, err)
		}
		*fields[key] = value
	}
	return t, nil
}
