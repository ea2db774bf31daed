package field

import (
	"strings"
	"time"
)

// zoneHours gives the lead over UTC of the abbreviations that serve one zone, or
// one far more often than any other.
var zoneHours = map[string]float64{
	"Z": 0, "z": 0, "UT": 0, "UTC": 0, "GMT": 0, "WET": 0, "BST": 1, "WEST": 1, "CET": 1, "MET": 1, "MEZ": 1, "WAT": 1,
	"CEST": 2, "MEST": 2, "MESZ": 2, "EET": 2, "SAST": 2, "CAT": 2, "EEST": 3, "MSK": 3, "EAT": 3, "IDT": 3, "PKT": 5,
	"ICT": 7, "WIB": 7, "HKT": 8, "SGT": 8, "PHT": 8, "AWST": 8, "JST": 9, "KST": 9,
	"ACST": 9.5, "ACDT": 10.5, "AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13,
	"NDT": -2.5, "NST": -3.5, "BRT": -3, "ART": -3, "ADT": -3, "EDT": -4, "EST": -5, "CDT": -5,
	"MDT": -6, "MST": -7, "PDT": -7, "PST": -8, "AKDT": -8, "AKST": -9, "HST": -10,
}

// LikeliestOffset returns the usual lead over UTC of an abbreviation that serves
// several zones, and 0 for one that is unknown.
func LikeliestOffset(name string) time.Duration {
	hours := map[string]float64{"CST": -6, "AST": -4, "IST": 5.5}[name]
	return time.Duration(hours * float64(time.Hour))
}

// zone reads an offset, an abbreviation or a name such as Europe/Paris.
func (s *Stamp) zone(word string) bool {
	offset := strings.TrimPrefix(strings.TrimPrefix(word, "UTC"), "GMT")
	if len(offset) > 1 && (offset[0] == '+' || offset[0] == '-') {
		return s.offset(offset, offset != word)
	}
	word = strings.Trim(word, "()")
	hours, known := zoneHours[word]
	isAbbreviation := len(word) >= 3 && len(word) <= 4 && word[len(word)-1] == 'T' && strings.Trim(word, capitals) == ""
	isPlace := strings.Contains(word, "/") && strings.Contains(capitals, word[:1]) && len(word) > len("US/A")
	switch {
	case s.HasZone:
	case known:
		s.Offset, s.HasZone = time.Duration(hours*float64(time.Hour)), true
	default:
		s.ZoneName = word
	}
	return known || isAbbreviation || isPlace
}

const capitals = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

// offset reads +01, +0100 or +01:00, and after UTC or GMT also +1.
func (s *Stamp) offset(text string, named bool) bool {
	hours, minutes, found := strings.Cut(text[1:], ":")
	if !found && len(hours) == 4 {
		hours, minutes = hours[:2], hours[2:]
	}
	wellFormed := digitRun(hours+minutes) == len(hours+minutes) && (len(hours) == 2 || len(hours) == 1 && named)
	lead := time.Duration(60*atoi(hours)+atoi(minutes)) * time.Minute
	if text[0] == '-' {
		lead = -lead
	}
	if !wellFormed || atoi(hours) > 14 || atoi(minutes) > 59 || s.HasZone {
		return false
	}
	s.Offset, s.HasZone = lead, true
	return true
}
