package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// cloudWatchAnswer is the JSON of the AWS CLI's get-metric-statistics or get-metric-data.
type cloudWatchAnswer struct{}

func (cloudWatchAnswer) recognise(n *markup.Node) bool {
	return n.Has("Datapoints") || n.Has("MetricDataResults")
}

func (cloudWatchAnswer) read(d *documents) (*sheet.Table, error) {
	if d.first.Has("Datapoints") {
		return readCloudWatchStatistics(d)
	}
	var results []metricResult
	more := false
	err := d.each(func(answer *markup.Node) error {
		more = answer.Value("NextToken") != ""
		for _, n := range answer.Get("MetricDataResults").Items() {
			results = append(results, metricResult{
				id: n.Value("Id"), label: n.Value("Label"), status: n.Value("StatusCode"),
				times: n.Get("Timestamps").Items(), values: n.Get("Values").Items(),
			})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if more {
		d.Warn("the answer has a NextToken, so it holds only part of the time that was asked for")
	}
	return tabulateMetricResults(d.ctx, d.Input, results)
}

var errNoDatapoints = errors.New("the answer from CloudWatch holds no data points; check the metric's dimensions, period and unit")

func readCloudWatchStatistics(d *documents) (*sheet.Table, error) {
	if d.alone && len(d.first.Get("Datapoints").Items()) == 0 {
		return nil, errNoDatapoints
	}
	label := ""
	points := recordsOf(d.items(func(answer *markup.Node) ([]markup.Node, error) {
		label = answer.Value("Label")
		points := answer.Get("Datapoints").Items() // which come in no order
		slices.SortStableFunc(points, func(a, b markup.Node) int { return cmp.Compare(a.Value("Timestamp"), b.Value("Timestamp")) })
		return points, nil
	}))
	next := func() (record, error) {
		r, err := points()
		r.add("Label", label)
		addSum(&r)
		return r, err
	}
	return withVendor(tabulate(sheet.Facts{Format: d.describe("CloudWatch")}, next, func(name string) sheet.Column {
		if name == "Label" {
			return keyColumn(name)
		}
		return plainColumn(name)
	}))
}

// addSum restores the bytes of a period from their average and the number of samples, which leaves no doubt.
func addSum(point *record) {
	fields := map[string]string{}
	for _, f := range point.fields {
		fields[f.name] = f.text
	}
	average, hasAverage := numberIn(fields["Average"])
	samples, hasSamples := numberIn(fields["SampleCount"])
	if hasAverage && hasSamples && fields["Sum"] == "" && fields["Unit"] == "Bytes" {
		point.add("Sum", numberCell(average*samples))
	}
}

// metricResult is one series of get-metric-data, or one page of it.
type metricResult struct {
	id, label, status string
	times, values     []markup.Node
}

// tabulateMetricResults leaves the reading in doubt, as the answer names neither the statistic nor the unit.
func tabulateMetricResults(ctx context.Context, in Input, results []metricResult) (*sheet.Table, error) {
	var held heldRows
	for _, r := range results {
		if len(r.times) != len(r.values) {
			return nil, fmt.Errorf("the result %q has %d time stamps but %d values", r.id, len(r.times), len(r.values))
		}
		if r.status == "InternalError" || r.status == "Forbidden" {
			in.Warn("the result %q has the status %s, so it may lack data", r.id, r.status)
		}
		for i, value := range r.values {
			if err := held.add(ctx, value.Line, r.times[i].Text, value.Text, r.id, r.label); err != nil {
				return nil, err
			}
		}
	}
	if len(held.rows) == 0 {
		return nil, errNoDatapoints
	}
	value := sheet.Column{Name: "Value", Role: sheet.Value, Default: true}
	isNetwork := func(r metricResult) bool {
		return strings.Contains(r.label, "NetworkIn") || strings.Contains(r.label, "NetworkOut") || strings.Contains(r.label, "Bytes")
	}
	if !slices.ContainsFunc(results, func(r metricResult) bool { return !isNetwork(r) }) {
		value = unnamedStatistic("Value", "Bytes")
	}
	id, label := labelColumn("Id"), keyColumn("Label")
	ids := map[string]string{}
	for _, r := range results {
		if cmp.Or(ids[r.label], r.id) != r.id {
			id.Role = sheet.Key
		}
		ids[r.label] = r.id
	}
	columns := []sheet.Column{timeColumn("Timestamp"), value, id, label}
	return sheet.Declare(sheet.Facts{Format: "CloudWatch's metric data"}, columns, sheet.Rows(held.rows))
}

// unnamedStatistic is a column of bytes that may be a Sum or an Average.
func unnamedStatistic(name, unit string) sheet.Column {
	c := sheet.Column{Name: name, Default: true}
	if unit == "Bytes" {
		c.Role, c.Unit = sheet.Value, "B"
		c.Rivals = []sheet.Rival{
			{Text: "bytes a minute, as the Average of EC2's NetworkIn is, and no Sum", Values: "rate", Unit: "B/min"},
			{Text: "bytes a second", Values: "rate", Unit: "B/s"},
		}
	}
	return c
}

// cloudWatchText is the same answers with --output text. A line starts with the
// name of its list, and has the fields in alphabetical order, without their names.
type cloudWatchText struct{}

func (cloudWatchText) Recognise(head []byte) bool {
	return slices.ContainsFunc(headLines(head, 2), func(line string) bool {
		words := strings.Fields(line)
		return len(words) >= 3 && (words[0] == "DATAPOINTS" || words[0] == "METRICDATARESULTS")
	})
}

func (cloudWatchText) Read(ctx context.Context, in Input) (*sheet.Table, error) {
	lines := scanLines(sheet.Lines(in.Reader), func(line string) ([]string, error) {
		if strings.Contains(line, "\t") {
			return strings.Split(strings.TrimSpace(line), "\t"), nil
		}
		return strings.Fields(line), nil
	})
	rows, err := holdRows(ctx, lines)
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(rows, func(row sheet.Row) bool { return row.Cells[0] == "DATAPOINTS" }) {
		return tabulateDatapoints(rows)
	}
	var results []metricResult
	for _, row := range rows {
		value := markup.Node{Text: row.Cells[len(row.Cells)-1], Line: row.Line}
		last := len(results) - 1
		switch {
		case row.Cells[0] == "METRICDATARESULTS" && len(row.Cells) >= 3:
			results = append(results, metricResult{id: row.Cells[1], label: row.Cells[2], status: value.Text})
		case row.Cells[0] == "TIMESTAMPS" && last >= 0:
			results[last].times = append(results[last].times, value)
		case row.Cells[0] == "VALUES" && last >= 0:
			results[last].values = append(results[last].values, value)
		}
	}
	return tabulateMetricResults(ctx, in, results)
}

var cloudWatchStatistics = []string{"Average", "Maximum", "Minimum", "SampleCount", "Sum"}

func tabulateDatapoints(rows []sheet.Row) (*sheet.Table, error) {
	var points []sheet.Row
	label := ""
	for _, row := range rows {
		switch row.Cells[0] {
		case "DATAPOINTS":
			row.Cells = append(row.Cells, label)
			points = append(points, row)
			if len(row.Cells) != len(points[0].Cells) || len(row.Cells) < 5 {
				return nil, fmt.Errorf("line %d is not a data point with its statistics, time and unit", row.Line)
			}
		case "EXTENDEDSTATISTICS":
		default:
			label = strings.Join(row.Cells, " ")
		}
	}
	statistics := len(points[0].Cells) - 4
	stamp, unit := 1+statistics, 2+statistics
	columns := []sheet.Column{labelColumn("List")}
	for i := range statistics {
		c := unnamedStatistic(fmt.Sprint("Statistic ", i+1), points[0].Cells[unit])
		c.Default = statistics == 1
		if statistics == len(cloudWatchStatistics) {
			c = plainColumn(cloudWatchStatistics[i])
		}
		columns = append(columns, c)
	}
	columns = append(columns, timeColumn("Timestamp"), plainColumn("Unit"), keyColumn("Label"))
	slices.SortStableFunc(points, func(a, b sheet.Row) int { return cmp.Compare(a.Cells[stamp], b.Cells[stamp]) })
	return withVendor(sheet.Declare(sheet.Facts{Format: "CloudWatch's statistics"}, columns, sheet.Rows(points)))
}
