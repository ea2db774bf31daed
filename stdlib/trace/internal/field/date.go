package field

import (
	"strings"
	"time"
)

// Order is the sequence of a date's day, month and year.
type Order string

// The orders in use.
const (
	DMY Order = "dmy"
	MDY Order = "mdy"
	YMD Order = "ymd"
)

// Date is three numbers in the order written.
type Date struct {
	parts [3]int
	// Orders are those that the spelling allows.
	Orders []Order
	// fixed marks a spelling that no option can reorder.
	fixed bool
}

// Midnight returns the start of the day in UTC, and whether there is such a day
// when the parts are read in the given order.
func (d Date) Midnight(order Order) (time.Time, bool) {
	if d.fixed {
		order = d.Orders[0]
	}
	year, month, day := d.parts[0], d.parts[1], d.parts[2]
	switch order {
	case DMY:
		year, day = day, year
	case MDY:
		year, month, day = day, year, month
	}
	switch { // as POSIX reads two-digit years
	case year < 69:
		year += 2000
	case year < 100:
		year += 1900
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	// Nanoseconds since 1970 overflow outside these years.
	return t, year >= 1700 && year < 2250 && month >= 1 && month <= 12 && t.Day() == day
}

func parseDate(text string) (d Date, ok bool) {
	var widths [3]int
	n, named, marks := 0, -1, ""
	for text = strings.TrimRight(text, " T,_:@"); text != ""; {
		size := digitRun(text)
		value := atoi(text[:size])
		if size == 0 {
			size = len(text) - len(strings.TrimLeftFunc(text, func(r rune) bool { return r|0x20 >= 'a' && r|0x20 <= 'z' }))
			if size == 0 {
				if strings.IndexByte("-/., ", text[0]) < 0 {
					return d, false
				}
				marks, text = marks+text[:1], text[1:]
				continue
			}
			word := strings.ToLower(text[:size])
			value = monthNumber(word)
			if value == 0 {
				if !isFiller(word) {
					return d, false
				}
				text = text[size:]
				continue
			}
			named = n
		}
		if n == 3 || size > 4 && named != n {
			return d, false
		}
		d.parts[n], widths[n], text = value, size, text[size:]
		n++
	}
	if n == 2 && named < 0 && widths == [3]int{4, 2} && marks == "-" { // a month, 2024-01
		d.parts[2], widths[2], n, marks = 1, 2, 3, "--"
	}
	if n != 3 {
		return d, false
	}
	d.Orders, d.fixed = orders(widths, named, marks)
	if marks == ".." && named < 0 && widths == [3]int{2, 2, 4} && d.parts[1] > 12 { // as Nokia's reports have it
		d.Orders = []Order{MDY}
	}
	for _, order := range d.Orders {
		if _, ok := d.Midnight(order); ok {
			return d, true
		}
	}
	return d, false
}

// orders lists the readings of a date whose parts have these widths, with the
// month's name at index named, and marks between them.
func orders(widths [3]int, named int, marks string) (list []Order, fixed bool) {
	switch {
	case named == 0:
		return []Order{MDY}, true
	case named == 1 && widths[0] == 4:
		return []Order{YMD}, true
	case named == 1:
		return []Order{DMY}, true
	case named == 2 || marks != "--" && marks != "//" && marks != "..":
		return nil, false
	case widths[0] == 4:
		return []Order{YMD}, true
	case widths[2] != 2 && widths[2] != 4:
		return nil, false
	case marks == "..": // no country puts the month first with points
		return []Order{DMY}, false
	case widths == [3]int{2, 2, 2}:
		return []Order{DMY, MDY, YMD}, false
	}
	return []Order{DMY, MDY}, false
}

func monthNumber(word string) int {
	for m := time.January; m <= time.December; m++ {
		if abbreviates(word, m.String()) {
			return int(m)
		}
	}
	return 0
}

// isFiller reports a weekday, an ordinal's ending or the "at" before a time.
func isFiller(word string) bool {
	for d := time.Sunday; d <= time.Saturday; d++ {
		if abbreviates(word, d.String()) {
			return true
		}
	}
	return word == "st" || word == "nd" || word == "rd" || word == "th" || word == "at"
}

func abbreviates(word, name string) bool {
	return len(word) >= 3 && len(word) <= len(name) && strings.EqualFold(word, name[:len(word)])
}
