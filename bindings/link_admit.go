package bindings

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

func linkAdmit() runtime.Func {
	return linkFunc(runtime.Func{
		Name: "admit", Returns: runtime.Integer,
		Help: "How many independent sources like `x` fit on a link within a target of overflow, loss or delay. " +
			"With `existing`, how many fit beside a mix of other classes.",
		Example: "link.admit(" + linkExampleSource + ", {capacity: 10000, buffer: 100, overflow: 1e-6})",
	}, func(c *runtime.Call, s traffic.Source, l link.Link, o link.Options) (any, error) {
		var existing []traffic.Part
		for i, item := range c.List("existing") {
			class, err := linkClass(c, fmt.Sprintf("existing[%d]", i), item)
			if err != nil {
				return nil, err
			}
			existing = append(existing, class)
		}
		target, err := linkTargetWithBuffer(c)
		if err != nil {
			return nil, err
		}
		return link.AdmitFor(bind.Context(c), s, existing, l, target, o)
	}, append(linkTargetKeys(linkCapacityKey(), linkOptionalBufferKey()), runtime.Param{
		Name: "existing", Kind: runtime.List, Optional: true,
		Help: "The traffic already on the link: sources, series, events, or maps of a `source` and its `count`.",
	})...)
}

// linkClass reads one item of existing.
func linkClass(c *runtime.Call, place string, item any) (class traffic.Part, err error) {
	count := 1.0
	fields, ok := item.(map[string]any)
	if ok {
		for _, key := range slices.Sorted(maps.Keys(fields)) {
			switch key {
			case "source":
			case "count":
				count, ok = asNumber(fields[key])
				if !ok || !(count >= 0 && count <= math.MaxInt32) || count != math.Floor(count) {
					return class, fmt.Errorf("%s.count is %v; it must be a whole number from 0 to %d", place, fields[key], math.MaxInt32)
				}
			default:
				return class, fmt.Errorf("%s has the unknown key %q; its keys are source and count", place, key)
			}
		}
		item = fields["source"]
	}
	values, listed := item.([]float64)
	if listed {
		item = series.Series{Values: values, Dt: 1}
	}
	if class.Source, err = linkTraffic(c, item); err != nil {
		return class, fmt.Errorf("%s: %w", place, err)
	}
	if class.Source == nil {
		return class, fmt.Errorf("%s must be a source, a series, events, or a map of source and count", place)
	}
	class.Count = int(count)
	return class, nil
}
