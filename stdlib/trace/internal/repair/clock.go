package repair

import (
	"slices"
	"time"
)

const (
	hour = int64(time.Hour)
	day  = 24 * hour
	year = 365 * day
)

// StrayTimes returns the range of sorted times that belong together. Those outside
// it are few, and over a year and ten times the range's length away from it, as
// when a clock had not been set.
func StrayTimes(sorted []int64) (from, to int) {
	n := len(sorted)
	most := min(max(2, n/10), (n-1)/2)
	core := float64(sorted[n-1-most]) - float64(sorted[most])
	isFar := func(i int) bool { // from row i-1 to row i
		gap := float64(sorted[i]) - float64(sorted[i-1])
		return gap > float64(year) && gap > 10*core && core > 0 || sorted[i-1] < year && sorted[i] > 20*year
	}
	from, to = 0, n
	for i := 1; i <= most; i++ {
		if isFar(i) {
			from = i
		}
		if isFar(n-i) && sorted[n-i-1] >= year {
			to = n - i
		}
	}
	return from, to
}

// Repeat returns how much later the clocks of a zone show the time t again, or 0 if they do not.
func Repeat(t int64, zone *time.Location) int64 {
	local := time.Unix(0, t).In(zone)
	_, end := local.ZoneBounds()
	if end.IsZero() {
		return 0
	}
	_, before := local.Zone()
	_, after := end.Zone()
	back := time.Duration(before-after) * time.Second
	if back <= 0 || end.Sub(local) > back {
		return 0
	}
	return int64(back)
}

// SecondPass mends the hour that comes twice when the clocks go back. The times are
// in the order of their file, which may be newest first, and each is the earlier
// of its two readings. Those that belong to the second pass are moved there.
func SecondPass(times []int64, zone *time.Location) {
	if len(times) > 1 && times[0] > times[len(times)-1] {
		slices.Reverse(times)
		defer slices.Reverse(times)
	}
	hours := map[int64][]int{}
	for i, t := range times {
		if Repeat(t, zone) > 0 {
			_, end := time.Unix(0, t).In(zone).ZoneBounds()
			hours[end.Unix()] = append(hours[end.Unix()], i)
		}
	}
	for _, rows := range hours {
		back := Repeat(times[rows[0]], zone)
		for _, i := range laterRows(times, rows) {
			times[i] += back
		}
	}
}

// laterRows returns those rows of a repeated hour that belong to its second pass.
func laterRows(times []int64, rows []int) []int {
	turn, deepest := 0, int64(0)
	for j := 1; j < len(rows); j++ {
		fall := times[rows[j-1]] - times[rows[j]]
		if fall > deepest {
			turn, deepest = j, fall
		}
	}
	if turn > 0 {
		return rows[turn:]
	}
	// The rows are hourly, or were sorted by their local times, so each time stands twice as often as elsewhere.
	usual := 1
	for i := rows[0] - 1; i > 0 && times[i-1] == times[i]; i-- {
		usual++
	}
	var later []int
	for j := 0; j < len(rows); j += 2 * usual {
		end := j + 2*usual
		if end > len(rows) || times[rows[end-1]] != times[rows[j]] {
			return nil
		}
		later = append(later, rows[j+usual:end]...)
	}
	return later
}

// AtClockChange reports whether a time, read as if it had no zone, lies when most
// of the world changes its clocks: early on a Sunday in spring or autumn.
func AtClockChange(t int64) bool {
	wall := time.Unix(0, t).UTC()
	months := []time.Month{time.March, time.April, time.September, time.October, time.November}
	return wall.Weekday() == time.Sunday && wall.Hour() <= 4 && slices.Contains(months, wall.Month())
}

// minNight is the shortest daily pause that counts as closing.
const minNight = 3 * hour

// Nights finds a time of day at which no day has a row, as where a report covers
// opening hours. It returns the rows that follow such a pause, or nil if there is none.
func Nights(times []int64, step float64, zone *time.Location) []int {
	if step > float64(2*hour) || step < 1e9 {
		return nil
	}
	const quarter = 15 * 60
	var open [24 * 4]bool
	for _, t := range times {
		h, m, s := time.Unix(0, t).In(zone).Clock()
		open[(3600*h+60*m+s)/quarter] = true
	}
	longest, run := 0, 0
	for i := range 2 * len(open) {
		run++
		if open[i%len(open)] {
			run = 0
		}
		longest = max(longest, run)
	}
	night := int64(longest) * quarter * 1e9
	if night < minNight+int64(step) {
		return nil
	}
	var mornings []int
	for i := 1; i < len(times); i++ {
		if times[i]-times[i-1] >= night-hour { // a night may lose an hour to the clocks
			mornings = append(mornings, i)
		}
	}
	if 3*len(mornings) > len(times) {
		return nil
	}
	return mornings
}
