package trace

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// calendar reads a column of dates and times of day.
//
// The row that shows whether the day or the month comes first may lie anywhere,
// so every order that has fitted so far keeps its own reading of the column.
type calendar struct {
	zone *time.Location
	// zoneGiven reports that an option or a heading names the zone, and zoned that some stamp has an offset.
	zoneGiven, zoned bool
	// offset is that of the first stamp.
	offset time.Duration
	// unclearZone is an abbreviation whose offset was guessed, and summer reports a CDT, which shows what CST means.
	unclearZone string
	summer      bool
	// order is the one whose times read returns, and rivals the others.
	order  field.Order
	rivals []rival
	// revised replaces the times returned so far, once order has failed.
	revised []int64
	// compact marks stamps such as 202401311405, intervals ones such as 08:00-08:30, and sixDigits dates such as 990314.
	compact, intervals, sixDigits bool
	dated                         bool
	// first is the first cell, and previous the last time returned.
	first    string
	previous int64
	// The last cell and its stamp, which the rows of other series are likely to share.
	lastCell  string
	lastStamp field.Stamp
	// rows counts the times read, and trend those that rose less those that fell.
	rows, trend int
	// differs reports that some rival has disagreed with order.
	differs bool
}

type rival struct {
	order field.Order
	times []int64
}

func (r *reading) newCalendar() *calendar {
	return &calendar{zone: r.zone, zoneGiven: r.Zone != "", order: field.Order(r.DateOrder)}
}

func (c *calendar) parse(cell string) (field.Stamp, bool) {
	switch {
	case c.compact:
		return field.ParseStamp(field.Expand(cell))
	case c.intervals:
		start, _, ok := field.Interval(cell)
		if ok {
			return start, true
		}
	}
	return field.ParseStamp(cell)
}

func (c *calendar) read(cell string) (int64, error) {
	s, ok := c.lastStamp, true
	if cell != c.lastCell || c.rows == 0 {
		s, ok = c.parse(cell)
	}
	if !ok {
		return 0, fmt.Errorf("%s is not a time; times look like 12.5, 2024-01-31 14:05:00, 31/01/2024 14:05 or 14:05:00", sheet.Quote(cell))
	}
	c.lastCell, c.lastStamp = cell, s
	if c.rows == 0 {
		c.begin(cell, s)
	}
	if s.HasDate != c.dated {
		return 0, fmt.Errorf("%s is not a time like the first, %s", sheet.Quote(cell), sheet.Quote(c.first))
	}
	if err := c.resolveZone(&s); err != nil {
		return 0, err
	}
	if c.rows == 0 {
		c.offset = s.Offset
	}
	if !c.dated {
		return c.timeOfDay(s), nil
	}
	t, ok := c.instant(s, c.order)
	alive := c.rivals[:0]
	for _, r := range c.rivals {
		other, fits := c.instant(s, r.order)
		if fits {
			alive = append(alive, rival{r.order, append(r.times, other)})
			c.differs = c.differs || other != t
		}
	}
	c.rivals = alive
	if !ok {
		if len(alive) == 0 {
			return 0, fmt.Errorf("%s is no date in the order %q, which date_order or the rows above set", sheet.Quote(cell), c.order)
		}
		next := alive[0]
		c.order, c.rivals = next.order, alive[1:]
		c.revised, t = next.times[:c.rows], next.times[c.rows]
	}
	c.rows++
	return t, nil
}

func (c *calendar) begin(cell string, s field.Stamp) {
	c.first, c.dated = cell, s.HasDate
	if c.dated && c.order == "" {
		c.order = s.Orders[0]
		for _, order := range s.Orders[1:] {
			c.rivals = append(c.rivals, rival{order: order})
		}
	}
}

// resolveZone gives an offset to a stamp whose zone has only a name, unless the option zone is to serve.
func (c *calendar) resolveZone(s *field.Stamp) error {
	switch {
	case s.HasZone:
		c.zoned = true
		c.summer = c.summer || s.Offset == -5*time.Hour || s.Offset == -3*time.Hour
	case s.ZoneName == "" || s.ZoneName == c.zone.String():
	case strings.Contains(s.ZoneName, "/"):
		zone, err := time.LoadLocation(s.ZoneName)
		if err != nil {
			return fmt.Errorf("the zone %s is unknown", sheet.Quote(s.ZoneName))
		}
		c.zone = zone
	case !c.zoneGiven:
		s.Offset, s.HasZone = field.LikeliestOffset(s.ZoneName), true
		c.zoned, c.unclearZone = true, s.ZoneName
	}
	return nil
}

// timeOfDay reads a time without a date. One that leaps against the trend by over 12 hours has passed midnight.
func (c *calendar) timeOfDay(s field.Stamp) int64 {
	t := int64(s.Clock - s.Offset)
	switch {
	case c.rows == 0 || t >= day:
	case c.previous-t > day/2:
		t += (c.previous - t + day/2) / day * day
	case t-c.previous > day/2 && c.trend < 0 && -2*c.trend > c.rows:
		t -= (t - c.previous + day/2) / day * day
	}
	if c.rows > 0 {
		c.trend += cmp.Compare(t, c.previous)
	}
	c.rows++
	c.previous = t
	return t
}

// instant returns the time of a stamp. Of a time that the clocks show twice, it is the earlier.
func (c *calendar) instant(s field.Stamp, order field.Order) (int64, bool) {
	midnight, ok := s.Midnight(order)
	wall := midnight.Add(s.Clock)
	if s.HasZone || c.zone == time.UTC {
		return wall.Add(-s.Offset).UnixNano(), ok
	}
	var t time.Time
	for _, nearby := range [...]time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(nearby).In(c.zone).Zone()
		t = wall.Add(-time.Duration(offset) * time.Second)
		_, actual := t.In(c.zone).Zone()
		if actual == offset {
			break
		}
	}
	return t.UnixNano(), ok
}

// finish returns the column's times, given those that read has returned. If the
// order is still open, known settles it where it can.
func (c *calendar) finish(times []int64, known field.Order, warn func(string, ...any)) ([]int64, error) {
	copy(times, c.revised)
	if c.unclearZone != "" && (!c.summer || c.unclearZone != "CST" && c.unclearZone != "AST") {
		warn("the zone %s is not one place's alone, and was read as %+g hours from UTC; zone says which is meant",
			c.unclearZone, field.LikeliestOffset(c.unclearZone).Hours())
	}
	readings := append([]rival{{c.order, times}}, c.rivals...)
	chosen := slices.IndexFunc(readings, func(r rival) bool { return r.order == known })
	if chosen < 0 && c.differs && len(readings) > 1 {
		chosen = c.likeliest(readings)
		if chosen < 0 {
			return nil, fmt.Errorf("no row shows whether the day or the month comes first in %s; give date_order: %q or %q",
				sheet.Quote(c.first), c.order, c.rivals[0].order)
		}
		warn("no row shows the order of day and month in %s; it was read as %q, which date_order confirms", sheet.Quote(c.first),
			readings[chosen].order)
	}
	best := readings[max(chosen, 0)]
	if chosen >= 0 {
		c.order, c.rivals = best.order, nil
	}
	return best.times, nil
}

// likeliest returns the one reading in which the rows run on from day to day, while
// in the others they leap by months. Six digits that leap in none have the year first.
func (c *calendar) likeliest(readings []rival) int {
	var smooth []int
	for i, r := range readings {
		sorted := slices.Sorted(slices.Values(r.times))
		longest := int64(0)
		for j := 1; j < len(sorted); j++ {
			longest = max(longest, sorted[j]-sorted[j-1])
		}
		if longest < day || c.sixDigits && longest < 27*day {
			smooth = append(smooth, i)
		}
	}
	if len(smooth) == 1 {
		return smooth[0]
	}
	yearFirst := slices.IndexFunc(readings, func(r rival) bool { return r.order == field.YMD })
	if c.sixDigits && slices.Contains(smooth, yearFirst) {
		return yearFirst
	}
	return -1
}

// settled returns the order of the dates, or "" while it is open.
func (c *calendar) settled() field.Order {
	if c == nil || len(c.rivals) > 0 {
		return ""
	}
	return c.order
}
