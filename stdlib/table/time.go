package table

import "time"

// Time returns a cell that holds a date and time: the instant, and its zone's
// offset from UTC in whole minutes. The zero time gives a missing cell.
func Time(t time.Time) Cell {
	if t.IsZero() {
		return Cell{}
	}
	_, offset := t.Zone()
	return Cell{kind: KindTime, integer: t.Unix(), nanos: int32(t.Nanosecond()), offset: int16(offset / 60 % (24 * 60))}
}

// Times returns a column of dates and times.
func Times(name string, times []time.Time) Column {
	cells := make([]Cell, len(times))
	for i, t := range times {
		cells[i] = Time(t)
	}
	return Cells(name, cells)
}

// Time returns the value of a cell of [KindTime], and otherwise the zero time.
func (c Cell) Time() time.Time {
	if c.kind != KindTime {
		return time.Time{}
	}
	t := time.Unix(c.integer, int64(c.nanos))
	if c.offset == 0 {
		return t.UTC()
	}
	return t.In(time.FixedZone("", 60*int(c.offset)))
}

// timeDetail is the finest part of a time that is not zero.
type timeDetail int

const (
	toDays timeDetail = iota
	toMinutes
	toSeconds
	toFractions
)

func (c Cell) timeDetail() timeDetail {
	local := c.integer + 60*int64(c.offset)
	switch {
	case c.nanos != 0:
		return toFractions
	case local%60 != 0:
		return toSeconds
	case local%(24*60*60) != 0:
		return toMinutes
	}
	return toDays
}

// timeDetail returns the detail that the column's times need, so that all are shown alike.
func (c Column) timeDetail() timeDetail {
	detail := toDays
	for _, cell := range c.cells {
		if cell.kind == KindTime {
			detail = max(detail, cell.timeDetail())
		}
	}
	return detail
}

// showTime writes a time for a reader, with its offset unless that is 0 or the time is a bare date.
func (c Cell) showTime(detail timeDetail) string {
	layout := [...]string{time.DateOnly, "2006-01-02 15:04", time.DateTime, "2006-01-02 15:04:05.999999999"}[detail]
	if c.offset != 0 && detail != toDays {
		layout += " -07:00"
	}
	return c.Time().Format(layout)
}

// Printer returns a function that gives the text of cell i for a reader. It is
// [Cell.String], except that all the column's times have the same detail.
func (c Column) Printer() func(i int) string {
	detail := c.timeDetail()
	return func(i int) string {
		cell := c.At(i)
		if cell.kind == KindTime {
			return cell.showTime(detail)
		}
		return cell.String()
	}
}
