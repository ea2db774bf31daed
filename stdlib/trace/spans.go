package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// chooseSpan finds the column that says how long each row lasts, if there is one.
func (t *tableReader) chooseSpan(values *sheet.Column) error {
	if t.DurationColumn.name == "none" && t.table.Find("none") == nil {
		return nil
	}
	c, err := find(t.table, "duration_column", t.DurationColumn)
	switch {
	case err != nil:
		return err
	case c != nil && c == values:
		return fmt.Errorf("column and duration_column are both %v", c)
	case c != nil && (c.Role == sheet.End || isEndName(c.Name) || holdsDates(t.table, c)):
		t.end = c
	case c != nil:
		t.duration = c
	default:
		t.duration = cmp.Or(t.table.WithRole(sheet.Duration), t.firstUnknown(values, isSpanName))
		t.end = cmp.Or(t.table.WithRole(sheet.End), t.firstUnknown(values, isEndName))
		elapsed := t.firstUnknown(values, func(name string) bool { return sheet.Stem(name) == "elapsedtime" })
		if elapsed != nil && slices.ContainsFunc(t.table.Columns, func(c *sheet.Column) bool { return holdsStarts(t.table, c) }) {
			t.duration = cmp.Or(t.duration, elapsed)
		}
	}
	t.warnOfSampling()
	return nil
}

// isSpanName recognises the duration of the row itself, unlike a mean duration.
func isSpanName(name string) bool {
	stem := sheet.Stem(name)
	for _, unit := range [...]string{"", "s", "sec", "secs", "seconds", "ms", label.TimeSuffix(name)} {
		if oneOf(stem, "duration"+unit+" dur"+unit+" flowduration"+unit+" sessionduration"+unit+" acctsessiontime eventduration") {
			return true
		}
	}
	return false
}

// firstUnknown returns the first column of data that has no role, is not the one excepted, and has such a name.
func (t *tableReader) firstUnknown(except *sheet.Column, named func(string) bool) *sheet.Column {
	for _, whole := range t.table.Columns {
		for _, c := range append([]*sheet.Column{whole}, whole.Parts()...) {
			if c.Role == sheet.Unknown && c.Kind > sheet.Words && c != except && named(c.Name) && (!isEndName(c.Name) || t.mayEnd(c)) {
				return c
			}
		}
	}
	return nil
}

// mayEnd tells the ends of rows from the end of the whole query, which each row repeats.
func (t *tableReader) mayEnd(c *sheet.Column) bool {
	return t.calls != nil || len(t.table.Sample) == 1 || varies(t.table, c)
}

func holdsDates(t *sheet.Table, c *sheet.Column) bool {
	return everyStamp(t, c, func(s field.Stamp) bool { return s.HasDate })
}

// confirmSpan keeps the duration or the end only where it bears on the result, and never both.
func (t *tableReader) confirmSpan() {
	if t.end != nil && t.stamps.uses(t.end) {
		t.end = nil
	}
	if t.duration != nil && (slices.Contains(t.measured, t.duration) || t.stamps.uses(t.duration)) {
		t.duration = nil
	}
	if t.duration != nil || slices.Contains(t.measured, t.end) {
		t.end = nil
	}
	isCounted := len(t.measured) == 0 && !t.DurationColumn.set
	if t.stamps.column == nil || isCounted && !t.facts.StampsEnd || t.Values == "counter" {
		t.duration, t.end = nil, nil
	}
	c := cmp.Or(t.duration, t.end)
	t.spanGuessed = c != nil && c.Role == sheet.Unknown && !t.DurationColumn.set
}

// spans reads how long each row lasts, from its duration or its end.
type spans struct {
	*tableReader
	column *sheet.Column
	// One of these two is nil.
	durations *amounts
	endClock  *clock
	// ends lacks the rows that are open, which have none.
	ends []int64
	open []bool
}

func (t *tableReader) newSpans() (s *spans, err error) {
	s = &spans{tableReader: t, column: cmp.Or(t.duration, t.end)}
	if t.duration != nil {
		s.durations, err = t.newDurations(t.duration)
		return s, err
	}
	ends := joinStamps(t.table, t.end, nil)
	switch {
	case ends.column != nil && t.end.Kind == sheet.Numbers: // such as 140341, which is read as a time of day
		ends = clockIn(t.table, t.end)
		ends.joined = true
	default:
		ends = plainStamps(t.end)
	}
	if ends.column == nil {
		ends = plainStamps(t.end)
	}
	s.endClock, err = t.newClock(t.table, ends)
	return s, err
}

// newDurations readies a column of durations. For calls the option unit is theirs.
func (t *tableReader) newDurations(c *sheet.Column) (*amounts, error) {
	mark, err := t.markOf(c)
	if err != nil {
		return nil, err
	}
	a := &amounts{figures: figures{mark}, column: c, timed: true}
	a.spelling = cmp.Or(c.Unit, label.TimeUnit(c.Name, c.Note))
	if a.spelling == "" && sheet.Stem(c.Name) == "flowduration" && t.table.Find("Flow IAT Mean") != nil { // CICFlowMeter's
		a.spelling = "us"
	}
	if a.spelling == "" && c.Name == "event.duration" { // the Elastic Common Schema's
		a.spelling = "ns"
	}
	if a.spelling == "" && t.Unit == "" && c.Kind == sheet.Numbers {
		a.spelling = t.evidentUnit(c)
	}
	if t.calls != nil && t.Unit == "" && a.spelling == "" && c.Kind == sheet.Numbers && arePacked(t.table.Cells(c)) {
		a.packed, a.spelling = true, "s"
		t.warn(`no number in column %v ends in 60 to 99, so 135 was read as 1 min 35 s; unit: "s" reads them as seconds`, c)
	}
	switch name := strings.ToLower(c.Name + c.Note); {
	case strings.Contains(name, "mm:ss"):
		a.sixtieth = 1
	case strings.Contains(name, "h:mm"):
		a.sixtieth = 60
	}
	given := t.calls != nil && t.Unit != ""
	if given {
		a.spelling = t.Unit
	}
	a.unit, _ = units.Lookup(a.spelling)
	if given && a.unit.Kind == units.Seconds {
		a.sixtieth = a.unit.ToBase(1)
	}
	a.kind = a.unit.Kind
	sample := t.sampleBy(nil)[""]
	a.findMarks(sample)
	if t.calls != nil && !given {
		err = a.findUnitColumn(t.table, sample)
	}
	if a.kind != 0 && a.kind != units.Seconds {
		return nil, fmt.Errorf("column %v holds %v, not a duration; check column and unit", c, a.kind)
	}
	a.settable = t.calls != nil
	return a, err
}

// evidentUnit returns the unit of bare durations that the rows' ends bear out, or
// that of the fractions of a day which a spreadsheet leaves, or "" for seconds.
func (t *tableReader) evidentUnit(c *sheet.Column) string {
	end := t.firstUnknown(c, isEndName)
	votes := map[string]int{}
	rows := t.table.Sample[:min(len(t.table.Sample), 50)]
	for _, row := range rows {
		x, _ := strconv.ParseFloat(c.Text(row), 64)
		if x > 0 && x < 0.2 && len(c.Text(row)) > 8 && math.Abs(math.Remainder(x*86400, 1)) < 0.01 {
			votes["d"]++
		}
		if end == nil {
			continue
		}
		from, _ := field.ParseStamp(t.stamps.text(row))
		to, _ := field.ParseStamp(end.Text(row))
		lasted := (to.Clock - from.Clock).Seconds()
		for name, size := range map[string]float64{"ms": 1e-3, "us": 1e-6, "ns": 1e-9} {
			if lasted >= 2 && math.Abs(x*size-lasted) <= 1 {
				votes[name]++
			}
		}
	}
	for name, n := range votes {
		if 2*n > len(rows) && n > 1 {
			t.warn("column %v names no unit, and its numbers show it to be %q", c, name)
			return name
		}
	}
	return ""
}

// warnOfSampling tells of flow records that count only one packet in so many.
func (t *tableReader) warnOfSampling() {
	for _, c := range t.table.Columns {
		one, _ := strconv.ParseFloat(c.Text(t.table.Sample[0]), 64)
		if one > 1 && oneOf(sheet.Fold(c.Name), "samplingrate samplinginterval") && t.table.Find("bytes") != nil {
			t.warn("column %v says that one packet in %g was sampled; unless the exporter has scaled its counts, "+
				"multiply the series by that", c, one)
			t.doubt("the counts are those of the sampled packets alone", one)
		}
	}
}

func (s *spans) add(row sheet.Row) error {
	if s.durations != nil {
		err := s.durations.stage(s.durations.cell(row))
		if err == nil {
			s.durations.commit()
		}
		return err
	}
	cell := s.endClock.stamps.text(row)
	if field.Missing(cell) {
		s.open = append(s.open, true)
		return nil
	}
	at, err := s.endClock.read(cell)
	if err == nil {
		s.ends, s.open = append(s.ends, at), append(s.open, false)
	}
	return err
}

// dateOrder returns the order that the ends have shown, if any.
func (s *spans) dateOrder() field.Order {
	if s == nil || s.endClock == nil || s.endClock.calendar == nil || !s.endClock.calendar.dated {
		return ""
	}
	return s.endClock.calendar.settled()
}

// finish gives each row its length, and moves a stamp that is its end to its start.
func (s *spans) finish() error {
	if s.durations != nil {
		s.lengths = s.durations.values
	} else if err := s.subtract(); err != nil {
		return err
	}
	if s.hasPlainStamp() {
		s.settlePlainStamp()
	}
	noun := "row"
	if s.calls != nil {
		noun = "call"
	}
	for i, length := range s.lengths {
		if length < 0 {
			return fmt.Errorf("line %d: the %s lasts %g s; a duration must not be negative", s.line(i), noun, length)
		}
		if (s.calls == nil || s.facts.StampsEnd) && math.Abs(float64(s.times[i]))+length*1e9 > 9e18 {
			return fmt.Errorf("line %d: the %s lasts %g s, which is too long; check column %v", s.line(i), noun, length, s.column)
		}
		if s.facts.StampsEnd && s.durations != nil && length > 0 {
			s.times[i] -= int64(math.Round(length * 1e9))
		}
	}
	if s.facts.StampsEnd && s.durations != nil {
		s.note("each stamp is the end of its %s, which began the time in column %v earlier", noun, s.column)
	}
	s.facts.StampsEnd = false
	s.spanColumn = s.column
	return nil
}

// subtract turns the ends into lengths.
func (s *spans) subtract() (err error) {
	timeOfDay, dated, isLocal := false, s.endClock.dated, false
	c := s.endClock.calendar
	if c != nil {
		s.ends, err = c.finish(s.ends, s.clock.calendar.settled(), func(string, ...any) {})
		if err != nil {
			return err
		}
		timeOfDay, dated, isLocal = !c.dated, c.dated, !c.zoned
	}
	if dated != s.dated && !timeOfDay && len(s.ends) > 0 {
		return errors.New("the starts in " + s.stamps.String() + " and the ends in column " + s.column.String() + " are not times of one kind")
	}
	s.lengths = make([]float64, len(s.times))
	for i, start := range s.times {
		if s.open[i] {
			s.lengths[i] = math.NaN()
			continue
		}
		end := s.ends[0]
		s.ends = s.ends[1:]
		switch {
		case timeOfDay && s.dated:
			end = nextTimeOfDay(start, end-offsetAt(start, s.zone))
		case timeOfDay:
			end = nextTimeOfDay(start, end)
		case dated && isLocal && end < start:
			end += repair.Repeat(end, s.zone)
		}
		s.lengths[i] = float64(end-start) / 1e9
	}
	return nil
}

// nextTimeOfDay returns the first time from start on at which the clock shows what it does at end.
// An end up to an hour before its start is a fault, not the next day.
func nextTimeOfDay(start, end int64) int64 {
	const hour = day / 24
	return start + ((end-start+hour)%day+day)%day - hour
}

func offsetAt(t int64, zone *time.Location) int64 {
	_, offset := time.Unix(0, t).In(zone).Zone()
	return int64(offset) * 1e9
}
