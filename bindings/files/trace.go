package files

import (
	"fmt"
	"slices"
	_ "time/tzdata" // so that the option zone works where the system has no zones

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/trace"
)

func traceModule() runtime.Module {
	return runtime.Module{
		Name: "trace",
		Help: "Measured traffic from captures (pcap, pcapng), CSV and other text, and xlsx, read into bytes and seconds. " +
			"Files may be compressed with gzip, zstd, bzip2 or zip.",
		Funcs: append([]runtime.Func{traceSeries(), traceEvents(), traceAllEvents()}, traceCallFuncs()...),
	}
}

// traceExample is code that writes a file for the rest of an example to read.
func traceExample(name, content, code string) string {
	return fmt.Sprintf("file := import(\"os\").create(%q)\nfile.write_string(%q)\nfile.close()\n%s", name, content, code)
}

func traceSeries() runtime.Func {
	return runtime.Func{
		Name: "series",
		Help: "Reads a file as a series of work per slot. A file without times has a row per slot, and times on an even grid give `dt`. " +
			"Other rows, and packets, are summed into slots of `dt`, and a last partial slot is dropped. " +
			"The series' `unit` is \"bytes\" if the file or the options name a unit, and empty if the numbers are the file's own.",
		Example: traceExample("link.csv", "time,in (Mbit/s)\n2024-01-31 10:00,80\n2024-01-31 10:05,96\n", `trace.series("link.csv")`),
		Params: traceParams([]runtime.Param{
			{Name: "dt", Kind: "number|text", Range: bind.Positive, Optional: true, Help: `A slot's length: seconds, or text such as "10 ms". By default the file's times give it, or it is 1. With "auto", uneven times get a round length too.`},
			{Name: "start", Kind: "number|text", Optional: true, Help: "When the first slot begins, on the file's clock: seconds, or a date and time. By default, the first time."},
			traceColumnKey("column", "The column of values."),
			{Name: "values", Choices: []string{"amount", "rate", "counter", "gap", "count"}, Optional: true,
				Help: "What a value is: work, work per second, a running total, or the time since the last event; with \"count\" each row or packet is 1. " +
					"By default a rate if its unit is one, and otherwise an amount."},
			{Name: "missing", Choices: []string{"interpolate", "previous", "zero", "drop", "error"}, Optional: true,
				Help: "What to do with slots that have no value. By default a few are interpolated with a warning, and over a tenth are an error."},
			{Name: "repeated", Choices: []string{"sum", "mean", "first", "last"}, Optional: true, Help: "How to merge rows that have the same time."},
			{Name: "counter_bits", Kind: runtime.Integer, Range: "[32, 64]", Optional: true, Help: "A counter's width, 32 or 64, which makes every fall a wrap and none a reset."},
		}),
		Run: func(c *runtime.Call) (any, error) {
			o, err := traceOptions(c)
			if err != nil {
				return nil, err
			}
			if c.Value("dt") == "auto" {
				o.AutoDt = true
			} else if o.Dt, err = traceSeconds(c, "dt"); err != nil {
				return nil, err
			}
			o.Start, o.Values, o.CounterBits = traceText(c.Value("start")), c.Text("values"), c.Int("counter_bits")
			o.Missing, o.Repeated = c.Text("missing"), c.Text("repeated")
			return trace.Series(bind.Context(c), c.Text("path"), o)
		},
	}
}

func traceEvents() runtime.Func {
	return runtime.Func{
		Name: "events",
		Help: "Reads the time and size of each packet or row of a file. Times are seconds from the first, whose stamp is `origin`. " +
			"A packet's size is its length on the wire. A single column holds times, or gaps if `values` says so.",
		Example: traceExample("packets.txt", "0.0013 1090\n0.0015 174\n0.0042 162\n", `trace.events("packets.txt", {unit: "B"})`),
		Params: traceParams([]runtime.Param{
			traceColumnKey("column", "The column of sizes, or of gaps."),
			{Name: "values", Choices: []string{"amount", "gap", "count"}, Optional: true,
				Help: "What a value is: a size, or the time since the last event; with \"count\" each size is 1."},
			{Name: "missing", Choices: []string{"drop", "zero", "error"}, Optional: true, Help: "What to do with rows that have no size. By default they are dropped with a warning."},
		}),
		Run: func(c *runtime.Call) (any, error) {
			o, err := traceOptions(c)
			if err != nil {
				return nil, err
			}
			o.Values, o.Missing = c.Text("values"), c.Text("missing")
			return trace.Events(bind.Context(c), c.Text("path"), o)
		},
	}
}

// traceParams returns a reader's parameters: its own keys, then those that
// describe any table.
func traceParams(own []runtime.Param) []runtime.Param {
	text := func(name, help string) runtime.Param {
		return runtime.Param{Name: name, Kind: runtime.Text, Optional: true, Help: help}
	}
	return []runtime.Param{
		{Name: "path", Kind: runtime.Text, Help: `The file, or "-" for standard input.`},
		{Name: "options", Keys: slices.Concat(own, []runtime.Param{
			traceColumnKey("time_column", "The column of times."),
			text("unit", `The unit of values written without one, such as "bit", "kB" or "Mbit/s". It overrides the header's; "none" keeps the file's numbers.`),
			text("time_unit", `The unit of numeric times, such as "ms", or "excel" for a spreadsheet's day numbers.`),
			{Name: "date_order", Choices: []string{"dmy", "mdy", "ymd"}, Optional: true, Help: "How to read a date such as 6/7/2005."},
			text("zone", `The time zone of stamps written without one, such as "Europe/Paris". By default, UTC.`),
			{Name: "where", Kind: runtime.Map, Optional: true, Help: `Keeps the rows whose cells have these texts, as in {port: "eth0"}.`},
			text("delimiter", `The character between cells; " " stands for any run of blanks.`),
			{Name: "decimal", Choices: []string{".", ","}, Optional: true, Help: "The decimal mark."},
			{Name: "skip", Kind: runtime.Integer, Range: "[0, inf)", Optional: true, Help: "The number of lines to pass over first."},
			text("sheet", "The sheet of a workbook. By default, the first with a table of numbers."),
		})},
	}
}
