package chart

import (
	"math"
	"time"
)

// span is a range of positions. It is empty while lo > hi.
type span struct{ lo, hi float64 }

func emptySpan() span { return span{math.Inf(1), math.Inf(-1)} }

func (s *span) include(v float64) {
	if finite(v) {
		s.lo, s.hi = min(s.lo, v), max(s.hi, v)
	}
}

// half returns half the length, which cannot overflow.
func (s span) half() float64 { return s.hi/2 - s.lo/2 }

// scale maps an axis onto [0, 1].
type scale struct {
	Axis
	span
	categories []string
	origin     time.Time // of an axis of dates
	dates      string    // the days that it covers
}

// date makes s an axis of dates, if it has an origin and lies within the calendar.
func (s *scale) date(origin time.Time, data span) {
	if _, _, ok := stamps(origin, s.span); !ok {
		return
	}
	shown := span{max(data.lo, s.lo), min(data.hi, s.hi)}
	if shown.lo > shown.hi {
		shown = s.span
	}
	from, to, _ := stamps(origin, shown)
	s.origin = origin
	s.dates = dateCaption(from, to)
}

// fit returns the scale that shows the data with a margin. Bars stand on zero,
// so a grounded axis has no margin there.
func fit(a Axis, data span, grounded bool) scale {
	if data.lo > data.hi {
		data = span{0, 1}
	}
	if a.Min != nil {
		data.lo = a.position(*a.Min)
		data.hi = max(data.hi, data.lo)
	}
	if a.Max != nil {
		data.hi = a.position(*a.Max)
		data.lo = min(data.lo, data.hi)
	}
	size := max(math.Abs(data.lo), math.Abs(data.hi))
	margin := 0.08 * data.half()
	switch {
	case a.Log && data.half() < 1e-12:
		margin = 0.5
	case size < 1e-300:
		margin = 1
	case data.half() < 1e-13*size: // constant but for rounding
		margin = size / 10
	}
	if a.Min == nil && (!grounded || data.lo != 0) {
		data.lo = max(data.lo-margin, -math.MaxFloat64)
	}
	if a.Max == nil && (!grounded || data.hi != 0 || data.lo == 0) {
		data.hi = min(data.hi+margin, math.MaxFloat64)
	}
	return scale{Axis: a, span: data}
}

// far bounds the coordinates of points off the figure, so that clipping them
// stays accurate.
const far = 1e6

// unit returns the place of a position, where the axis runs from 0 to 1.
func (s scale) unit(position float64) float64 {
	return max(-far, min((position/2-s.lo/2)/max(s.half(), math.SmallestNonzeroFloat64), far))
}

// place returns the place of a value.
func (s scale) place(v float64) float64 { return s.unit(s.position(v)) }
