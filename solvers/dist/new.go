package dist

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tscript/tscript/solvers/internal/check"
)

// New builds a law of the named family from any natural set of its parameters,
// named as in scripts: New("lomax", {"shape": 1.5, "mean": 1}). Wherever a
// variance serves, so does sd or scv, and a rate serves for a scale in the
// exponential, gamma and erlang families. Parameters beyond those that fix the
// law must agree with it to five digits.
//
// [Families] lists the names. Laws that take lists have only their constructors.
func New(family string, parameters map[string]float64) (Dist, error) {
	forms := formsOf(family)
	if forms == nil {
		return nil, fmt.Errorf("there is no family %q; it must be one of %s", family, strings.Join(Families(), ", "))
	}
	names := slices.Sorted(maps.Keys(parameters))
	for _, name := range names {
		if err := check.Finite(name, parameters[name]); err != nil {
			return nil, err
		}
	}
	known, err := withVariance(parameters)
	if err != nil {
		return nil, err
	}
	for _, f := range forms {
		keys := strings.Fields(f.keys)
		values := make([]float64, 0, len(keys))
		for _, key := range keys {
			if v, ok := known[key]; ok {
				values = append(values, v)
			}
		}
		if len(values) < len(keys) {
			continue
		}
		d, err := f.build(values, known)
		if err != nil {
			return nil, err
		}
		return d, agrees(d, names, parameters)
	}
	sets := make([]string, len(forms))
	for i, f := range forms {
		sets[i] = "{" + strings.ReplaceAll(f.keys, " ", ", ") + "}"
	}
	return nil, fmt.Errorf("{%s} does not fix the distribution; give %s", strings.Join(names, ", "), strings.Join(sets, " or "))
}

// withVariance adds the variance that an sd or an scv implies.
func withVariance(parameters map[string]float64) (map[string]float64, error) {
	known := maps.Clone(parameters)
	mean, hasMean := known["mean"]
	for _, name := range []string{"scv", "sd", "variance"} {
		v, ok := parameters[name]
		if !ok {
			continue
		}
		if err := check.Positive(name, v); err != nil {
			return nil, err
		}
		switch {
		case name == "variance":
			known["variance"] = v
		case name == "sd":
			known["variance"] = v * v
		case hasMean:
			known["variance"] = v * mean * mean
		}
	}
	return known, nil
}

// agrees requires that d has every parameter that was asked for.
func agrees(d Dist, names []string, given map[string]float64) error {
	sd := math.Sqrt(d.Variance())
	actual := append(Parameters(d), Parameter{"mean", d.Mean()}, Parameter{"variance", d.Variance()},
		Parameter{"sd", sd}, Parameter{"scv", SCV(d)})
	for _, name := range names {
		i := slices.IndexFunc(actual, func(p Parameter) bool { return p.Name == name })
		if i < 0 {
			return fmt.Errorf("%s is not a parameter of %v", name, d)
		}
		want, got := given[name], actual[i].Value
		slack := 1e-5 * math.Abs(want)
		if name == "mean" && sd < inf {
			slack += 1e-14 * min(sd, 1)
		}
		if !(math.Abs(got-want) <= slack) {
			return fmt.Errorf("%s is %g, but the other parameters give %v, whose %s is %s; leave one out",
				name, want, d, name, check.Number(got))
		}
	}
	return nil
}
