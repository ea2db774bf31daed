package bindings

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
)

// A nested value lies within an argument, where no declaration checks it. Its errors name its place.
type nested struct {
	place string
	value any
}

func (n nested) given() bool { return n.value != nil }

func (n nested) misfit(want string) error {
	if !n.given() {
		return fmt.Errorf("%s is missing; it must be %s", n.place, want)
	}
	return fmt.Errorf("%s is %s; it must be %s", n.place, describe(n.value), want)
}

// nestedItems returns the items of a list.
func nestedItems(place string, list []any) []nested {
	items := make([]nested, len(list))
	for i, item := range list {
		items[i] = nested{fmt.Sprintf("%s[%d]", place, i), item}
	}
	return items
}

// A nestedMap is a map or a record within an argument.
type nestedMap struct {
	place  string
	values map[string]any
}

func (m nestedMap) at(key string) nested { return nested{m.place + "." + key, m.values[key]} }

func (m nestedMap) keys() []string { return slices.Sorted(maps.Keys(m.values)) }

// asMap reads a map. If any keys are listed, it may have only those.
func (n nested) asMap(keys ...string) (nestedMap, error) {
	m := nestedMap{place: n.place}
	switch v := n.value.(type) {
	case map[string]any:
		m.values = v
	case runtime.Record:
		m.values = make(map[string]any, len(v))
		for _, f := range v {
			m.values[f.Name] = f.Value
		}
	default:
		return m, n.misfit("a map")
	}
	for _, key := range m.keys() {
		if keys != nil && !slices.Contains(keys, key) {
			return m, fmt.Errorf("%s has the unknown key %q; its keys are %s", n.place, key, strings.Join(keys, ", "))
		}
	}
	return m, nil
}

// asText reads text, which is empty if it is left out.
func (n nested) asText() (string, error) {
	text, ok := n.value.(string)
	if !ok && n.given() {
		return "", n.misfit("text")
	}
	return text, nil
}

// asNumber reads a number, an estimate, or text with a unit of the given kind.
func (n nested) asNumber(unit string) (float64, error) {
	switch v := n.value.(type) {
	case int:
		return float64(v), nil
	case float64:
		return v, nil
	case string:
		x, err := bind.Quantity(runtime.Param{Unit: unit}, v)
		if err != nil {
			return 0, fmt.Errorf("%s: %w", n.place, err)
		}
		return x, nil
	}
	e, ok := asEstimate(n.value)
	if !ok {
		return 0, n.misfit("a number")
	}
	return e.Value, nil
}

// asCount reads a whole number from least on, which is fallback if it is left out.
func (n nested) asCount(least, fallback int) (int, error) {
	if !n.given() {
		return fallback, nil
	}
	const most = 1e9
	x, err := n.asNumber(bind.Share)
	if err != nil || x != math.Floor(x) || x < float64(least) || x > most {
		return 0, n.misfit(fmt.Sprintf("a whole number from %d to 1e9", least))
	}
	return int(x), nil
}

// asDuration reads a law, or a time as the mean of an exponential one.
func (n nested) asDuration() (dist.Dist, error) {
	law, ok := n.value.(dist.Dist)
	if ok {
		return law, nil
	}
	mean, err := n.asNumber(bind.Time)
	_, text := n.value.(string)
	if err != nil && text {
		return nil, err
	}
	if err == nil && mean > 0 {
		law, err = dist.NewExponential(1 / mean)
	}
	if err != nil || law == nil {
		return nil, n.misfit("a dist, or a positive time as the mean of an exponential one")
	}
	return law, nil
}
