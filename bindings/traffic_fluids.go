package bindings

import (
	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/traffic"
)

func trafficFluids() []runtime.Func {
	return []runtime.Func{{
		Name: "on_off",
		Help: "Like, independent sources that each flow at their peak rate while on, and are silent while off.",
		Example: "traffic.on_off({peak: 64000, on: dist.pareto({shape: 1.4, mean: 0.256}), off: dist.exponential({mean: " +
			"15}), sources: 100}).hurst()",
		Params: seriesModel(trafficPositive("peak", "The rate of one source while it is on."),
			runtime.Param{Name: "on", Kind: "dist", Help: "The law of an on period."},
			runtime.Param{Name: "off", Kind: "dist", Help: "The law of an off period."},
			runtime.Param{Name: "sources", Kind: runtime.Integer, Range: bind.Count, Default: 1, Help: "How many sources."}),
		Run: func(c *runtime.Call) (any, error) {
			on, off, err := trafficLaws(c, "on", "off")
			if err != nil {
				return nil, err
			}
			return traffic.NewOnOff(c.Float("peak"), on, off, c.Int("sources"))
		},
	}, {
		Name:    "markov_fluid",
		Help:    "A fluid whose rate is set by the state of a Markov chain.",
		Example: "traffic.markov_fluid({generator: [[-1, 1], [3, -3]], rates: [0, 2]}).effective_bandwidth(0.5)",
		Params:  seriesModel(trafficGeneratorKeys(bind.Rate, "The rate of flow in each state.")...),
		Run: func(c *runtime.Call) (any, error) {
			return traffic.NewMarkovFluid(trafficMatrix(c, "generator"), c.Floats("rates"))
		},
	}, {
		Name:    "constant",
		Help:    "A fluid that flows at one rate for ever.",
		Example: "traffic.constant({rate: 8000}).generate({n: 3, dt: 0.5})",
		Params:  seriesModel(runtime.Param{Name: "rate", Range: bind.NonNegative, Help: "The work per unit of time."}),
		Run:     func(c *runtime.Call) (any, error) { return traffic.NewConstant(c.Float("rate")) },
	}, {
		Name:    "renewal_reward",
		Help:    "A fluid that holds a random rate for a random duration, and then draws both afresh.",
		Example: "traffic.renewal_reward({rate: dist.uniform({min: 0, max: 2}), duration: dist.pareto({shape: 1.4, mean: 5})}).acf(100)",
		Params: seriesModel(trafficLawKey("rate", "The law of the rate."),
			trafficLawKey("duration", "The law of the time that a rate lasts.")),
		Run: func(c *runtime.Call) (any, error) {
			rate, duration, err := trafficLaws(c, "rate", "duration")
			if err != nil {
				return nil, err
			}
			return traffic.NewRenewalReward(rate, duration)
		},
	}}
}

func trafficBursts() []runtime.Func {
	arrivalRate := trafficPositive("arrival_rate", "The bursts that start per unit of time.")
	burstRate := trafficPositive("burst_rate", "The rate at which one burst flows.")
	named := func(name, help string, build func(arrivalRate, burstRate, shape, scale float64) (traffic.Bursts, error)) runtime.Func {
		return runtime.Func{
			Name: name, Help: help, Example: "traffic." + name + "({arrival_rate: 10, burst_rate: 1, shape: 1.5, scale: 1}).variance(1)",
			Params: seriesModel(arrivalRate, burstRate,
				runtime.Param{Name: "shape", Range: "(1, inf)",
					Help: "The tail index of the durations. Below 2 it gives H = (3 - shape)/2."},
				trafficPositive("scale", "The scale of the durations.")),
			Run: func(c *runtime.Call) (any, error) {
				return build(c.Float("arrival_rate"), c.Float("burst_rate"), c.Float("shape"), c.Float("scale"))
			},
		}
	}
	return []runtime.Func{
		{
			Name:    "bursts",
			Help:    "Bursts that start as a Poisson process and overlap freely, each flowing at one rate for an independent duration.",
			Example: "traffic.bursts({arrival_rate: 10, burst_rate: 1, duration: dist.lognormal({mean: 2, variance: 30})}).acf(10)",
			Params:  seriesModel(arrivalRate, burstRate, trafficLawKey("duration", "The law of a burst's length, with a finite mean.")),
			Run: func(c *runtime.Call) (any, error) {
				duration, err := trafficLaw("duration", c.Value("duration"))
				if err != nil {
					return nil, err
				}
				return traffic.NewBursts(c.Float("arrival_rate"), c.Float("burst_rate"), duration)
			},
		},
		named("ppbp", "The Poisson Pareto burst process. "+
			"A burst outlasts x with probability (x/scale)^-shape, so none is shorter than scale.", traffic.NewPPBP),
		named("plbp", "The Poisson Lomax burst process. A burst outlasts x with probability (1 + x/scale)^-shape.", traffic.NewPLBP),
	}
}
