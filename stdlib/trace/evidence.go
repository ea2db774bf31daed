package trace

import (
	"fmt"
	"slices"

	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// counterEvidence weighs whether values, at times that may be nil, are the readings of a counter.
// It is stated where name and shape agree, and suggested by an unmistakable shape alone.
func (a *amounts) counterEvidence(values []float64, times []int64) label.Evidence {
	if len(times) > 1 && times[0] > times[len(times)-1] {
		values, times = slices.Clone(values), slices.Clone(times)
		slices.Reverse(values)
		slices.Reverse(times)
	}
	s := repair.ShapeOf(values)
	wraps := repair.WrapsOften(values, a.unit.ToBase(0x1p32))
	holds := s.Rises + s.Stays
	if a.said.Counter == label.States && holds > 0 && (wraps || s.Falls <= (holds+s.Plunges)/4) {
		return label.States
	}
	// A counter falls only when it wraps, is reset or returns from a false reading, and never by a little.
	isClean := s.Plunges == s.Falls && s.Falls <= holds/8
	if a.amongCounters && isClean && holds > 0 {
		return label.States
	}
	// Traffic may rise through a morning, but not from a level that dwarfs its rises, and it may rise for years by the month.
	isLong := s.Rises >= 30
	isHigh := s.Rises >= 4 && s.First >= 50*s.UsualRise || s.Rises >= 2 && s.First >= 1000*s.UsualRise
	step := repair.MedianGap(times)
	isPolled := step > 0 && step <= 3600e9
	isHinted := a.said.Counter == label.Suggests && a.kind != 0 && times != nil
	// A ramp from a formula, or a slow drift, rises as steadily as a counter, but stays small.
	isLarge := s.Top >= 1e5 && (!s.Steady || s.First >= 1e9)
	switch {
	case isHinted && isPolled && (wraps || isClean && (isLong || isHigh) && s.Rises >= 10):
		return label.States
	case isHinted && isClean && (isHigh || isLong && step <= float64(day)):
		return label.Suggests
	case !isPolled, a.said.Count && s.Rises < 100:
		return label.Silent
	case wraps && len(values) >= 30, isClean && isLarge && (isLong || isHigh && s.Rises >= 6):
		return label.Suggests
	}
	return label.Silent
}

// checkCounter32 mends a counter of 32 bits that was written with a sign, and refuses
// one that wraps so often that its readings lie anywhere in its range.
func (r *reading) checkCounter32(a *amounts) error {
	isCounter := r.Values == "counter" || r.Values == "" && a.said.Counter == label.States && !a.isRate() && a.column.Role <= sheet.Value
	if !isCounter || r.needTimes || r.Unit == "none" {
		return nil
	}
	modulus := a.unit.ToBase(0x1p32)
	if repair.Beyond(r.values, -modulus/2, modulus/2) == nil && repair.Beyond(r.values, -modulus/1000, modulus) != nil &&
		!repair.BelowAxis(r.values) {
		for _, i := range repair.Beyond(r.values, 0, modulus) {
			r.values[i] += modulus
		}
		r.warn("column %v has negative readings, and was read as a counter of 32 bits that was written with a sign", a.column)
	}
	n := len(r.values)
	fillsRange := repair.Beyond(r.values, 0, modulus) == nil &&
		len(repair.Beyond(r.values, modulus/4, modulus)) > n/8 && len(repair.Beyond(r.values, 0, 3*modulus/4)) > n/8
	if r.Values == "" && n >= 20 && fillsRange && a.counterEvidence(r.values, r.times) == label.Silent {
		return fmt.Errorf(`column %v seems a counter of 32 bits that wraps between most polls, so its traffic cannot be known; `+
			`poll a 64-bit counter, or give counter_bits: 32 if it wraps at most once, or values: "amount" if it is no counter`, a.column)
	}
	return nil
}
