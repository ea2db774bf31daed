package bindings

import (
	"fmt"
	"maps"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

func trafficGeneratorKeys(unit, rates string) []runtime.Param {
	return []runtime.Param{
		{Name: "generator", Kind: runtime.Matrix, Help: "The rates from each state, by row, to each other. Rows sum to 0."},
		{Name: "rates", Kind: runtime.Numbers, Range: bind.NonNegative, Unit: unit, Help: rates},
	}
}

// trafficChains declares the point processes and slotted sources that a Markov chain drives.
func trafficChains() []runtime.Func {
	transitions := runtime.Param{Name: "transitions", Kind: runtime.Matrix,
		Help: "The probabilities of moving from each state, by row, to each. Rows sum to 1."}
	return []runtime.Func{{
		Name:    "markovian",
		Help:    "A Markovian arrival process (MAP): a Markov chain, some of whose transitions bring an arrival.",
		Example: "traffic.markovian({d0: [[-3, 1], [0, -1]], d1: [[2, 0], [0.5, 0.5]]}).mean()",
		Params: trafficPointModel(
			runtime.Param{Name: "d0", Kind: runtime.Matrix,
				Help: "The rates of transitions without an arrival. The rows of d0 + d1 sum to 0."},
			runtime.Param{Name: "d1", Kind: runtime.Matrix, Help: "The rates of transitions with an arrival."}),
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			return traffic.NewMAP(trafficMatrix(c, "d0"), trafficMatrix(c, "d1"))
		}),
	}, {
		Name:    "mmpp",
		Help:    "A Markov-modulated Poisson process: the state of a chain sets the arrival rate.",
		Example: "traffic.mmpp({generator: [[-0.1, 0.1], [0.3, -0.3]], rates: [0.3, 1.5]}).idc(20)",
		Params:  trafficPointModel(trafficGeneratorKeys(bind.Frequency, "The arrival rate in each state.")...),
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			return traffic.NewMMPP(trafficMatrix(c, "generator"), c.Floats("rates"))
		}),
	}, {
		Name:    "ipp",
		Help:    "An interrupted Poisson process: Poisson arrivals during on periods, and none during off periods. Both are exponential.",
		Example: "traffic.ipp({rate: 8, mean_on: 1, mean_off: 3}).peakedness()",
		Params: trafficPointModel(
			runtime.Param{Name: "rate", Range: bind.Positive, Unit: bind.Frequency, Help: "The arrival rate while on."},
			trafficPositive("mean_on", "The mean length of an on period."),
			trafficPositive("mean_off", "The mean length of an off period.")),
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			return traffic.NewIPP(c.Float("rate"), c.Float("mean_on"), c.Float("mean_off"))
		}),
	}, {
		Name: "markov_renewal",
		Help: "An arrival at each transition of a Markov chain, after a gap whose law depends on the state or on the transition.",
		Example: "traffic.markov_renewal({transitions: [[0.9, 0.1], [1, 0]], gaps: [dist.uniform({min: 0, max: " +
			"1}), dist.lomax({shape: 1.5, mean: 9})]}).idc(10)",
		Params: trafficPointModel(transitions, runtime.Param{Name: "gaps", Kind: runtime.List,
			Help: "For each state, the dist of the gap that follows it, or a list with one for each next state. A number is a fixed gap."}),
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			gaps, err := trafficLawRows(c, "gaps")
			if err != nil {
				return nil, err
			}
			return traffic.NewMarkovRenewal(trafficMatrix(c, "transitions"), gaps)
		}),
	}, {
		Name: "markov_modulated",
		Help: "A slotted source whose Markov chain moves once a slot, and whose state sets the law of the slot's work. " +
			"Work in whole numbers counts arrivals.",
		Example: "traffic.markov_modulated({transitions: [[0.9, 0.1], [0.3, 0.7]], work: [0, dist.poisson({mean: 4})]}).acf(1)",
		Params: trafficPointModel(transitions,
			runtime.Param{Name: "work", Kind: runtime.List, Help: "A dist or a number for each state."}, seriesSlotKey()),
		Run: trafficMarked(trafficMarkovModulated),
	}, {
		Name: "transition_modulated",
		Help: "A slotted source in which the transition of a Markov chain sets the law of the slot's work. " +
			"Work in whole numbers counts arrivals.",
		Example: "traffic.transition_modulated({transitions: [[0.9, 0.1], [0.3, 0.7]], work: [[0, 5], [0, dist.poisson({mean: " +
			"2})]]}).mean()",
		Params: trafficPointModel(transitions,
			runtime.Param{Name: "work", Kind: runtime.List,
				Help: "A dist or a number for each transition, laid out like transitions."}, seriesSlotKey()),
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			work, err := trafficLawRows(c, "work")
			if err != nil {
				return nil, err
			}
			return traffic.NewTransitionModulated(trafficMatrix(c, "transitions"), work, c.Float("dt"))
		}),
	}, {
		Name: "circulant",
		Help: "A Markov source whose rate has a given power spectrum, made of bell-shaped peaks. " +
			"The rate drives Poisson arrivals, or flows as a fluid.",
		Example: "traffic.circulant({mean: 4, bells: [{power: 1, bandwidth: 0.05}, {power: 2, frequency: 0.2, bandwidth: " +
			"0.1}]}).spectrum(0.2)",
		Params: trafficPointModel(trafficPositive("mean", "The mean rate."),
			runtime.Param{Name: "bells", Kind: runtime.List,
				Help: "A map for each peak: `power`, the variance of the rate that it holds; " +
					"`frequency`, its centre, 0 by default; and `bandwidth`, its full width at half height. " +
					"Both are in cycles per unit of time."},
			runtime.Param{Name: "fluid", Kind: runtime.Bool, Default: false, Help: "Makes a Markov fluid in place of arrivals."}),
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			bells, err := trafficBells(c.List("bells"))
			if err != nil {
				return nil, err
			}
			return traffic.NewCirculant(c.Float("mean"), bells, c.Bool("fluid"))
		}),
	}}
}

func trafficMarkovModulated(c *runtime.Call) (traffic.Source, error) {
	work := make([]dist.Dist, len(c.List("work")))
	for i, v := range c.List("work") {
		law, err := trafficLaw(fmt.Sprintf("work[%d]", i), v)
		if err != nil {
			return nil, err
		}
		work[i] = law
	}
	return traffic.NewMarkovModulated(trafficMatrix(c, "transitions"), work, c.Float("dt"))
}

func trafficBells(list []any) ([]traffic.Bell, error) {
	bells := make([]traffic.Bell, len(list))
	for i, v := range list {
		fields, ok := trafficMap(v)
		if !ok || fields["power"] == nil || fields["bandwidth"] == nil {
			return nil, fmt.Errorf("bells[%d] must be a map with power, bandwidth and optionally frequency", i)
		}
		keys := map[string]*float64{"power": &bells[i].Power, "frequency": &bells[i].Frequency, "bandwidth": &bells[i].Bandwidth}
		for _, name := range slices.Sorted(maps.Keys(fields)) {
			if keys[name] == nil {
				return nil, fmt.Errorf("bells[%d] has the unknown key %q; its keys are power, frequency and bandwidth", i, name)
			}
			*keys[name], ok = asNumber(fields[name])
			if !ok {
				return nil, fmt.Errorf("bells[%d].%s is %s; it must be a number", i, name, describe(fields[name]))
			}
		}
	}
	return bells, nil
}

// trafficMap reads a map, or a record such as a source's own bell.
func trafficMap(v any) (map[string]any, bool) {
	record, ok := v.(runtime.Record)
	if !ok {
		fields, ok := v.(map[string]any)
		return fields, ok
	}
	fields := map[string]any{}
	for _, f := range record {
		fields[f.Name] = f.Value
	}
	return fields, true
}
