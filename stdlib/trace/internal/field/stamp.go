package field

import (
	"strings"
	"time"
)

// Stamp is a date, a time of day or both, as written. Its date is not yet
// known to exist, since that may depend on the order of day and month.
type Stamp struct {
	Date
	// Clock is the time since midnight. Without a date it may pass 24 hours.
	Clock time.Duration
	// Offset is the zone's lead over UTC.
	Offset                     time.Duration
	HasDate, HasClock, HasZone bool
	// ZoneName is a zone that gives no offset by itself, such as CST or Europe/Paris.
	ZoneName string
	// twelveHour reports an AM or PM.
	twelveHour bool
}

// ParseStamp reads the forms of ISO 8601, spreadsheets, web logs, Wireshark and
// the date command. Of an interval, as PRTG writes them, it reads the start.
func ParseStamp(cell string) (s Stamp, ok bool) {
	s, ok = parseStamp(cell)
	if ok && (s.HasDate || s.Offset >= 0) {
		return s, true
	}
	// Without a date, 08:00-08:30 is likelier an interval than a time with an offset.
	start, length, isInterval := Interval(cell)
	if isInterval && (!ok || length <= 4*time.Hour && strings.Count(cell, ":") == 2) {
		return start, true
	}
	if !ok {
		return parseRare(cell)
	}
	return s, true
}

func parseStamp(cell string) (s Stamp, ok bool) {
	cell = strings.TrimSuffix(strings.TrimPrefix(cell, "["), "]")
	s, ok = iso(cell)
	if ok {
		return s, true
	}
	s = Stamp{}
	cell = strings.Replace(cell, "[", " ", 1) // as Java appends a zone's name
	cell = punctuate(cell)
	date := cell
	if colon := strings.IndexByte(cell, ':'); colon >= 0 {
		at := len(strings.TrimRight(cell[:colon], "0123456789"))
		if colon-at == 4 && at > 0 { // the year of 10/Oct/2000:13:55:36
			at = colon + 1
		}
		rest, ok := s.clock(cell[at:])
		if !ok {
			return s, false
		}
		year, ok := s.afterClock(rest)
		if !ok {
			return s, false
		}
		date = cell[:at] + year
		if date == "" {
			return s, true
		}
	}
	s.Date, s.HasDate = parseDate(date)
	return s, s.HasDate && s.Clock <= 24*time.Hour
}

// punctuate rewrites a stamp that begins like 20240131T140500, 20240131_1405 or 20240131 14:05.
func punctuate(cell string) string {
	if len(cell) < 13 || digitRun(cell) != 8 || strings.IndexByte("T _-", cell[8]) < 0 {
		return cell
	}
	switch n := digitRun(cell[9:]); {
	case n == 6, n == 4 && cell[8] != ' ':
		return Expand(cell[:8]+cell[9:9+n]) + cell[9+n:]
	case n <= 2 && cell[9+n] == ':':
		return Expand(cell[:8])[:len("2024-01-31 ")] + cell[9:]
	}
	return cell
}

// iso is a short cut for the commonest form, 2024-01-31 14:05:00.
func iso(cell string) (s Stamp, ok bool) {
	if len(cell) < 16 || cell[4] != '-' || cell[7] != '-' || cell[10] != ' ' && cell[10] != 'T' ||
		digitRun(cell) != 4 || digitRun(cell[5:]) != 2 || digitRun(cell[8:]) != 2 {
		return s, false
	}
	s.Date, s.HasDate = Date{[3]int{atoi(cell[:4]), atoi(cell[5:7]), atoi(cell[8:10])}, yearFirst[:], true}, true
	rest, ok := s.clock(cell[11:])
	_, exists := s.Midnight(YMD)
	return s, ok && exists && s.Clock <= 24*time.Hour && (rest == "" || !strings.Contains(rest, " ") && s.zone(rest))
}

var yearFirst = [...]Order{YMD}

// Expand punctuates a stamp of 8, 12 or 14 digits, such as 202401311200. It
// returns "" for other text.
func Expand(digits string) string {
	n := len(digits)
	if digitRun(digits) != n || n != 8 && n != 12 && n != 14 {
		return ""
	}
	digits += "000000"
	return digits[:4] + "-" + digits[4:6] + "-" + digits[6:8] + " " + digits[8:10] + ":" + digits[10:12] + ":" + digits[12:14]
}

// clock reads h:mm, h:mm:ss or h:mm:ss.fraction.
func (s *Stamp) clock(text string) (rest string, ok bool) {
	n := digitRun(text)
	if n == 0 || n > 5 {
		return "", false
	}
	s.Clock, s.HasClock, text = time.Duration(atoi(text[:n]))*time.Hour, true, text[n:]
	for _, unit := range [...]time.Duration{time.Minute, time.Second} {
		if !strings.HasPrefix(text, ":") {
			return text, unit == time.Second
		}
		if digitRun(text[1:]) != 2 || atoi(text[1:3]) > 59+int(time.Second/unit) { // 60 is a leap second
			return "", false
		}
		s.Clock, text = s.Clock+time.Duration(atoi(text[1:3]))*unit, text[3:]
	}
	if len(text) > 1 && (text[0] == '.' || text[0] == ',') {
		n = digitRun(text[1:])
		s.Clock += time.Duration(atoi(text[1:1+n])) * time.Duration(powers[9-min(n, 9)])
		return text[1+n:], n > 0
	}
	return text, true
}

// afterClock reads what may follow a time: AM or PM, a zone, and a year.
func (s *Stamp) afterClock(text string) (year string, ok bool) {
	for word := range strings.FieldsSeq(text) {
		switch half := strings.ToUpper(strings.ReplaceAll(word, ".", "")); {
		case half == "AM" || half == "PM":
			if s.Clock >= 13*time.Hour {
				return "", false
			}
			s.Clock, s.twelveHour = s.Clock%(12*time.Hour), true
			if half == "PM" {
				s.Clock += 12 * time.Hour
			}
		case len(word) == 4 && digitRun(word) == 4:
			year += " " + word
		case !s.zone(word):
			return "", false
		}
	}
	return year, true
}

func digitRun(text string) int {
	n := 0
	for n < len(text) && isDigit(text[n]) {
		n++
	}
	return n
}

// atoi reads up to nine digits that the caller has checked; none give 0.
func atoi(digits string) int {
	n := 0
	for i := range min(len(digits), 9) {
		n = 10*n + int(digits[i]-'0')
	}
	return n
}
