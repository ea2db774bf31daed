package bindings

import (
	"fmt"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/units"
)

func unitsModule() runtime.Module {
	return runtime.Module{
		Name: "units",
		Help: "Rates, sizes and times, between the way people write them and bytes and seconds. " +
			"A b is a bit and a B a byte; k, M, G and T are powers of 1000, and Ki, Mi, Gi and Ti powers of 1024.",
		Quantity: bind.Quantity,
		Funcs: []runtime.Func{
			unitsReader("rate", "bytes per second", "100 Mbit/s", units.Rate),
			unitsReader("size", "bytes", "64 KiB", units.Size),
			unitsReader("time", "seconds", "10 ms", units.Time),
			unitsWriter("rate", "bytes per second", 652400, units.BytesPerSecond, units.FormatRate),
			unitsWriter("size", "bytes", 65536, units.Bytes, units.FormatSize),
			unitsWriter("time", "seconds", 0.0125, units.Seconds, units.FormatTime),
			{
				Name: "convert", Help: "Expresses bytes, seconds or bytes per second in another unit, as for an axis or a column.",
				Example: `units.convert([125000, 250000], "Mbit/s")`,
				Params: []runtime.Param{
					{Name: "x", Kind: "number|numbers", Help: "A number or a list, in bytes and seconds."},
					{Name: "unit", Kind: runtime.Text, Help: `The unit wanted, such as "Mbit/s", "KiB" or "ms".`},
				},
				Returns: "number|vec",
				Run:     unitsConvert,
			},
		},
	}
}

func unitsReader(name, base, example string, read func(string) (float64, error)) runtime.Func {
	return runtime.Func{
		Name: name,
		Help: fmt.Sprintf("Reads a %s such as %q into %s. A plain number passes through, so a study's parameter may be either.",
			name, example, base),
		Example: fmt.Sprintf("units.%s(%q)", name, example),
		Params: []runtime.Param{{Name: name, Kind: "number|text|list", Range: "[-inf, inf]",
			Help: "Text, a number, or a list of them, which gives a vec."}},
		Returns: "number|vec",
		Run: func(c *runtime.Call) (any, error) {
			one := func(v any) (float64, error) {
				if text, ok := v.(string); ok {
					return read(text)
				}
				if x, ok := asNumber(v); ok {
					return x, nil
				}
				return 0, fmt.Errorf("the list holds %s; each %s must be text or a number", describe(v), name)
			}
			list, ok := c.Value(name).([]any)
			if !ok {
				return one(c.Value(name))
			}
			values := make([]float64, len(list))
			for i, v := range list {
				var err error
				if values[i], err = one(v); err != nil {
					return nil, err
				}
			}
			return values, nil
		},
	}
}

func unitsWriter(name, base string, example float64, kind units.Kind, write func(float64) string) runtime.Func {
	return runtime.Func{
		Name:    "format_" + name,
		Help:    fmt.Sprintf("Writes a %s for people, to four digits, as in %q.", name, write(example)),
		Example: fmt.Sprintf("units.format_%s(%g)", name, example),
		Params: []runtime.Param{
			{Name: name, Range: "[-inf, inf]", Help: "The " + name + " in " + base + "."},
			{Name: "unit", Kind: runtime.Text, Optional: true, Help: "The unit to write it in. By default, one that suits its size."},
		},
		Returns: runtime.Text,
		Run: func(c *runtime.Call) (any, error) {
			if !c.Has("unit") {
				return write(c.Float(name)), nil
			}
			if u, err := units.Lookup(c.Text("unit")); err == nil && u.Kind != kind {
				return nil, fmt.Errorf("unit is %q, which is %v, not %v", c.Text("unit"), u.Kind, kind)
			}
			return units.Format(c.Float(name), c.Text("unit"))
		},
	}
}

func unitsConvert(c *runtime.Call) (any, error) {
	u, err := units.Lookup(c.Text("unit"))
	if err != nil {
		return nil, err
	}
	list, ok := c.Value("x").([]float64)
	if !ok {
		return u.FromBase(c.Float("x")), nil
	}
	if err := job.Reserve(bind.Context(c), float64(len(list))); err != nil {
		return nil, err
	}
	values := make([]float64, len(list))
	for i, x := range list {
		values[i] = u.FromBase(x)
	}
	return values, nil
}
