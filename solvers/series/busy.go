package series

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/sample"
)

// Span is the slots from From up to, but not including, To.
type Span struct {
	From, To int
}

// Join returns the slots of the spans, which must lie in s, end to end.
func (s Series) Join(spans ...Span) Series {
	joined := Series{Dt: s.Dt, Unit: s.Unit, Reading: s.Reading}
	if len(spans) == 1 { // several spans have no one place in the calendar
		joined.Origin = s.Slice(spans[0].From, spans[0].To).Origin
	}
	for _, span := range spans {
		joined.Values = append(joined.Values, s.Values[span.From:span.To]...)
	}
	return joined
}

// longCycle is the least period, in slots, that has a busy part of its own.
// Shorter ones, such as the frame pattern of video, are part of the burstiness.
const longCycle = 24

// strongCycle is the least share of the variance that gives a cycle a busy part.
// The key frames of live video come every few seconds, and hold far less.
const strongCycle = 0.1

// Busy returns the busy period of s, the series in which r was found: the
// stretches that a link must be sized for, in order of time, and the one among
// them with the highest mean.
//
// For a stationary series that is all of it; after a level shift, the higher
// side; and with a trend, the higher quarter. With a long, strong cycle it is
// the same quarter of every cycle, the busiest on average, without the cycles in
// which that quarter is quiet, such as weekends.
func (r Stationarity) Busy(s Series) (spans []Span, busiest Span) {
	n := len(s.Values)
	if r.Cycle != nil && r.Cycle.Period >= longCycle && r.Cycle.Share >= strongCycle {
		return busyQuarters(s.Values, r.Cycle.Period)
	}
	span := Span{0, n}
	if r.Shift != nil {
		before, after := Span{0, r.Shift.Slot}, Span{r.Shift.Slot, n}
		span = after
		if before.mean(s.Values) > after.mean(s.Values) {
			span = before
		}
	}
	if r.Trend != nil {
		length := min(max(n/4, MinLength), span.To-span.From)
		if r.Trend.Rise > 0 {
			span.From = span.To - length
		} else {
			span.To = span.From + length
		}
	}
	return []Span{span}, span
}

func (s Span) mean(x []float64) float64 { return sample.Mean(x[s.From:s.To]) }

func busyQuarters(x []float64, period float64) (spans []Span, busiest Span) {
	count, phase := phases(len(x), period)
	profile := cycleProfile(x, count, phase)
	first := 0
	var most, sum float64 // relative to the quarter that starts at phase 0
	for p := 1; p < count; p++ {
		sum += profile[(p-1+count/4)%count] - profile[p-1]
		if sum > most {
			first, most = p, sum
		}
	}
	length, peak := int(period/4), math.Inf(-1)
	for at := float64(first) / float64(count) * period; int(at+0.5)+length <= len(x); at += period {
		span := Span{int(at + 0.5), int(at+0.5) + length}
		mean := span.mean(x)
		if mean > peak {
			busiest, peak = span, mean
		}
		spans = append(spans, span)
	}
	quiet := min((sample.Mean(x)+peak)/2, peak)
	return slices.DeleteFunc(spans, func(s Span) bool { return s.mean(x) < quiet }), busiest
}
