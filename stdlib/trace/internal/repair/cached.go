package repair

import "math"

// Refreshes recognises a counter that its device refreshes more slowly than it is
// polled: some polls see no change, and both they and the others keep a steady
// beat, where polls that are idle by chance leave gaps of all lengths. It returns
// the rows that show a change and the time between refreshes, or nil.
func Refreshes(times []int64, values []float64, step float64) (changes []int, period float64) {
	const (
		minChanges = 10
		maxPeriod  = 301e9 // no device caches for longer, but an idle link may hear a slower beacon
	)
	var stays []int
	for i := 1; i < len(values); i++ {
		if values[i] != values[i-1] {
			changes = append(changes, i)
		} else {
			stays = append(stays, i)
		}
	}
	if len(changes) < minChanges || len(stays) < minChanges {
		return nil, 0
	}
	period = beat(times, changes, step)
	if period < 1.05*step || period > maxPeriod || period < 2*step && beat(times, stays, step) == 0 {
		return nil, 0
	}
	return changes, period
}

// beat returns the mean time from one of the rows to the next, or 0 unless nearly every gap, and
// nearly every run of four, is within a poll of what that mean gives.
func beat(times []int64, rows []int, step float64) float64 {
	const run = 4
	gaps := func(apart int) []float64 {
		list := make([]float64, len(rows)-apart)
		for j := range list {
			list[j] = float64(times[rows[j+apart]] - times[rows[j]])
		}
		return list
	}
	usual := median(gaps(1))
	var sum, n float64
	for _, gap := range gaps(1) {
		if math.Abs(gap-usual) <= 1.3*step {
			sum += gap
			n++
		}
	}
	mean := sum / n
	for _, apart := range [...]int{1, run} {
		list := gaps(apart)
		centre := float64(apart) * mean
		if len(Beyond(list, centre-1.15*step, centre+1.15*step)) > apart*len(list)/25 {
			return 0
		}
	}
	return mean
}
