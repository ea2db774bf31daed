package format

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// prometheusAnswer is an answer of Prometheus' HTTP API to a range query, several
// in a row, or the list of series alone, as promtool and jq write it.
type prometheusAnswer struct{}

func (prometheusAnswer) recognise(n *markup.Node) bool {
	isSeries := n.Has("metric", "values") && n.Get("metric").Kind == markup.Object && !n.Has("timestamps")
	return isSeries || n.Has("status", "errorType") || n.Get("data").Has("resultType") || n.Has("resultType")
}

// prometheusSeries is a set of labels, and its samples.
type prometheusSeries struct {
	labels  map[string]string
	samples []prometheusSample
}

type prometheusSample struct{ time, value string }

func (prometheusAnswer) read(d *documents) (*sheet.Table, error) {
	var all []prometheusSeries
	var memory budget.Budget
	err := d.each(func(answer *markup.Node) error {
		results, err := prometheusResults(d, answer)
		for i := 0; i < len(results) && err == nil; i++ {
			var s prometheusSeries
			if s, err = readPrometheusSeries(&results[i]); err == nil {
				all = append(all, s)
				err = memory.Spend(d.ctx, 72*len(s.samples)+100*len(s.labels))
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if len(all) == 0 {
		return nil, errors.New("the answer holds no series; the query matched nothing in that time")
	}
	return tabulatePrometheus(d, all)
}

func prometheusResults(d *documents, answer *markup.Node) ([]markup.Node, error) {
	if answer.Value("status") == "error" {
		return nil, fmt.Errorf("this is an error from Prometheus: %s: %s", answer.Value("errorType"), answer.Value("error"))
	}
	for _, warning := range answer.Get("warnings").Items() {
		d.Warn("Prometheus warned: %s", warning.Text)
	}
	if answer.Has("metric") {
		return answer.Items(), nil
	}
	data := cmp.Or(answer.Get("data"), answer)
	if data.Value("resultType") != "matrix" {
		return nil, fmt.Errorf("line %d: the answer is of type %q, which is one instant; ask /api/v1/query_range",
			data.Line, data.Value("resultType"))
	}
	return data.Get("result").Items(), nil
}

func readPrometheusSeries(n *markup.Node) (prometheusSeries, error) {
	s := prometheusSeries{labels: map[string]string{}}
	if !n.Has("metric", "values") {
		return s, fmt.Errorf("line %d: a series lacks its labels or its values, as a native histogram does", n.Line)
	}
	for _, label := range n.Get("metric").Children {
		s.labels[label.Name] = label.Text
	}
	points := n.Get("values").Items()
	s.samples = make([]prometheusSample, len(points))
	for i, point := range points {
		if len(point.Children) != 2 {
			return s, fmt.Errorf("line %d: a sample is not a time and a value", point.Line)
		}
		s.samples[i] = prometheusSample{point.Children[0].Text, point.Children[1].Text}
		if strings.HasSuffix(s.samples[i].value, "Inf") { // a division by 0
			s.samples[i].value = ""
		}
	}
	return s, nil
}

// labelRanks orders the labels, as series are named by the first that tell them apart.
var labelRanks = map[string]int{"ifName": -4, "device": -4, "interface": -4, "ifDescr": -3, "instance": -2, "__name__": 1, "job": 2}

// tabulatePrometheus gives each label a column.
func tabulatePrometheus(d *documents, all []prometheusSeries) (*sheet.Table, error) {
	present := map[string]bool{}
	for _, s := range all {
		for name := range s.labels {
			present[name] = true
		}
	}
	names := slices.Sorted(maps.Keys(present))
	slices.SortStableFunc(names, func(a, b string) int { return labelRanks[a] - labelRanks[b] })
	value := sheet.Column{Name: "value", Role: sheet.Value, Default: true}
	facts := sheet.Facts{Format: "an answer from Prometheus"}
	if d.first.Has("query") { // which the package prometheus adds
		step, _ := numberIn(d.first.Value("step"))
		describeQuery(d.Input, d.first.Value("query"), step, &facts, &value)
	}
	columns := []sheet.Column{timeColumn("time"), value}
	for _, name := range names {
		columns = append(columns, keyColumn(name))
	}
	var cells, times []string
	facts.Place = func(line int) string { return sampleName(times, line) }
	var waiting []prometheusSample
	return sheet.Declare(facts, columns, sheet.SourceFunc(func() (sheet.Row, error) {
		for len(waiting) == 0 {
			if len(all) == 0 {
				return sheet.Row{}, io.EOF
			}
			cells = []string{"", ""}
			for _, name := range names {
				cells = append(cells, all[0].labels[name])
			}
			waiting, all = all[0].samples, all[1:]
		}
		times = append(times, waiting[0].time)
		row := sheet.Row{Line: len(times), Cells: slices.Clone(cells)}
		row.Cells[0], row.Cells[1] = waiting[0].time, waiting[0].value
		waiting = waiting[1:]
		return row, nil
	}))
}

// sampleName names a sample, counted from 1, by its time. An answer is one long line, and a fetched one is no file at all.
func sampleName(times []string, n int) string {
	if n >= 1 && n <= len(times) {
		seconds, ok := numberIn(times[n-1])
		if ok {
			return "the sample of " + time.Unix(int64(seconds), 0).UTC().Format(time.DateTime) + " UTC"
		}
	}
	return fmt.Sprint("sample ", n)
}
