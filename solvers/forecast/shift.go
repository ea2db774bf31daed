package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A shift is a lasting step in the load, as when a site is moved onto a link.
// Taken for a slope, a step of 50% in eight weeks would compound to 560% a year.
type shift struct {
	// size is the logarithm of the step's factor, or 0 if there is none.
	size float64
	// days is the number of days at the new level.
	days int
	// inflation is the factor by which fitting the step widens the error of the slope.
	inflation float64
}

const (
	// leastShift is the smallest step that counts, as a logarithm.
	leastShift = 0.1
	// leastShiftDays keeps a long weekend at either end from passing for a level.
	leastShiftDays = 4
)

// findShift fits a weekly profile, a slope and one step to the logarithms of daily loads, with the step
// on the day that leaves the least squares (Quandt 1958). It keeps a step that explains most of what the slope leaves.
func findShift(logs []float64) shift {
	n := len(logs)
	times := lessWeekdays(floats.Span(make([]float64, n), 0, float64(n-1)))
	lessSlope := func(v []float64) []float64 {
		return floats.AddScaledTo(make([]float64, n), v, -floats.Dot(v, times)/floats.Dot(times, times), times)
	}
	rest := lessSlope(lessWeekdays(logs))
	total := floats.Dot(rest, rest)
	// A level that only wanders has a best step too, and the more so in a few days.
	evident := 2 + 20/float64(n-9)
	best, least := shift{inflation: 1}, total/evident
	after := make([]float64, n)
	for days := 1; days <= n-leastShiftDays; days++ {
		after[n-days] = 1
		step := lessWeekdays(after)
		own := lessSlope(step)
		squares := floats.Dot(own, own)
		size := floats.Dot(own, rest) / squares
		left := total - size*size*squares
		if days >= leastShiftDays && left < least && math.Abs(size) >= leastShift {
			best = shift{size: size, days: days, inflation: math.Sqrt(floats.Dot(step, step) / squares)}
			least = left
		}
	}
	return best
}

// lessWeekdays returns daily values less the mean of their weekday.
func lessWeekdays(daily []float64) []float64 {
	var sums, counts [7]float64
	for i, v := range daily {
		sums[i%7] += v
		counts[i%7]++
	}
	rest := make([]float64, len(daily))
	for i, v := range daily {
		rest[i] = v - sums[i%7]/counts[i%7]
	}
	return rest
}

// levelled returns the logarithms of daily loads as if the new level had always held.
func (s shift) levelled(logs []float64) []float64 {
	logs = slices.Clone(logs)
	floats.AddConst(s.size, logs[:len(logs)-s.days])
	return logs
}
