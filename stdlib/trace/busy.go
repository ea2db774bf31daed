package trace

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// Period is a stretch of a record of calls, whose sizes are their durations.
type Period struct {
	// Record is the index of the record, where there are several.
	Record int
	// Start is in seconds from the record's time 0, and Length in seconds.
	Start, Length float64
	// Stamp is the date and time of Start, or zero if the record has no dates.
	Stamp time.Time
	// Calls are those that began in the period, timed from the first of them.
	Calls series.Events
	// Load is the mean number of calls in progress, in erlangs.
	Load float64
	// lead is the time from Start to the first call.
	lead float64
}

// Rate returns the calls that began in each second.
func (p Period) Rate() float64 { return float64(len(p.Calls.Times)) / p.Length }

// MeanHolding returns the mean duration of the calls that began in the period,
// or 0 if there are no durations.
func (p Period) MeanHolding() float64 {
	if len(p.Calls.Sizes) == 0 || p.Calls.Unit == "bytes" {
		return 0
	}
	return floats.Sum(p.Calls.Sizes) / float64(len(p.Calls.Sizes))
}

// BusyHour returns the period of the given length, in seconds, in which most
// calls began, or if byLoad is set, which carried the most erlangs. It may
// start at any time; of equal periods it is the earliest.
func BusyHour(ctx context.Context, calls series.Events, length float64, byLoad bool) (Period, error) {
	u, err := newUsage(ctx, calls, length)
	if err != nil {
		return Period{}, err
	}
	if byLoad && slices.Equal(u.ends, calls.Times) {
		return Period{}, errors.New(`by is "load", but these events have no durations`)
	}
	first := calls.Times[0]
	span := u.ends[len(u.ends)-1] - first
	if span < length {
		job.Warn(ctx, "the calls span %s, less than the window of %s, so the rate and load are too low; give a shorter window",
			seconds(span*1e9), seconds(length*1e9))
	}
	// The load is piecewise linear in the start, so it peaks where either edge
	// of the period meets the start or end of a call.
	best, most := first, -1.0
	try := func(start float64) {
		from, to := u.began(start, length)
		score := float64(to - from)
		if byLoad {
			score = u.carried(start+length) - u.carried(start)
		}
		tie := 1e-9 * most
		if score > most+tie || score >= most-tie && start < best {
			best, most = start, score
		}
	}
	for i, t := range calls.Times {
		if i%(1<<14) == 0 && ctx.Err() != nil {
			return Period{}, ctx.Err()
		}
		try(t)
		if byLoad {
			try(max(first, u.ends[i]-length))
		}
	}
	return u.period(best, length), nil
}

// Stretches cuts each record into periods of the given length, on the clock's
// own boundaries, and returns those whose number of calls is within a share
// tolerance of the busiest's. Such periods have nearly one arrival rate, so
// that [Join] makes a stationary record of them.
func Stretches(ctx context.Context, records []series.Events, length, tolerance float64) ([]Period, error) {
	if !(tolerance >= 0 && tolerance < 1) {
		return nil, fmt.Errorf("tolerance is %g; it must lie in [0, 1)", tolerance)
	}
	if len(records) == 0 {
		return nil, errors.New("there are no records of calls")
	}
	var periods []Period
	most := 0
	for i, calls := range records {
		u, err := newUsage(ctx, calls, length)
		if err != nil {
			return nil, err
		}
		phase := 0.0
		if !calls.Origin.IsZero() {
			hour, minute, second := calls.Origin.Clock()
			phase = float64(3600*hour+60*minute+second) + float64(calls.Origin.Nanosecond())/1e9
		}
		for next := 0; next < len(calls.Times); {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			p := u.period(series.SlotOf(calls.Times[next], -phase, length)*length-phase, length)
			p.Record, most = i, max(most, len(p.Calls.Times))
			periods, next = append(periods, p), next+max(1, len(p.Calls.Times))
		}
	}
	return slices.DeleteFunc(periods, func(p Period) bool {
		return float64(len(p.Calls.Times)) < (1-tolerance)*float64(most)-1e-9
	}), nil
}

// Join lays periods end to end, and times their calls from the first.
func Join(periods []Period) series.Events {
	var joined series.Events
	offset := 0.0
	for _, p := range periods {
		if joined.Times == nil {
			offset, joined.Unit = -p.lead, p.Calls.Unit
		}
		for i, t := range p.Calls.Times {
			size := 1.0
			if p.Calls.Sizes != nil {
				size = p.Calls.Sizes[i]
			}
			joined.Times, joined.Sizes = append(joined.Times, offset+p.lead+t), append(joined.Sizes, size)
		}
		offset += p.Length
	}
	return joined
}
