package field

import (
	"strings"
	"time"
)

// Interval reads a cell such as "08:00-08:30", "8:00 to 8:30 AM" or
// "3/14/2024 10:00 AM - 10:05 AM", and returns its start and its length.
func Interval(cell string) (start Stamp, length time.Duration, ok bool) {
	for _, mark := range [...]string{" - ", "–", " to ", "~", "-"} {
		at := strings.LastIndex(cell, mark)
		if at < 0 {
			continue
		}
		start, isStart := parseStamp(strings.TrimSpace(cell[:at]))
		end, isEnd := parseStamp(strings.TrimSpace(cell[at+len(mark):]))
		if !isStart || !isEnd || !start.HasClock || !end.HasClock {
			continue
		}
		const halfDay = 12 * time.Hour
		if end.twelveHour && !start.twelveHour && start.Clock < 13*time.Hour { // the end's AM or PM serves both
			lead := (end.Clock - start.Clock + 2*halfDay) % halfDay
			start.Clock = (end.Clock - lead + 2*halfDay) % (2 * halfDay)
		}
		return start, (end.Clock - start.Clock + 2*halfDay) % (2 * halfDay), true
	}
	return Stamp{}, 0, false
}

// AreIntervals tells a column of intervals, such as 2024-01-31 08:00-08:30, from
// one of stamps with an offset from UTC: an interval's end follows its start.
func AreIntervals(cells []string) bool {
	lengths := map[time.Duration]int{}
	ends := map[string]bool{}
	for _, cell := range cells {
		_, length, ok := Interval(cell)
		if !ok {
			return false
		}
		lengths[length]++
		ends[cell[strings.LastIndexByte(cell, '-')+1:]] = true
	}
	return len(ends) > 1 && len(lengths) < len(ends) && (len(ends) > 2 || len(cells) <= 2 || len(lengths) == 1 && len(cells) < 24)
}
