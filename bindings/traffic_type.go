package bindings

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

const sourceSample = "traffic.ipp({rate: 8, mean_on: 1, mean_off: 3})"

func sourceType() runtime.Type {
	return runtime.Type{
		Name: "source",
		Help: "A traffic model. Its fields are its parameters; `model`, the name of its constructor; `slot`, the length of its own slot, " +
			"or 0 in continuous time; and for a point process `arrival_rate`. It prints as the call that builds it.",
		Holds:   runtime.Is[traffic.Source],
		Equal:   sameModel,
		Fields:  func(v any) runtime.Record { return sourceFields(v.(traffic.Source)) },
		Plain:   func(v any) any { return v.(traffic.Source).String() },
		Bytes:   func(v any) int64 { return traffic.Bytes(v.(traffic.Source)) },
		Methods: slices.Concat(distReturning(runtime.Number, sourceTheoryMethods()), sourcePathMethods()),
	}
}

func sourceFields(s traffic.Source) runtime.Record {
	model, _, _ := strings.Cut(strings.TrimPrefix(s.String(), "traffic."), "(")
	fields := runtime.Record{{Name: "model", Value: model}, {Name: "slot", Value: s.Slot()}}
	if p, ok := traffic.AsPointProcess(s); ok {
		fields = append(fields, runtime.Field{Name: "arrival_rate", Value: p.Rate()})
	}
	fields = append(fields, refinedFields(s)...)
	params := traffic.Params(s)
	if _, marked := s.(traffic.Compound); marked {
		// poisson({rate, size}) is a compound, and still shows its rate.
		params = append(params, traffic.Params(params[0].Value.(traffic.Source))...)
	}
	if b, ok := s.(traffic.Bursts); ok {
		params = append(params, traffic.Param{Name: "duration", Value: b.Duration()})
	}
	// A fit may choose empty lists or a dt of 1, which the printed call leaves out.
	switch s.(type) {
	case traffic.ARMA, traffic.ARIMA, traffic.FARIMA:
		params = append(params, traffic.Param{Name: "ar", Value: []float64{}}, traffic.Param{Name: "ma", Value: []float64{}})
	}
	if s.Slot() > 0 {
		params = append(params, traffic.Param{Name: "dt", Value: s.Slot()})
	}
	for _, p := range params {
		if fields.Get(p.Name) == nil {
			fields = append(fields, runtime.Field{Name: p.Name, Value: sourceParamValue(p.Value)})
		}
	}
	return fields
}

func sourceParamValue(v any) any {
	bells, ok := v.([]traffic.Bell)
	if !ok {
		return v
	}
	records := make([]any, len(bells))
	for i, b := range bells {
		records[i] = runtime.Record{
			{Name: "power", Value: b.Power}, {Name: "frequency", Value: b.Frequency}, {Name: "bandwidth", Value: b.Bandwidth},
		}
	}
	return records
}

func selfSource(c *runtime.Call) traffic.Source { return bind.Self[traffic.Source](c) }

func sourceSlotKey() runtime.Param {
	return runtime.Param{Name: "dt", Range: bind.Positive, Optional: true,
		Help: "The length of a slot: by default the source's own, or else 1."}
}

// sourceCurve binds a function of the length of an interval.
func sourceCurve(f func(context.Context, traffic.Source, float64) (float64, error)) func(*runtime.Call) (any, error) {
	return func(c *runtime.Call) (any, error) {
		v, err := f(bind.Context(c), selfSource(c), c.Float("t"))
		if err != nil {
			return nil, err
		}
		return explainNaN(selfSource(c), "t", c.Float("t"), v)
	}
}

func sourceTheoryMethods() []runtime.Func {
	span := func(interval string) []runtime.Param {
		return []runtime.Param{{Name: "t", Range: interval, Default: 1, Help: "The length of the interval."}}
	}
	return []runtime.Func{{
		Name: "mean", Help: "The mean work per unit of time.", Example: sourceSample + ".mean()",
		Run: func(c *runtime.Call) (any, error) { return selfSource(c).Mean(), nil },
	}, {
		Name: "variance", Help: "The variance of the work in an interval of length t, which may be infinite.",
		Example: sourceSample + ".variance([1, 10, 100])",
		Params:  span(bind.NonNegative),
		Run:     sourceCurve(traffic.VarianceContext),
	}, {
		Name: "acf", Help: "The correlation of the work in two slots that lie lag slots apart.",
		Example: sourceSample + ".acf([1, 2, 3], {dt: 0.1})",
		Params: []runtime.Param{
			{Name: "lag", Kind: runtime.Integer, Range: bind.NonNegative, Help: "The distance, in slots."},
			{Name: "options", Help: "The slot.", Keys: []runtime.Param{sourceSlotKey()}},
		},
		Run: func(c *runtime.Call) (any, error) {
			return traffic.ACF(bind.Context(c), selfSource(c), c.Int("lag"), c.Float("dt"))
		},
	}, {
		Name: "idc", Help: "The index of dispersion for counts: the variance of the work in time t over its mean.",
		Example: sourceSample + ".idc(100)",
		Params:  span(bind.Positive),
		Run:     sourceCurve(traffic.IDCContext),
	}, {
		Name: "hurst", Help: "The H for which variance(t) grows like t^2H. It is 0.5 without long memory.",
		Example: sourceSample + ".hurst()",
		Run:     func(c *runtime.Call) (any, error) { return selfSource(c).Hurst() },
	}, {
		Name: "spectrum", Example: sourceSample + ".spectrum([0, 0.1, 1])",
		Help: "The two-sided power spectral density of the rate of work. A Poisson process has its rate at every f. " +
			"At 0 it is the limit of variance(t)/t, which is infinite under long-range dependence.",
		Params: []runtime.Param{{Name: "f", Range: bind.NonNegative,
			Help: "Cycles per unit of time; for a slotted source, up to half a cycle per slot."}},
		Run: func(c *runtime.Call) (any, error) {
			return traffic.Spectrum(bind.Context(c), selfSource(c), c.Float("f"))
		},
	}, {
		Name: "peakedness", Example: sourceSample + ".peakedness(dist.lognormal({mean: 2, variance: 9}))",
		Help: "The variance over the mean of the number of busy servers, when the source is offered to an endless group. " +
			"It is 1 for Poisson arrivals. Each arrival takes one server, whatever its size.",
		Params: []runtime.Param{{Name: "holding", Kind: "dist|number", Default: 1,
			Help: "The law of the holding times, or the mean of exponential ones."}},
		Run: sourcePeakedness,
	}, {
		Name: "effective_bandwidth", Example: sourceSample + ".effective_bandwidth(0.1)",
		Help: "The capacity at which the tail of the buffer falls like exp(-theta x). " +
			"A source with heavy-tailed bursts, on periods or sizes has none.",
		Params: []runtime.Param{{Name: "theta", Range: bind.NonNegative,
			Help: "The rate of decay, per unit of work: -log(overflow)/buffer for a target."}},
		Run: func(c *runtime.Call) (any, error) {
			return traffic.EffectiveBandwidth(bind.Context(c), selfSource(c), c.Float("theta"))
		},
	}}
}

func sourcePeakedness(c *runtime.Call) (any, error) {
	holding, ok := c.Value("holding").(dist.Dist)
	if !ok {
		var err error
		holding, err = dist.New("exponential", map[string]float64{"mean": c.Float("holding")})
		if err != nil {
			return nil, fmt.Errorf("holding: %w", err)
		}
	}
	return traffic.Peakedness(bind.Context(c), selfSource(c), holding)
}

func sourcePathMethods() []runtime.Func {
	return []runtime.Func{{
		Name: "generate", Returns: "series", Help: "A series of the work in n slots, stationary from the first.",
		Example: sourceSample + ".generate({n: 1000, dt: 0.5}).mean()",
		Params: []runtime.Param{{Name: "options", Help: "The slots and the seed.", Keys: []runtime.Param{
			{Name: "n", Kind: runtime.Integer, Range: bind.Count, Help: "How many slots."}, sourceSlotKey(), bind.SeedKey(),
		}}},
		Run: func(c *runtime.Call) (any, error) {
			return traffic.Generate(bind.Context(c), selfSource(c), c.Int("n"), c.Float("dt"), bind.Stream(c))
		},
	}, {
		Name: "events", Returns: "events", Example: sourceSample + ".events({duration: 100})",
		Help: "The times and sizes of the arrivals of a point process. " +
			"Times count from an arbitrary instant, so the first is in general not 0.",
		Params: []runtime.Param{{Name: "options", Help: "Either n or duration, and the seed.", Keys: []runtime.Param{
			{Name: "n", Kind: runtime.Integer, Range: bind.Count, Optional: true, Help: "How many arrivals."},
			{Name: "duration", Range: bind.Positive, Optional: true, Help: "How long a time."},
			bind.SeedKey(),
		}}},
		Run: func(c *runtime.Call) (any, error) {
			switch {
			case c.Has("n") == c.Has("duration"):
				return nil, errors.New("give either n or duration")
			case c.Has("n"):
				return traffic.Events(bind.Context(c), selfSource(c), c.Int("n"), bind.Stream(c))
			}
			return traffic.EventsWithin(bind.Context(c), selfSource(c), c.Float("duration"), bind.Stream(c))
		},
	}}
}
