package chart

import (
	"math"
	"strings"
	"time"

	"github.com/tscript/tscript/solvers/series"
)

// dated reports whether the x axis shows the dates of the layers that have them.
func (f *Figure) dated() bool {
	return !f.options.Undated && !f.options.X.Log && f.options.X.Unit == "" && f.categories == nil
}

// origin returns the time at which x is 0, or the zero time if no layer has one.
func (f *Figure) origin() time.Time {
	// A reference line only marks a date among the data, so it comes last.
	var ofLine time.Time
	for _, l := range f.layers {
		switch {
		case l.Origin.IsZero():
		case l.Style != VLine:
			return l.Origin
		case ofLine.IsZero():
			ofLine = l.Origin
		}
	}
	return ofLine
}

// secondsBetween is to.Sub(from) without its limit of 292 years.
func secondsBetween(from, to time.Time) float64 {
	return float64(to.Unix()-from.Unix()) + float64(to.Nanosecond()-from.Nanosecond())/1e9
}

// stamps returns the times at the ends of a span of seconds from an origin, if they have years of four digits.
func stamps(origin time.Time, seconds span) (from, to time.Time, ok bool) {
	from = series.Stamp(origin, seconds.lo)
	to = series.Stamp(origin, seconds.hi)
	return from, to, from.Year() >= 1000 && to.Year() >= 1000 && to.Year() <= 9999
}

// dateStep is a distance between the ticks of an axis of dates. One of its fields is set.
type dateStep struct {
	clock        time.Duration
	days, months int
}

const secondsPerDay = 24 * 60 * 60

func (d dateStep) seconds() float64 {
	return d.clock.Seconds() + secondsPerDay*(float64(d.days)+365.25/12*float64(d.months))
}

// dateSteps returns the distances that people count in, from the shortest.
func dateSteps() []dateStep {
	var steps []dateStep
	for decade := time.Nanosecond; decade < time.Second; decade *= 10 {
		steps = append(steps, dateStep{clock: decade}, dateStep{clock: 2 * decade}, dateStep{clock: 5 * decade})
	}
	for _, unit := range []time.Duration{time.Second, time.Minute} {
		for _, n := range []time.Duration{1, 2, 5, 10, 15, 30} {
			steps = append(steps, dateStep{clock: n * unit})
		}
	}
	for _, hours := range []time.Duration{1, 2, 3, 6, 12} {
		steps = append(steps, dateStep{clock: hours * time.Hour})
	}
	for _, days := range []int{1, 2, 3, 7, 14} {
		steps = append(steps, dateStep{days: days})
	}
	for _, months := range []int{1, 2, 3, 6} {
		steps = append(steps, dateStep{months: months})
	}
	for years := 1; years <= 1000; years *= 10 {
		steps = append(steps, dateStep{months: 12 * years}, dateStep{months: 24 * years}, dateStep{months: 60 * years})
	}
	return steps
}

// marks returns the round times from one not after from to at least to, by the clock of from's zone.
func (d dateStep) marks(from, to time.Time) []time.Time {
	year, month, day := from.Date()
	zone := from.Location()
	var mark func(k int) time.Time
	switch {
	case d.months > 0:
		first := (12*year + int(month) - 1) / d.months * d.months
		mark = func(k int) time.Time { return time.Date(0, time.Month(first+k*d.months+1), 1, 0, 0, 0, 0, zone) }
	case d.days > 0:
		if d.days%7 == 0 {
			day -= int(from.Weekday()+6) % 7 // back to Monday
		}
		mark = func(k int) time.Time { return time.Date(year, month, day+k*d.days, 0, 0, 0, 0, zone) }
	case d.clock > time.Hour: // the same hours every day, also where the clocks change
		hours := int(d.clock / time.Hour)
		mark = func(k int) time.Time { return time.Date(year, month, day, k*hours, 0, 0, 0, zone) }
	default:
		_, seconds := from.Zone()
		offset := time.Duration(seconds) * time.Second
		first := from.Add(offset).Truncate(d.clock).Add(-offset)
		mark = func(k int) time.Time { return first.Add(time.Duration(k) * d.clock) }
	}
	var marks []time.Time
	for k := 0; !mark(k).After(to); k++ {
		marks = append(marks, mark(k))
	}
	return marks
}

// label writes as much of a time as tells it from its neighbours. The axis' caption has the rest.
func (d dateStep) label(t time.Time) string {
	hour, minute, _ := t.Clock()
	switch {
	case d.months >= 12:
		return t.Format("2006")
	case d.months > 0:
		return t.Format("Jan 2006")
	case d.days > 0, d.clock >= time.Minute && hour == 0 && minute == 0:
		return t.Format("2 Jan")
	case d.clock >= time.Minute:
		return t.Format("15:04")
	case d.clock >= time.Second:
		return t.Format(time.TimeOnly)
	}
	decimals := int(math.Ceil(-math.Log10(d.clock.Seconds()) - 1e-9))
	return t.Format(time.TimeOnly + "." + strings.Repeat("0", decimals))
}

// dateTicks returns at most about n ticks at round times, and at least two where n allows.
func (s scale) dateTicks(n int) []tick {
	from, to, _ := stamps(s.origin, s.span)
	var finer []tick
	for _, step := range dateSteps() {
		if step.seconds()*float64(4*n) < s.hi-s.lo {
			continue
		}
		var ticks []tick
		for _, t := range step.marks(from, to) {
			if !t.Before(from) {
				ticks = append(ticks, tick{place: s.unit(secondsBetween(s.origin, t)), text: step.label(t)})
			}
		}
		if len(ticks) < 2 && finer != nil { // one label gives no scale
			return finer
		}
		if len(ticks) <= n {
			return ticks
		}
		finer = ticks
	}
	return finer
}

// dateCaption says which days a span covers, and by which clock if hours can be told apart.
func dateCaption(from, to time.Time) string {
	const day = "2 Jan 2006"
	caption := to.Format(day)
	switch {
	case from.Year() != to.Year():
		caption = from.Format(day) + " to " + caption
	case from.YearDay() != to.YearDay():
		caption = from.Format("2 Jan") + " to " + caption
	}
	if secondsBetween(from, to) > 10*secondsPerDay {
		return caption
	}
	zone := from.Location().String()
	if zone == "" || zone == "Local" {
		zone = strings.TrimSuffix(from.Format("UTC-07:00"), "+00:00")
	}
	return caption + " (" + zone + ")"
}
