package files

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/prometheus"
	"github.com/tscript/tscript/stdlib/trace"
	"github.com/tscript/tscript/stdlib/units"
)

func tracePrometheus() runtime.Func {
	repairs := slices.DeleteFunc(traceSeriesKeys(), func(p runtime.Param) bool {
		return p.Name != "speed" && p.Name != "missing" && p.Name != "counter_bits"
	})
	return runtime.Func{
		Name: "prometheus",
		Help: "Asks a Prometheus server, and gives a map of series as `trace.all` does, named by the labels in which they differ. " +
			"The query tells the unit, and whether it is a counter or a rate. The range may have any number of points. " +
			"The environment variable PROMETHEUS_TOKEN gives a token, or PROMETHEUS_USER and PROMETHEUS_PASSWORD a login.",
		Example: "last_month := func(server) {\n" +
			"\treturn trace.prometheus(server, `ifHCInOctets{instance=\"core1\"}`, {from: \"-30d\", step: \"5 min\"})\n}",
		Returns: runtime.Map,
		Params: []runtime.Param{
			{Name: "url", Kind: runtime.Text, Help: `The server, such as "http://localhost:9090".`},
			{Name: "query", Kind: runtime.Text, Help: "A metric, or any PromQL that gives series."},
			{Name: "options", Keys: append([]runtime.Param{
				{Name: "from", Kind: runtime.Any, Optional: true,
					Help: `The first moment: a date such as "2024-03-14 10:00", seconds since 1970, or a time before now such as "-30d". ` +
						"By default, a week before `to`."},
				{Name: "to", Kind: runtime.Any, Optional: true, Help: "The last moment, in the same forms. By default, now."},
				{Name: "step", Range: "[0.001, 1e9]", Default: 300.0, Unit: bind.Time,
					Help: "The time between points, which is the length of a slot."},
				traceTextKey("by", "The label that names the series."),
				traceTextKey("unit", `The unit of the values, such as "bit/s", where the query does not tell it.`),
				{Name: "values", Choices: []string{"amount", "rate", "counter"}, Optional: true,
					Help: "What a value is, where the query does not tell it."},
				traceTextKey("zone", `The time zone of dates, such as "Europe/Paris". By default, UTC.`),
			}, repairs...)},
		},
		Run: runPrometheus,
	}
}

func runPrometheus(c *runtime.Call) (any, error) {
	client, err := prometheus.NewClient(c.Text("url"))
	if err != nil {
		return nil, err
	}
	span, err := prometheusRange(c, time.Now())
	if err != nil {
		return nil, err
	}
	speed, err := traceQuantity(c, "speed", units.Rate)
	if err != nil {
		return nil, err
	}
	answer, err := client.QueryRange(bind.Context(c), c.Text("query"), span)
	if err != nil {
		return nil, err
	}
	data := answer.JSON()
	name := fmt.Sprintf("%s: %s from %s to %s every %s", client, answer.Query,
		span.From.Format(time.RFC3339), span.To.Format(time.RFC3339), units.FormatTime(span.Step.Seconds()))
	provenance.NoteFetch(c.Context(), name, sha256.Sum256(data))
	all, err := trace.All(traceContext(c), "-", traceColumn(c.Value("by")), trace.Options{
		Stdin: bytes.NewReader(data), StdinName: client.String(), Dt: answer.Slot(), Speed: speed, CounterBits: c.Int("counter_bits"),
		Unit: c.Text("unit"), Values: c.Text("values"), Missing: c.Text("missing"), Zone: c.Text("zone"),
	})
	if err != nil {
		return nil, err
	}
	return traceMap(all), nil
}

// prometheusRange reads from, to and step. Now is rounded down to a step, so that
// calls in one script line up, and so do the slots with the clock.
func prometheusRange(c *runtime.Call, now time.Time) (r prometheus.Range, err error) {
	zone, err := time.LoadLocation(c.Text("zone"))
	if err != nil {
		return r, fmt.Errorf(`zone is %q, which this system does not know; zones look like "Europe/Paris"`, c.Text("zone"))
	}
	step := int64(math.Round(1000 * c.Float("step")))
	r.Step = time.Duration(step) * time.Millisecond
	now = time.UnixMilli(now.UnixMilli() / step * step).In(zone)
	if r.To, err = prometheusMoment(c.Value("to"), now, now); err != nil {
		return r, fmt.Errorf("to %w", err)
	}
	if r.From, err = prometheusMoment(c.Value("from"), now, r.To.Add(-7*24*time.Hour)); err != nil {
		return r, fmt.Errorf("from %w", err)
	}
	return r, nil
}

// prometheusMoment takes empty text for no choice, so that it can be the default of a study's parameter.
func prometheusMoment(v any, now, byDefault time.Time) (time.Time, error) {
	const forms = `it must be a date such as "2024-03-14 10:00", seconds since 1970, "now", or a time before now such as "-30d"`
	const latestSecond = 9e9
	moment, isTime := v.(time.Time)
	text := strings.TrimSpace(traceText(v))
	switch {
	case isTime:
		return moment, nil
	case v == nil || v == "":
		return byDefault, nil
	case text == "now":
		return now, nil
	}
	seconds, err := strconv.ParseFloat(text, 64)
	if err == nil && seconds >= 0 && seconds < latestSecond {
		return time.UnixMilli(int64(math.Round(1000 * seconds))).In(now.Location()), nil
	}
	ago, isBefore := strings.CutPrefix(strings.TrimSpace(strings.TrimPrefix(text, "now")), "-")
	seconds, err = units.Time(ago)
	if isBefore && err == nil && seconds >= 0 && seconds < float64(now.Unix()) {
		return now.Add(-time.Duration(seconds * 1e9)), nil
	}
	moment, isDate := bind.Date(text, now.Location())
	if isDate {
		return moment, nil
	}
	if text == "" {
		return moment, fmt.Errorf("is of the wrong type; %s", forms)
	}
	return moment, fmt.Errorf("is %q; %s", text, forms)
}
