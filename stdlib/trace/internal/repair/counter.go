package repair

import (
	"math"
	"slices"
)

// Shape is how a run of values moves.
type Shape struct {
	// Rises, Falls and Stays count the changes. Plunges are the falls to under
	// half, as at a wrap or a reset, or back from a wild reading.
	Rises, Falls, Plunges, Stays int
	// First is the first value, Top the highest, and UsualRise the median of the rises.
	First, Top, UsualRise float64
	// Steady reports that every change is the same rise, as in a ramp made by a formula.
	Steady bool
}

// shapeSample is how many values decide a shape.
const shapeSample = 10000

// ShapeOf describes the first values, passing over NaNs.
func ShapeOf(values []float64) Shape {
	known := slices.DeleteFunc(slices.Clone(values[:min(len(values), shapeSample)]), math.IsNaN)
	if len(known) == 0 {
		return Shape{}
	}
	s := Shape{First: known[0], Top: slices.Max(known)}
	rises := make([]float64, 0, len(known))
	for i := 1; i < len(known); i++ {
		switch v, before := known[i], known[i-1]; {
		case v > before:
			rises = append(rises, v-before)
		case v == before:
			s.Stays++
		default:
			s.Falls++
			if v < before/2 {
				s.Plunges++
			}
		}
	}
	s.Rises = len(rises)
	if s.Rises > 0 {
		s.UsualRise = median(rises)
		s.Steady = s.Stays+s.Falls == 0 && slices.Max(rises)-slices.Min(rises) <= max(1, 1e-9*s.UsualRise)
	}
	return s
}

// median returns the middle of about a hundred of the values, spread over all.
func median(x []float64) float64 {
	var sample []float64
	for i := 0; i < len(x); i += 1 + len(x)/101 {
		sample = append(sample, x[i])
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}

// WrapsOften recognises a counter that wraps at modulus in many of its intervals.
// Its readings jump about, while their differences, taken around the circle, are smooth.
func WrapsOften(values []float64, modulus float64) bool {
	known := slices.DeleteFunc(slices.Clone(values[:min(len(values), shapeSample)]), math.IsNaN)
	if len(known) < 12 || slices.Max(known) >= modulus || slices.Max(known) < 0.75*modulus || slices.Min(known) < 0 {
		return false
	}
	around := func(i int) float64 { return math.Mod(known[i]-known[i-1]+modulus, modulus) }
	var asAmounts, asCounter float64
	for i := 2; i < len(known); i++ {
		asAmounts += math.Abs(known[i] - known[i-1])
		asCounter += math.Abs(around(i) - around(i-1))
	}
	return asCounter < asAmounts/2
}

// falseJump is how many times the highest other rate a jump must be to be false.
const falseJump = 10

// glitch is a run of readings, from first up to end, after which a counter goes
// on from where it was. The interval that starts at jump is the one that rises.
type glitch struct{ first, end, jump int }

// FalseReadings returns the zeros of failed polls, and single wild readings.
// Taken as a reset, each would put the whole total into one slot.
func FalseReadings(times []int64, values []float64) []int {
	glitches := findGlitches(values)
	if len(glitches) == 0 {
		return nil
	}
	rate := func(i int) float64 { return (values[i+1] - values[i]) / float64(times[i+1]-times[i]) }
	isJump := map[int]bool{}
	for _, g := range glitches {
		isJump[g.jump] = true
	}
	peak := 0.0
	for i := range len(values) - 1 {
		if !isJump[i] {
			peak = max(peak, rate(i))
		}
	}
	var rows []int
	for _, g := range glitches {
		// A counter that was really reset, or has wrapped, rises at a usual rate.
		for i := g.first; i < g.end && peak > 0 && rate(g.jump) > falseJump*peak; i++ {
			rows = append(rows, i)
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

func findGlitches(v []float64) []glitch {
	var found []glitch
	for i := 1; i < len(v); i++ {
		if v[i] >= v[i-1] {
			continue
		}
		end := i + 1
		for end < len(v) && v[end] == v[i] {
			end++
		}
		switch {
		case end < len(v) && v[end] >= v[i-1]:
			found = append(found, glitch{i, end, end - 1})
		case i > 1 && v[i] >= v[i-2]:
			found = append(found, glitch{i - 1, i, i - 2})
		}
	}
	return found
}
