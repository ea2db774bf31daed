package trace

import (
	"fmt"
	"slices"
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
	// order is the one whose times read returns, and rivals the others.
	order  field.Order
	rivals []rival
	// revised replaces the times returned so far, once order has failed.
	revised []int64
	compact bool
	dated   bool
	// first is the first cell, and previous the last time returned.
	first    string
	previous int64
	rows     int
	// differs reports that some rival has disagreed with order.
	differs bool
}

type rival struct {
	order field.Order
	times []int64
}

func (c *calendar) read(cell string) (int64, error) {
	text := cell
	if c.compact {
		text = field.Expand(cell)
	}
	s, ok := field.ParseStamp(text)
	if !ok {
		return 0, fmt.Errorf("%s is not a time; times look like 12.5, 2024-01-31 14:05:00, 31/01/2024 14:05 or 14:05:00", sheet.Quote(cell))
	}
	if c.rows == 0 {
		c.begin(cell, s)
	}
	if s.HasDate != c.dated {
		return 0, fmt.Errorf("%s is not a time like the first, %s", sheet.Quote(cell), sheet.Quote(c.first))
	}
	if !c.dated {
		// A time of day that falls by over 12 hours has passed midnight.
		t := int64(s.Clock - s.Offset)
		if c.rows++; c.previous-t > day/2 && t < day {
			t += (c.previous - t + day/2) / day * day
		}
		c.previous = t
		return t, nil
	}
	t, ok := c.instant(s, c.order)
	alive := c.rivals[:0]
	for _, r := range c.rivals {
		if other, fits := c.instant(s, r.order); fits {
			alive = append(alive, rival{r.order, append(r.times, other)})
			c.differs = c.differs || other != t
		}
	}
	if c.rivals = alive; !ok {
		if len(alive) == 0 {
			return 0, fmt.Errorf("%s is no date in the order %q, which date_order or the rows above set", sheet.Quote(cell), c.order)
		}
		c.order, c.revised, t, c.rivals = alive[0].order, alive[0].times[:c.rows], alive[0].times[c.rows], alive[1:]
	}
	c.rows, c.previous = c.rows+1, t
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

func (c *calendar) instant(s field.Stamp, order field.Order) (int64, bool) {
	midnight, ok := s.Midnight(order)
	wall := midnight.Add(s.Clock)
	if s.HasZone || c.zone == time.UTC {
		return wall.Add(-s.Offset).UnixNano(), ok
	}
	// When the clocks go back, an hour's times come twice. Take the first unless
	// that would step back, or repeat the hour's opening time.
	var found []int64
	for _, nearby := range [...]time.Duration{-24 * time.Hour, 24 * time.Hour} {
		_, offset := wall.Add(nearby).In(c.zone).Zone()
		t := wall.Add(-time.Duration(offset) * time.Second)
		if _, actual := t.In(c.zone).Zone(); actual == offset || nearby > 0 && found == nil {
			found = append(found, t.UnixNano())
		}
	}
	if c.rows > 0 && (found[0] < c.previous || found[0] == c.previous && s.Clock%time.Hour == 0) {
		return found[len(found)-1], ok
	}
	return found[0], ok
}

// finish returns the column's times, given those that read has returned. If the
// order is still open, known settles it where it can.
func (c *calendar) finish(times []int64, known field.Order) ([]int64, error) {
	copy(times, c.revised)
	if i := slices.IndexFunc(c.rivals, func(r rival) bool { return r.order == known }); i >= 0 {
		return c.rivals[i].times, nil
	}
	if len(c.rivals) > 0 && c.differs && c.order != known {
		return nil, fmt.Errorf("no row shows whether the day or the month comes first in %s; give date_order: %q or %q", sheet.Quote(c.first), c.order, c.rivals[0].order)
	}
	return times, nil
}

// settled returns the order of the dates, or "" while it is open.
func (c *calendar) settled() field.Order {
	if c == nil || len(c.rivals) > 0 {
		return ""
	}
	return c.order
}
