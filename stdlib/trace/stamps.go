package trace

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// stamps are the cells that give a row's time: one column, or a day and a time of
// day in columns that may be far apart, or all digits.
type stamps struct {
	// column stands for the parts in messages, and is nil if there are no stamps.
	column *sheet.Column
	parts  []*sheet.Column
	text   func(sheet.Row) string
	// joined reports that text is made from the cells, and is a date.
	joined bool
	// sixDigits reports dates such as 990314, which are mostly written year first.
	sixDigits bool
	// unclear reports digits that pass for dates only beside a time of day.
	unclear bool
}

func plainStamps(c *sheet.Column) stamps {
	return stamps{column: c, parts: []*sheet.Column{c}, text: c.Text}
}

// String names the columns for a message.
func (s stamps) String() string {
	var names []string
	for _, c := range s.parts {
		for _, part := range c.Parts() {
			names = append(names, part.String())
		}
	}
	if len(names) == 1 {
		return "column " + names[0]
	}
	return "the columns " + strings.Join(names, " and ")
}

// areEnds reports stamps whose name says that they end their rows. An hour ending has been moved to its start already.
func (s stamps) areEnds() bool {
	return isEndName(s.column.Name) && s.column.Role == sheet.Unknown && sheet.Stem(s.column.Name) != "hourending"
}

func (s stamps) uses(c *sheet.Column) bool {
	return slices.ContainsFunc(s.parts, func(part *sheet.Column) bool { return part.Index == c.Index })
}

// cells returns the sampled stamps that can be read.
func (s stamps) cells(t *sheet.Table) []string {
	if !s.joined {
		return t.Cells(s.column)
	}
	var cells []string
	for _, row := range t.Sample {
		if isStamp(s.text(row)) {
			cells = append(cells, s.text(row))
		}
	}
	return cells
}

// joinStamps puts a day and a time of day together, one of which is the chosen
// column if that is not nil. It gives no stamps if the table needs no joining.
func joinStamps(t *sheet.Table, chosen, values *sheet.Column) stamps {
	var days, clocks []stamps
	for _, whole := range t.Columns {
		for _, c := range whole.Parts() {
			if c == values || c.Kind == sheet.Empty || c.Role != sheet.Unknown && c != chosen {
				continue
			}
			day, clock := dayIn(t, c), clockIn(t, c)
			switch {
			case day.column != nil:
				days = append(days, day)
			case clock.column != nil:
				clocks = append(clocks, clock)
			case chosen == nil && !isEndName(c.Name) && holdsWholeStamps(t, c):
				return stamps{}
			}
		}
	}
	days = append(days, splitDay(t)...)
	clock := likeliest(clocks, func(s stamps) bool { return s.column == chosen })
	day := likeliest(days, func(s stamps) bool {
		return s.column == chosen || clock.column != nil && s.column.Index == clock.column.Index-1 && chosen == nil
	})
	switch {
	case day.column == nil, chosen != nil && chosen != day.column && chosen != clock.column:
		return stamps{}
	case clock.column == nil && (day.column.Kind == sheet.Stamps || day.unclear):
		return stamps{}
	case clock.column == nil:
		return day
	}
	text := func(row sheet.Row) string {
		date, hour := day.text(row), clock.text(row)
		if field.Missing(date) || field.Missing(hour) {
			return ""
		}
		return date + " " + hour
	}
	return stamps{column: clock.column, parts: slices.Concat(day.parts, clock.parts), text: text, joined: true, sixDigits: day.sixDigits}
}

// likeliest returns the first stamps that are wanted, or else the first that are no ends, or else the first.
func likeliest(list []stamps, wanted func(stamps) bool) stamps {
	for _, test := range []func(stamps) bool{wanted, func(s stamps) bool { return !isEndName(s.column.Name) }} {
		i := slices.IndexFunc(list, test)
		if i >= 0 {
			return list[i]
		}
	}
	if len(list) == 0 {
		return stamps{}
	}
	return list[0]
}

// holdsWholeStamps reports a column that gives both day and time, and is not the same in every row.
func holdsWholeStamps(t *sheet.Table, c *sheet.Column) bool {
	if c.Kind == sheet.Stamps {
		return everyStamp(t, c, func(s field.Stamp) bool { return s.HasDate }) && varies(t, c)
	}
	first, _ := strconv.ParseFloat(c.Text(t.Sample[0]), 64)
	return first >= 1e9 && isTimeName(c.Name)
}

func everyStamp(t *sheet.Table, c *sheet.Column, test func(field.Stamp) bool) bool {
	return c.Kind == sheet.Stamps && !slices.ContainsFunc(t.Cells(c), func(cell string) bool {
		s, _ := field.ParseStamp(cell)
		return !test(s)
	})
}

// warnOfHalfStamps names a column that may hold the day or the time of day which the stamps lack.
func (t *tableReader) warnOfHalfStamps() {
	var hasDay, hasClock, repeats bool
	cells := t.stamps.cells(t.table)
	for i, cell := range cells {
		s, ok := field.ParseStamp(cell)
		if !ok {
			return
		}
		hasDay, hasClock = hasDay || s.HasDate, hasClock || s.HasClock
		repeats = repeats || i > 0 && cell == cells[i-1]
	}
	if t.calls != nil && !hasClock && repeats {
		t.warn("%s gives no time of day, so each call was put at midnight; if another column does, give it as time_column", t.stamps)
		return
	}
	for _, c := range t.table.Columns {
		if t.stamps.uses(c) || slices.Contains(t.filters, c) || c.Kind == sheet.Empty || len(cells) == 0 {
			continue
		}
		isDayLike := isDayName(c.Name) || c.Kind == sheet.Numbers && !slices.ContainsFunc(t.table.Cells(c), func(cell string) bool {
			return !isStamp(sixDigits(cell)) && !isStamp(yearLast(cell))
		})
		lacksDay := !hasDay && isDayLike && slices.ContainsFunc(t.table.Sample, func(row sheet.Row) bool {
			return c.Text(row) != c.Text(t.table.Sample[0])
		})
		switch cell := sheet.Quote(c.Text(t.table.Sample[0])); {
		case lacksDay:
			t.warn("%s in column %v is no known form of date, so the times were read without their days; write dates as 2024-01-31", cell, c)
		case !hasClock && repeats && label.HasWord(c.Name, "time hour") && !sheet.SuggestsDuration(c.Name) && c.Name != t.Column.name:
			t.warn("%s in column %v is no known time of day, so each row was put at midnight; write times as 14:05:00", cell, c)
		}
	}
}
