package files

import (
	"fmt"
	"strconv"

	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/trace"
	"github.com/tscript/tscript/stdlib/units"
)

func traceColumnKey(name, help string) runtime.Param {
	return runtime.Param{Name: name, Kind: "integer|text", Range: "[0, inf)", Optional: true, Help: help + " A header's name, or an index from 0."}
}

// traceOptions reads the keys that all readers have, and notes the file.
func traceOptions(c *runtime.Call) (trace.Options, error) {
	run := provenance.From(c.Context())
	o := trace.Options{
		Column: traceColumn(c.Value("column")), TimeColumn: traceColumn(c.Value("time_column")),
		Unit: c.Text("unit"), TimeUnit: c.Text("time_unit"), DateOrder: c.Text("date_order"), Zone: c.Text("zone"),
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

// traceSeconds reads a length of time given as a number or as text, or 0 if it
// is absent or empty.
func traceSeconds(c *runtime.Call, name string) (float64, error) {
	text := c.Text(name)
	if text == "" {
		return c.Float(name), nil
	}
	seconds, err := units.Time(text)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", name, err)
	}
	if seconds <= 0 {
		return 0, fmt.Errorf("%s is %q; it must be positive", name, text)
	}
	return seconds, nil
}
