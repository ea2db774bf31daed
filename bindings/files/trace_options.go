package files

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/trace"
	"github.com/tscript/tscript/stdlib/units"
)

// traceContext is the context of a call to a reader, whose advice then names options as a script sets them.
func traceContext(c *runtime.Call) context.Context {
	return trace.WithOptionKeys(bind.Context(c))
}

func traceColumnKey(name, help string) runtime.Param {
	return runtime.Param{Name: name, Kind: "integer|text", Range: "[0, inf)", Optional: true,
		Help: help + " A header's name, or an index from 0."}
}

func traceTextKey(name, help string) runtime.Param {
	return runtime.Param{Name: name, Kind: runtime.Text, Optional: true, Help: help}
}

func tracePath() runtime.Param {
	return runtime.Param{Name: "path", Kind: runtime.Text, Help: `The file, or "-" for standard input.`}
}

// traceParams returns a reader's parameters: its own keys, then those that describe any trace.
func traceParams(own []runtime.Param) []runtime.Param {
	common := []runtime.Param{
		traceColumnKey("time_column", "The column of times."),
		traceTextKey("unit", `The unit of values written without one, such as "bit", "kB" or "Mbit/s". `+
			`It overrides the header's; "none" keeps the file's numbers.`),
		traceTextKey("time_unit", `The unit of numeric times, such as "ms", or "excel" for a spreadsheet's day numbers.`),
	}
	return []runtime.Param{tracePath(), {Name: "options", Keys: slices.Concat(own, common, traceLayoutKeys())}}
}

// traceLayoutKeys describe any table.
func traceLayoutKeys() []runtime.Param {
	return []runtime.Param{
		{Name: "date_order", Choices: []string{"dmy", "mdy", "ymd"}, Optional: true, Help: "How to read a date such as 6/7/2005."},
		traceTextKey("zone", `The time zone of stamps written without one, such as "Europe/Paris". By default, UTC.`),
		{Name: "where", Kind: runtime.Map, Optional: true, Help: `Keeps the rows whose cells have these texts, as in {port: "eth0"}.`},
		traceTextKey("delimiter", `The character between cells; " " stands for any run of blanks.`),
		{Name: "decimal", Choices: []string{".", ","}, Optional: true, Help: "The decimal mark."},
		{Name: "skip", Kind: runtime.Integer, Range: "[0, inf)", Optional: true, Help: "The number of lines to pass over first."},
		traceTextKey("sheet", "The sheet of a workbook. By default, the first with a table of numbers."),
	}
}

// traceSeriesKeys say how rows become slots.
func traceSeriesKeys() []runtime.Param {
	return []runtime.Param{
		{Name: "dt", Kind: "number|text", Range: bind.Positive, Optional: true,
			Help: `A slot's length: seconds, or text such as "10 ms". By default the file's times give it, or it is 1. ` +
				`With "auto", uneven times get a round length too.`},
		{Name: "start", Kind: "number|text", Optional: true,
			Help: "When the first slot begins, on the file's clock: seconds, or a date and time. By default, the first time."},
		traceColumnKey("column", "The column of values."),
		traceColumnKey("duration_column", "The column of each row's duration or end, over which its work is spread. "+
			`By default it is found by its name, and "none" turns that off.`),
		{Name: "values", Choices: []string{"amount", "rate", "counter", "gap", "count"}, Optional: true,
			Help: "What a value is: work, work per second, a running total, or the time since the last event; " +
				`with "count" each row or packet is 1. By default it is what the file shows, and otherwise an amount.`},
		{Name: "speed", Kind: "number|text", Range: bind.Positive, Optional: true,
			Help: `The link's speed: bytes a second, or text such as "1 Gbit/s". It turns percentages into rates, ` +
				"and a rate of over twice as much is set aside."},
		{Name: "missing", Choices: []string{"interpolate", "previous", "zero", "drop", "error"}, Optional: true,
			Help: "What to do with slots that have no value. By default a few are interpolated with a warning, and over a tenth are an error."},
		{Name: "repeated", Choices: []string{"sum", "mean", "first", "last"}, Optional: true, Help: "How to merge rows that have the same time."},
		{Name: "counter_bits", Kind: runtime.Integer, Range: "[32, 64]", Optional: true,
			Help: "A counter's width, 32 or 64, which makes every fall a wrap and none a reset."},
	}
}

// traceSeriesOptions reads the keys of traceSeriesKeys too.
func traceSeriesOptions(c *runtime.Call) (trace.Options, error) {
	o, err := traceOptions(c)
	if err != nil {
		return o, err
	}
	o.Start, o.DurationColumn = traceText(c.Value("start")), traceColumn(c.Value("duration_column"))
	o.Values, o.CounterBits = c.Text("values"), c.Int("counter_bits")
	o.Missing, o.Repeated = c.Text("missing"), c.Text("repeated")
	o.Speed, err = traceQuantity(c, "speed", units.Rate)
	o.AutoDt = c.Value("dt") == "auto"
	if err == nil && !o.AutoDt {
		o.Dt, err = traceSeconds(c, "dt")
	}
	return o, err
}

// traceOptions reads the keys that all readers of traces have, and notes the file.
func traceOptions(c *runtime.Call) (trace.Options, error) {
	o, err := traceLayout(c)
	o.Column, o.TimeColumn = traceColumn(c.Value("column")), traceColumn(c.Value("time_column"))
	o.Unit, o.TimeUnit = c.Text("unit"), c.Text("time_unit")
	return o, err
}

// traceLayout reads the keys of traceLayoutKeys, and notes the file.
func traceLayout(c *runtime.Call) (trace.Options, error) {
	run := provenance.From(c.Context())
	o := trace.Options{
		DateOrder: c.Text("date_order"), Zone: c.Text("zone"),
		Delimiter: c.Text("delimiter"), Decimal: c.Text("decimal"), Skip: c.Int("skip"), Sheet: c.Text("sheet"), Stdin: run.Stdin,
	}
	for _, f := range runtime.Arg[runtime.Record](c, "where") {
		text := traceText(f.Value)
		if text == "" && f.Value != "" {
			return o, fmt.Errorf("where has %s; each of its values must be text or a number", f.Name)
		}
		o.Where = append(o.Where, trace.Filter{Column: trace.Named(f.Name), Text: text})
	}
	return o, provenance.NoteFile(c.Context(), c.Text("path"))
}

// traceColumn reads a name or an index. Empty text is no choice, so that it can
// be the default of a study's parameter.
func traceColumn(v any) trace.Column {
	switch v := v.(type) {
	case int:
		return trace.Index(v)
	case string:
		if v != "" {
			return trace.Named(v)
		}
	}
	return trace.Column{}
}

// traceText returns text as it is, a number in its shortest form, and otherwise "".
func traceText(v any) string {
	switch v := v.(type) {
	case string:
		return v
	case int, int64:
		return fmt.Sprint(v)
	case float64:
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return ""
}

func traceSeconds(c *runtime.Call, name string) (float64, error) {
	return traceQuantity(c, name, units.Time)
}

// traceQuantity reads a positive quantity given as a number or as text, or 0 if it is absent or empty.
func traceQuantity(c *runtime.Call, name string, parse func(string) (float64, error)) (float64, error) {
	text := c.Text(name)
	if text == "" {
		return c.Float(name), nil
	}
	x, err := parse(text)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	if x <= 0 {
		return 0, fmt.Errorf("%s is %q; it must be positive", name, text)
	}
	return x, nil
}
