package bindings

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/series"
)

const calendarHelp = "`origin` is the stamp of time 0 in seconds since 1970, or 0 if unknown, and `origin_text` keeps its nanoseconds. " +
	"`reading` tells how the file was read: `how` in sentences, and `doubts`, each another possible reading with its `text`, " +
	"the `options` that choose it and the `factor` by which it would change the rate."

// calendarFields are the fields by which a series and events tell where they come from.
func calendarFields(origin time.Time, reading *series.Reading) runtime.Record {
	text := ""
	if !origin.IsZero() {
		text = origin.UTC().Format(time.RFC3339Nano)
	}
	return runtime.Record{
		{Name: "origin", Value: unixSeconds(origin)},
		{Name: "origin_text", Value: text},
		{Name: "reading", Value: func() any { return readingRecord(valueOrZero(reading)) }},
	}
}

func unixSeconds(t time.Time) float64 {
	if t.IsZero() {
		return 0
	}
	return float64(t.Unix()) + float64(t.Nanosecond())/1e9
}

func readingRecord(r series.Reading) runtime.Record {
	how := []any{}
	for _, sentence := range r.How {
		how = append(how, sentence)
	}
	doubts := []any{}
	for _, d := range r.Doubts {
		options := runtime.Record{}
		for _, name := range slices.Sorted(maps.Keys(d.Options)) {
			options = append(options, runtime.Field{Name: name, Value: d.Options[name]})
		}
		doubts = append(doubts, runtime.Record{
			{Name: "text", Value: d.Text}, {Name: "options", Value: options}, {Name: "factor", Value: d.Factor},
		})
	}
	return runtime.Record{{Name: "how", Value: how}, {Name: "doubts", Value: doubts}}
}

func betweenParams() []runtime.Param {
	return []runtime.Param{{
		Name: "from", Kind: "number|text", Range: bind.AnyNumber,
		Help: `A date such as "2024-03-01 08:00" in the zone of the measurement, seconds since 1970, or a time as in ` + "`times`.",
	}, {
		Name: "to", Kind: "number|text", Range: bind.AnyNumber, Help: "The end, which is left out, in the same form.",
	}}
}

// betweenArgs returns the two moments of a call as seconds after origin.
func betweenArgs(c *runtime.Call, origin time.Time, duration float64) (from, to float64, err error) {
	var moments [2]float64
	sinceEpoch := false
	for i, name := range []string{"from", "to"} {
		switch v := c.Value(name).(type) {
		case string:
			moments[i], err = secondsToDate(origin, v)
			if err != nil {
				return 0, 0, fmt.Errorf("%s is %q; %w", name, v, err)
			}
		case float64:
			// No stretch starts after the end, so a number that large is a stamp.
			sinceEpoch = sinceEpoch || i == 0 && v > duration && v > unixSeconds(origin)/2
			moments[i] = v
			if sinceEpoch {
				moments[i] -= unixSeconds(origin)
			}
		}
	}
	return moments[0], moments[1], nil
}

func secondsToDate(origin time.Time, text string) (float64, error) {
	if origin.IsZero() {
		return 0, errors.New("the measurement has no dates, so give seconds from its start")
	}
	date, ok := bind.Date(text, origin.Location())
	if !ok {
		return 0, fmt.Errorf("it must be a date such as %q", origin.Format(time.DateTime))
	}
	return float64(date.Unix()-origin.Unix()) + float64(date.Nanosecond()-origin.Nanosecond())/1e9, nil
}
