package series

import (
	"fmt"
	"math"
	"slices"
	"time"
)

// Stamp returns the moment that lies a number of seconds after origin. It is
// the zero time if origin is, since the place in the calendar is then unknown.
func Stamp(origin time.Time, seconds float64) time.Time {
	const longest = 1 << 40 // seconds; some 35,000 years
	if origin.IsZero() || !(math.Abs(seconds) < longest) {
		return time.Time{}
	}
	whole, fraction := math.Modf(seconds)
	nanoseconds := int64(origin.Nanosecond()) + int64(math.Round(fraction*1e9))
	return time.Unix(origin.Unix()+int64(whole), nanoseconds).In(origin.Location())
}

// Slice returns the slots from one index up to, but without, another, in their
// place in the calendar. It shares the values of s.
func (s Series) Slice(from, to int) Series {
	s.Values = s.Values[from:to]
	s.Origin = Stamp(s.Origin, float64(from)*s.Dt)
	return s
}

// Times returns the start of each slot, from the start of the first.
func (s Series) Times() []float64 {
	times := make([]float64, len(s.Values))
	for i := range times {
		times[i] = float64(i) * s.Dt
	}
	return times
}

// Rates returns the work per unit of time in each slot.
func (s Series) Rates() []float64 {
	rates := make([]float64, len(s.Values))
	for i, work := range s.Values {
		rates[i] = work / s.Dt
	}
	return rates
}

// Between returns the slots that start at or after from and before to, both
// counted from the start of the first slot. It shares the values of s.
func (s Series) Between(from, to float64) (Series, error) {
	first := s.slotsBefore(from)
	end := s.slotsBefore(to)
	if first >= end {
		return Series{}, nothingBetween("slot starts", s.Origin, from, to, s.Duration())
	}
	return s.Slice(first, end), nil
}

// slotsBefore counts the slots that start before time t.
func (s Series) slotsBefore(t float64) int {
	const slack = 1e-6 // of a slot, for the rounding in a stamp
	count := math.Ceil(t/s.Dt - slack)
	return int(min(max(count, 0), float64(len(s.Values))))
}

// Between returns the events at or after from and before to, with times that
// start at 0 again.
func (e Events) Between(from, to float64) (Events, error) {
	if err := e.Validate(); err != nil {
		return Events{}, err
	}
	first, _ := slices.BinarySearch(e.Times, from)
	end, _ := slices.BinarySearch(e.Times, to)
	if first >= end {
		return Events{}, nothingBetween("event lies", e.Origin, from, to, e.Times[len(e.Times)-1])
	}
	start := e.Times[first]
	e.Origin = Stamp(e.Origin, start)
	e.Times = slices.Clone(e.Times[first:end])
	for i := range e.Times {
		e.Times[i] -= start
	}
	if e.Sizes != nil {
		e.Sizes = slices.Clone(e.Sizes[first:end])
	}
	return e, nil
}

func nothingBetween(what string, origin time.Time, from, to, end float64) error {
	word := func(t float64) string {
		stamp := Stamp(origin, t)
		if stamp.IsZero() {
			return fmt.Sprintf("%g", t)
		}
		return stamp.Format(time.RFC3339Nano)
	}
	return fmt.Errorf("no %s between %s and %s; the measurement runs from %s to %s", what, word(from), word(to), word(0), word(end))
}
