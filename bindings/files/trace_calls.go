package files

import (
	"errors"
	"fmt"
	"time"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
	"github.com/tscript/tscript/stdlib/trace"
)

func traceCallFuncs() []runtime.Func {
	const calls = "calls := vec.events([0, 900, 2000, 4000, 7300, 7400, 9000], [120, 60, 300, 90, 45, 200, 30])\n"
	window := runtime.Param{Name: "window", Kind: "number|text", Range: bind.Positive, Default: 3600,
		Help: `The period's length: seconds, or text such as "15 min".`}
	stretch := []runtime.Param{
		{Name: "calls", Kind: "events|list", Help: "Calls, or a list of such records, as for several cells or days."},
		{Name: "options", Keys: []runtime.Param{
			window, {Name: "tolerance", Range: "[0, 1)", Default: 0.1, Help: "The share of the busiest period's calls that another may lack."},
		}},
	}
	return []runtime.Func{{
		Name: "calls",
		Help: "Reads call records as events whose sizes are the durations in seconds. Duplicates are removed with a warning, " +
			"and rows with one call's id and one start count as one call.",
		Example: traceExample("calls.csv", "cell,start,duration\nA,2024-01-31 10:00:07,95\nB,2024-01-31 10:00:31,40\n",
			`trace.calls("calls.csv", {where: {cell: "A"}})`),
		Params: traceParams([]runtime.Param{
			traceColumnKey("column", "The column of durations: numbers, or times such as 0:03:25."),
			traceColumnKey("end_column", "The column of the calls' ends, for a file that lacks their durations or their starts."),
			{Name: "key", Kind: runtime.List, Optional: true,
				Help: "The columns in which a duplicate equals another call, besides its start and duration. By default, all of them."},
			{Name: "duplicates", Choices: []string{"drop", "keep"}, Default: "drop", Help: "What to do with duplicates."},
			{Name: "missing", Choices: []string{"drop", "zero", "error"}, Optional: true,
				Help: "What to do with calls that have no duration. By default they are dropped with a warning."},
		}),
		Returns: "events",
		Run:     traceCalls,
	}, {
		Name: "busy_hour",
		Help: "Finds the busiest hour of a record of calls, wherever it starts. " +
			"The fields are `start` (seconds from the record's first call), `stamp` (its date and time, if known), `count`, " +
			"`rate` (calls a second), `mean_holding`, `load` (erlangs carried) and `calls`, the events within it.",
		Example: calls + "trace.busy_hour(calls)",
		Params: []runtime.Param{
			{Name: "calls", Kind: "events", Help: "Events whose sizes are durations."},
			{Name: "options", Keys: []runtime.Param{window, {Name: "by", Choices: []string{"count", "load"}, Default: "count",
				Help: "Whether the most calls or the most erlangs make the busiest period."}}},
		},
		Returns: runtime.Map,
		Run:     traceBusyHour,
	}, {
		Name: "stretches",
		Help: "Lists the clock hours whose number of calls is close to the busiest's. " +
			"The table has the columns `record`, `start`, `stamp`, `count`, `rate` and `load`.",
		Example: calls + "trace.stretches(calls)", Params: stretch,
		Returns: "table",
		Run:     traceStretchTable,
	}, {
		Name: "equal_load",
		Help: "Joins the hours that `stretches` lists, end to end, into events of one steady arrival rate. " +
			"Estimate H from these, since the daily cycle of a whole record passes for long-range dependence.",
		Example: calls + "trace.equal_load(calls).counts().bin(60)", Params: stretch, Returns: "events",
		Run: func(c *runtime.Call) (any, error) {
			periods, err := traceStretches(c)
			return trace.Join(periods), err
		},
	}}
}

func traceCalls(c *runtime.Call) (any, error) {
	common, err := traceOptions(c)
	if err != nil {
		return nil, err
	}
	o := trace.CallOptions{Options: common, EndColumn: traceColumn(c.Value("end_column")), KeepDuplicates: c.Text("duplicates") == "keep"}
	o.Missing = c.Text("missing")
	if c.Has("key") {
		o.Key = []trace.Column{}
	}
	for _, v := range c.List("key") {
		if traceText(v) == "" {
			return nil, errors.New("key must list the names or indices of columns")
		}
		o.Key = append(o.Key, trace.Named(traceText(v)))
	}
	return trace.Calls(traceContext(c), c.Text("path"), o)
}

func traceBusyHour(c *runtime.Call) (any, error) {
	calls := runtime.Arg[series.Events](c, "calls")
	window, err := traceSeconds(c, "window")
	if err != nil {
		return nil, err
	}
	p, err := trace.BusyHour(bind.Context(c), calls, window, c.Text("by") == "load")
	if err != nil {
		return nil, err
	}
	return runtime.Record{
		{Name: "start", Value: p.Start}, {Name: "stamp", Value: traceStamp(p)}, {Name: "count", Value: len(p.Calls.Times)},
		{Name: "rate", Value: p.Rate()}, {Name: "mean_holding", Value: p.MeanHolding()}, {Name: "load", Value: p.Load},
		{Name: "calls", Value: p.Calls},
	}, nil
}

func traceStamp(p trace.Period) string {
	if p.Stamp.IsZero() {
		return ""
	}
	return p.Stamp.Format(time.DateTime)
}

func traceStretches(c *runtime.Call) ([]trace.Period, error) {
	list, ok := c.Value("calls").([]any)
	if !ok {
		list = []any{c.Value("calls")}
	}
	records := make([]series.Events, len(list))
	for i, v := range list {
		records[i], ok = v.(series.Events)
		if !ok {
			return nil, fmt.Errorf("element %d of calls is not events", i)
		}
	}
	window, err := traceSeconds(c, "window")
	if err != nil {
		return nil, err
	}
	return trace.Stretches(bind.Context(c), records, window, c.Float("tolerance"))
}

func traceStretchTable(c *runtime.Call) (any, error) {
	periods, err := traceStretches(c)
	if err != nil {
		return nil, err
	}
	rows := make([][]table.Cell, len(periods))
	for i, p := range periods {
		rows[i] = []table.Cell{
			table.Integer(int64(p.Record)), table.Number(p.Start), table.Text(traceStamp(p)),
			table.Integer(int64(len(p.Calls.Times))), table.Number(p.Rate()), table.Number(p.Load),
		}
	}
	return table.FromRows([]string{"record", "start", "stamp", "count", "rate", "load"}, rows)
}
