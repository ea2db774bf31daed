package trace

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

var (
	// zoneSetting is a line such as "Time zone: Europe/Berlin".
	zoneSetting = regexp.MustCompile(`(?i)^\W*(?:time[ _]?zone|tz)\W+([A-Z][\w/+:-]*)`)
	// perfmonBias ends the first header of Windows' perfmon: the minutes by which UTC is ahead.
	perfmonBias = regexp.MustCompile(`^\(PDH-.*\((-?\d{1,3})\)$`)
)

// statedZone returns the zone that the header of the times names, or a line above the table, or nil.
func statedZone(t *sheet.Table, s stamps) *time.Location {
	var names []string
	for _, whole := range s.parts {
		for _, c := range whole.Parts() {
			bias := perfmonBias.FindStringSubmatch(c.Name)
			if bias != nil {
				minutes, _ := strconv.Atoi(bias[1])
				return time.FixedZone("", -60*minutes)
			}
			words := strings.FieldsFunc(c.Name, func(r rune) bool { return strings.ContainsRune(" ()[]", r) })
			names = append(append(names, words[min(1, len(words)):]...), c.Note)
		}
	}
	for _, row := range t.Above {
		found := zoneSetting.FindStringSubmatch(row.Text())
		if found != nil {
			names = append(names, found[1])
		}
	}
	for _, name := range names {
		zone := zoneNamed(name)
		if zone != nil {
			return zone
		}
	}
	return nil
}

// zoneNamed returns the zone of a name or an offset, or nil. CET as a heading covers its summer time too.
func zoneNamed(name string) *time.Location {
	s, ok := field.ParseStamp("2000-01-01 00:00:00 " + name)
	switch {
	case !ok || len(name) < 3 || strings.Contains(name, " "):
	case strings.Contains(s.ZoneName, "/"), oneOf(name, "UTC CET EET WET"):
		zone, _ := time.LoadLocation(name) // nil if it is unknown
		return zone
	case s.HasZone:
		return time.FixedZone(name, int(s.Offset.Seconds()))
	}
	return nil
}
