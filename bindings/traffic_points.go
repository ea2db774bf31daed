package bindings

import (
	"errors"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

func trafficMarkKeys() []runtime.Param {
	return []runtime.Param{
		{Name: "batch", Kind: "dist|number", Optional: true, Help: "How many arrive together, a whole number; 1 by default."},
		{Name: "size", Kind: "dist|number", Unit: bind.Size, Optional: true, Help: "The work that each arrival brings; 1 by default."},
	}
}

// trafficPointModel declares the keys of a point process, followed by batch and size.
func trafficPointModel(keys ...runtime.Param) []runtime.Param {
	return seriesModel(append(keys, trafficMarkKeys()...)...)
}

// trafficMarked makes a Run that adds the call's batch and size to the source it builds.
func trafficMarked(build func(*runtime.Call) (traffic.Source, error)) func(*runtime.Call) (any, error) {
	return func(c *runtime.Call) (any, error) {
		s, err := build(c)
		if err != nil || !c.Has("batch") && !c.Has("size") {
			return s, err
		}
		batch, size, err := trafficLaws(c, "batch", "size")
		if err != nil {
			return nil, err
		}
		return traffic.NewCompound(s, batch, size)
	}
}

func trafficPoints() []runtime.Func {
	marks := runtime.Param{Name: "marks", Help: "Batches and sizes.", Keys: trafficMarkKeys()}
	return []runtime.Func{{
		Name: "poisson",
		Help: "Independent arrivals at a constant rate, or at one that varies and then repeats: " +
			"a list of rates that each last `dt`, or a function of the time within `period`.",
		Example: "traffic.poisson({rate: [20, 90, 40], dt: 3600, size: 1500}).mean()",
		Params: trafficPointModel(
			runtime.Param{Name: "rate", Kind: "number|numbers|function", Range: bind.NonNegative, Unit: bind.Frequency,
				Help: "Arrivals per unit of time."},
			runtime.Param{Name: "dt", Range: bind.Positive, Optional: true,
				Help: "How long each rate of a list lasts. A function is averaged over steps of this length, by default 1440 in a period."},
			runtime.Param{Name: "period", Range: bind.Positive, Optional: true, Help: "The time after which a function's rates repeat."},
			runtime.Param{Name: "random_phase", Kind: runtime.Bool, Default: false,
				Help: "Starts paths anywhere in the cycle, which makes them stationary. Otherwise they start with the first rate."}),
		Run: trafficMarked(trafficPoisson),
	}, {
		Name:    "bernoulli",
		Help:    "An arrival at the start of each slot with probability p, independently of the other slots.",
		Example: "traffic.bernoulli({p: 0.3}).variance(10)",
		Params: trafficPointModel(runtime.Param{Name: "p", Range: "(0, 1]",
			Help: "The probability of an arrival in a slot."}, seriesSlotKey()),
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			return traffic.NewBernoulli(c.Float("p"), c.Float("dt"))
		}),
	}, {
		Name:    "renewal",
		Help:    "Arrivals whose gaps are independent draws from one distribution.",
		Example: "traffic.renewal(dist.lomax({shape: 1.5, mean: 0.2})).idc([1, 100])",
		Params:  []runtime.Param{{Name: "gap", Kind: "dist", Help: "The law of the gaps, with a finite mean."}, marks},
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			return traffic.NewRenewal(runtime.Arg[dist.Dist](c, "gap"))
		}),
	}, {
		Name:    "compound",
		Help:    "Any point process, a superposition included, with batches and sizes.",
		Example: "traffic.compound(traffic.poisson({rate: 2}), {batch: dist.geometric({mean: 4}), size: 53}).mean()",
		Params:  []runtime.Param{{Name: "source", Kind: "source", Help: "A point process without sizes."}, marks},
		Run: trafficMarked(func(c *runtime.Call) (traffic.Source, error) {
			return runtime.Arg[traffic.Source](c, "source"), nil
		}),
	}}
}

func trafficPoisson(c *runtime.Call) (traffic.Source, error) {
	rates, varying := c.Value("rate").([]float64)
	fn, computed := c.Value("rate").(*runtime.Function)
	switch {
	case computed && c.Has("period"):
		dt, _ := asNumber(c.Value("dt"))
		rate := func(t float64) (float64, error) { return callNumber(c, fn, t) }
		return traffic.NewPoissonFunction(bind.Context(c), rate, c.Float("period"), dt, c.Bool("random_phase"))
	case computed:
		return nil, errors.New("rate is a function, so period must say how much time it covers")
	case c.Has("period"):
		return nil, errors.New("period goes with a rate that is a function of time")
	case varying && c.Has("dt"):
		return traffic.NewPoissonProfile(rates, c.Float("dt"), c.Bool("random_phase"))
	case varying:
		return nil, errors.New("rate is a list, so dt must say how long each rate lasts")
	case c.Has("dt") || c.Has("random_phase"):
		return nil, errors.New("dt and random_phase go with a list of rates or a function; " +
			"for the length of generated slots, give dt to generate")
	}
	return traffic.NewPoisson(c.Float("rate"))
}
