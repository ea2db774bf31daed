package bindings

import (
	"fmt"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

func trafficModule() runtime.Module {
	return runtime.Module{
		Name: "traffic",
		Help: "Traffic models. Each gives a source, which knows its own theory, generates paths, and goes to the queue, " +
			"link and sim modules.",
		Funcs: distReturning("source",
			slices.Concat(trafficPoints(), trafficChains(), trafficFluids(), trafficBursts(), trafficSeries(), trafficSums())),
		Types: []runtime.Type{sourceType()},
	}
}

func trafficSums() []runtime.Func {
	return []runtime.Func{{
		Name: "superpose",
		Help: "The sum of independent sources. It keeps a closed form wherever there is one, so that exact solvers still apply: " +
			"Poisson, Markovian arrivals, Markov fluids, like on-off sources, bursts of one rate and Gaussian sources.",
		Example: "traffic.superpose([traffic.poisson({rate: 2}), traffic.ipp({rate: 8, mean_on: 1, mean_off: 3})]).idc(10)",
		Params: []runtime.Param{{Name: "sources", Kind: runtime.List,
			Help: "The sources. One that is listed twice counts as two independent ones."}},
		Run: func(c *runtime.Call) (any, error) {
			var sources []traffic.Source
			for i, v := range c.List("sources") {
				s, ok := v.(traffic.Source)
				if !ok {
					return nil, fmt.Errorf("sources[%d] is %s; it must be a source", i, describe(v))
				}
				sources = append(sources, s)
			}
			return traffic.Superpose(sources...)
		},
	}, {
		Name:    "copies",
		Help:    "The sum of n independent copies of a source. Its theory costs no more than that of one.",
		Example: "traffic.copies(traffic.ipp({rate: 50, mean_on: 0.35, mean_off: 0.65}), 30).mean()",
		Params: []runtime.Param{
			{Name: "source", Kind: "source", Help: "The source."},
			{Name: "n", Kind: runtime.Integer, Range: bind.Count, Help: "How many."},
		},
		Run: func(c *runtime.Call) (any, error) {
			return traffic.Copies(runtime.Arg[traffic.Source](c, "source"), c.Int("n"))
		},
	}}
}

// trafficLaw reads a dist, for which a number stands as a constant.
func trafficLaw(name string, v any) (dist.Dist, error) {
	if d, ok := v.(dist.Dist); ok {
		return d, nil
	}
	x, ok := asNumber(v)
	if !ok {
		return nil, fmt.Errorf("%s is %s; it must be a dist or a number", name, describe(v))
	}
	d, err := dist.NewDeterministic(x)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return d, nil
}

// trafficLaws reads two arguments of the kind "dist|number". One that was left out is nil.
func trafficLaws(c *runtime.Call, first, second string) (a, b dist.Dist, err error) {
	if c.Has(first) {
		a, err = trafficLaw(first, c.Value(first))
	}
	if c.Has(second) && err == nil {
		b, err = trafficLaw(second, c.Value(second))
	}
	return a, b, err
}

// trafficLawRows reads a list whose entries are each one law or a list of laws.
func trafficLawRows(c *runtime.Call, name string) ([][]dist.Dist, error) {
	rows := make([][]dist.Dist, len(c.List(name)))
	for i, entry := range c.List(name) {
		row, nested := entry.([]any)
		if numbers, ok := entry.([]float64); ok {
			for _, x := range numbers {
				row, nested = append(row, x), true
			}
		}
		if !nested {
			row = []any{entry}
		}
		for j, v := range row {
			label := fmt.Sprintf("%s[%d]", name, i)
			if nested {
				label += fmt.Sprintf("[%d]", j)
			}
			d, err := trafficLaw(label, v)
			if err != nil {
				return nil, err
			}
			rows[i] = append(rows[i], d)
		}
	}
	return rows, nil
}

func trafficMatrix(c *runtime.Call, name string) [][]float64 {
	return runtime.Arg[[][]float64](c, name)
}

func trafficPositive(name, help string) runtime.Param {
	return runtime.Param{Name: name, Range: bind.Positive, Help: help}
}

func trafficLawKey(name, help string) runtime.Param {
	return runtime.Param{Name: name, Kind: "dist|number", Help: help}
}
