package files

import (
	"fmt"
	_ "time/tzdata" // so that the option zone works where the system has no zones

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/trace"
)

func traceModule() runtime.Module {
	return runtime.Module{
		Name: "trace",
		Help: "Measured traffic from captures (pcap, pcapng), CSV and other text, xlsx, JSON and XML, read into bytes and seconds. " +
			"Files may be compressed with gzip, zstd, bzip2 or zip.",
		Funcs: append([]runtime.Func{traceSeries(), traceAll(), traceEvents(), traceAllEvents(), tracePrometheus()}, traceCallFuncs()...),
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
			"Flows are spread over their durations. Other rows, and packets, are summed into slots of `dt`, and a last partial slot is dropped. " +
			"The series' `unit` is \"bytes\" if the file or the options name a unit, and empty if the numbers are the file's own. " +
			"Its `reading` says how the file was read, and what other readings it allows.",
		Example: traceExample("link.csv", "time,in (Mbit/s)\n2024-01-31 10:00,80\n2024-01-31 10:05,96\n", `trace.series("link.csv")`),
		Params:  traceParams(traceSeriesKeys()),
		Returns: "series",
		Run: func(c *runtime.Call) (any, error) {
			o, err := traceSeriesOptions(c)
			if err != nil {
				return nil, err
			}
			return trace.Series(traceContext(c), c.Text("path"), o)
		},
	}
}

func traceAll() runtime.Func {
	by := traceColumnKey("by", "The column whose values tell the series apart, or for a capture "+
		`"direction", "source", "destination", "port", "protocol", "dscp", "vlan" or "flow".`)
	return runtime.Func{
		Name: "all",
		Help: "Reads every series of a file in one pass, each as `series` would, and gives a map of them by name. " +
			"There is one for each value of the column `by`, or without it for each column of values. " +
			"Where a value has several such columns and `column` names none, each gives a series, named as in \"eth0 in\". " +
			"A series that cannot be read is left out with a warning.",
		Example: traceExample("ports.csv", "time,port,Mbit/s\n10:00,eth0,80\n10:00,eth1,8\n10:05,eth0,96\n10:05,eth1,16\n",
			`trace.all("ports.csv", {by: "port"}).eth1`),
		Params:  traceParams(append([]runtime.Param{by}, traceSeriesKeys()...)),
		Returns: runtime.Map,
		Run: func(c *runtime.Call) (any, error) {
			o, err := traceSeriesOptions(c)
			if err != nil {
				return nil, err
			}
			all, err := trace.All(traceContext(c), c.Text("path"), traceColumn(c.Value("by")), o)
			return traceMap(all), err
		},
	}
}

// traceMap gives series to a script as a map by their names.
func traceMap(all []trace.Labelled) runtime.Record {
	record := make(runtime.Record, len(all))
	for i, one := range all {
		record[i] = runtime.Field{Name: one.Name, Value: one.Series}
	}
	return record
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
			{Name: "missing", Choices: []string{"drop", "zero", "error"}, Optional: true,
				Help: "What to do with rows that have no size. By default they are dropped with a warning."},
		}),
		Returns: "events",
		Run: func(c *runtime.Call) (any, error) {
			o, err := traceOptions(c)
			if err != nil {
				return nil, err
			}
			o.Values, o.Missing = c.Text("values"), c.Text("missing")
			return trace.Events(traceContext(c), c.Text("path"), o)
		},
	}
}
