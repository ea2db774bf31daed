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
}

// ParseStamp reads the forms of ISO 8601, spreadsheets, web logs, Wireshark and
// the date command. Of an interval, as PRTG writes them, it reads the start.
func ParseStamp(cell string) (s Stamp, ok bool) {
	if s, ok = parseStamp(cell); ok {
		return s, true
	}
	from, to, found := strings.Cut(cell, " - ")
	if end, isStamp := parseStamp(to); !found || !isStamp || !end.HasClock {
		return s, false
	}
	s, ok = parseStamp(from)
	return s, ok && s.HasClock
}

func parseStamp(cell string) (s Stamp, ok bool) {
	cell = strings.TrimSuffix(strings.TrimPrefix(cell, "["), "]")
	if s, ok := iso(cell); ok {
		return s, true
	}
	if len(cell) >= 15 && cell[8] == 'T' && digitRun(cell) == 8 && digitRun(cell[9:]) == 6 {
		cell = Expand(cell[:8]+cell[9:15]) + cell[15:]
	}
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
		if date = cell[:at] + year; date == "" {
			return s, true
		}
	}
	s.Date, s.HasDate = parseDate(date)
	return s, s.HasDate && s.Clock <= 24*time.Hour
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
	return s, ok && exists && s.Clock <= 24*time.Hour && (rest == "" || s.zone(rest))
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
			if s.Clock %= 12 * time.Hour; half == "PM" {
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

func (s *Stamp) zone(word string) bool {
	if offset := strings.TrimPrefix(strings.TrimPrefix(word, "UTC"), "GMT"); len(offset) > 1 && (offset[0] == '+' || offset[0] == '-') {
		hours, minutes, found := strings.Cut(offset[1:], ":")
		if !found && len(hours) == 4 {
			hours, minutes = hours[:2], hours[2:]
		}
		if s.HasZone || digitRun(hours+minutes) != len(hours+minutes) || len(hours) > 2 || atoi(hours) > 14 || atoi(minutes) > 59 ||
			len(hours) < 2 && offset == word {
			return false
		}
		s.Offset, s.HasZone = time.Duration(60*atoi(hours)+atoi(minutes))*time.Minute, true
		if offset[0] == '-' {
			s.Offset = -s.Offset
		}
		return true
	}
	hours := 0
	switch word {
	case "Z", "z", "UTC", "GMT", "WET":
	case "BST", "CET", "WEST":
		hours = 1
	case "CEST", "EET":
		hours = 2
	case "EEST":
		hours = 3
	case "EDT":
		hours = -4
	case "EST":
		hours = -5
	case "MDT":
		hours = -6
	case "MST", "PDT":
		hours = -7
	case "PST":
		hours = -8
	default: // names such as CST and IST each serve several zones, and count as none
		return len(word) >= 3 && len(word) <= 4 && word[len(word)-1] == 'T' && word == strings.ToUpper(word)
	}
	if !s.HasZone {
		s.Offset, s.HasZone = time.Duration(hours)*time.Hour, true
	}
	return true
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
