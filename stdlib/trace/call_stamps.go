package trace

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// startParts are the parts of names that mark the start of a call.
const startParts = "start begin debut début inici iníci inizio начал setup origin answer connect arriv first seiz init creat stime calldate"

// hasPlainStamp reports calls of which neither the options, the format nor the names say whether their stamps are starts or ends.
func (s *spans) hasPlainStamp() bool {
	if s.calls == nil || s.durations == nil || s.facts.StampsEnd || s.TimeColumn.set || s.stamps.column.Role != sheet.Unknown {
		return false
	}
	namesStart := func(c *sheet.Column) bool {
		name := sheet.Fold(c.Name)
		return slices.ContainsFunc(strings.Fields(startParts), func(part string) bool { return strings.Contains(name, part) })
	}
	holdsEnds := func(c *sheet.Column) bool { return c.Kind == sheet.Stamps && isEndName(c.Name) }
	return !slices.ContainsFunc(s.stamps.parts, namesStart) && !slices.ContainsFunc(s.table.Columns, holdsEnds)
}

// settlePlainStamp decides whether such stamps are starts or ends. A switch writes calls as they end, and a report lists
// them as they start. So rows that are out of the order of their stamps, but in order once the duration is added or taken
// off, show which the stamp is. Rows in the order of their stamps fit both readings.
func (s *spans) settlePlainStamp() {
	const fewest, odds = 3, 10
	asWritten := s.disorder(0)
	explains := func(sign float64) bool { return asWritten >= fewest && odds*s.disorder(sign) <= asWritten }
	switch {
	case explains(+1):
		s.note("each stamp is the start of its call, since the rows are then in the order of their ends")
	case explains(-1):
		s.facts.StampsEnd = true
		s.warn("the stamps in %s were read as the ends of the calls, since the rows are then in the order of their starts; "+
			"end_column confirms it, and time_column reads them as starts", s.stamps)
	default:
		s.note("the file does not show whether a stamp is the start or the end of its call, and it was read as the start; " +
			"end_column reads it as the end")
		s.doubt("the stamps are the ends of the calls, not their starts", 1,
			"end_column", columnKey(s.stamps.column), "column", columnKey(s.column))
	}
}

// disorder counts the rows that break the order, rising or falling, of the stamps plus sign times the durations.
func (s *spans) disorder(sign float64) int {
	const rounding = 1.0 // of stamps and durations to whole seconds
	rises, falls, before := 0, 0, math.NaN()
	for i, length := range s.lengths {
		at := float64(s.times[i])/1e9 + sign*length
		switch {
		case math.IsNaN(length):
			continue
		case at > before+rounding:
			rises++
		case at < before-rounding:
			falls++
		}
		before = at
	}
	return min(rises, falls)
}

// columnKey returns the text by which an option picks a column.
func columnKey(c *sheet.Column) string {
	return cmp.Or(c.Name, strconv.Itoa(c.Index))
}
