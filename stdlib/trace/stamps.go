package trace

import (
	"cmp"
	"fmt"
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
	// unnamed reports digits that only their values mark as dates.
	unnamed bool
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
	case clock.column == nil && (day.column.Kind == sheet.Stamps || day.unnamed):
		return stamps{}
	case clock.column == nil:
		return day
	}
	text := func(row sheet.Row) string {
		date, time := day.text(row), clock.text(row)
		if field.Missing(date) || field.Missing(time) {
			return ""
		}
		return date + " " + time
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

func isDayName(name string) bool {
	stem := sheet.Stem(name)
	endsSo := strings.HasSuffix(stem, "date") && stem != "update" || strings.HasSuffix(stem, "day")
	return endsSo || label.HasWord(name, "date day datum tag jour fecha dia dt ymd yyyymmdd yymmdd")
}

// dayIn returns the stamps of a column that holds only dates, or none.
func dayIn(t *sheet.Table, c *sheet.Column) stamps {
	s := plainStamps(c)
	s.joined = true
	if everyStamp(t, c, func(s field.Stamp) bool { return s.HasDate && s.Clock == 0 }) {
		s.text = func(row sheet.Row) string { return withoutMidnight(c.Text(row)) }
		return s
	}
	if c.Kind != sheet.Numbers {
		return stamps{}
	}
	spellings := []func(string) string{yearFirst, yearLast, sixDigits}
	switch {
	case isDayName(c.Name):
	case c.Name == "" && c.Index == 0 && len(t.Columns) > 2 && t.Columns[1].Kind == sheet.Stamps:
		spellings = []func(string) string{yearFirst, sixDigits}
	default: // few other numbers are all dates of eight digits
		spellings, s.unnamed = spellings[:1], true
	}
	for _, spell := range spellings {
		isWrong := func(row sheet.Row) bool { return countDigits(c.Text(row)) > 0 && !isStamp(spell(c.Text(row))) }
		if !slices.ContainsFunc(t.Sample, isWrong) {
			s.text = func(row sheet.Row) string { return cmp.Or(spell(c.Text(row)), c.Text(row)) }
			s.sixDigits = len(c.Text(t.Sample[0])) == 6
			return s
		}
	}
	return stamps{}
}

// withoutMidnight cuts the 00:00:00 that spreadsheets and databases put after a date.
func withoutMidnight(cell string) string {
	colon := strings.IndexByte(cell, ':')
	if colon < 0 {
		return cell
	}
	s, _ := field.ParseStamp(cell)
	if s.Clock != 0 {
		return cell
	}
	return strings.TrimRight(strings.TrimRight(cell[:colon], "0123456789"), " T")
}

func yearFirst(digits string) string {
	if len(digits) != 8 || digits < "1970" || digits > "2100" {
		return ""
	}
	return digits[:4] + "-" + digits[4:6] + "-" + digits[6:]
}

func yearLast(digits string) string {
	if len(digits) == 7 { // a spreadsheet has dropped the zero
		digits = "0" + digits
	}
	if len(digits) != 8 || digits[4:] < "1970" || digits[4:] > "2100" {
		return ""
	}
	return digits[:2] + "/" + digits[2:4] + "/" + digits[4:]
}

func sixDigits(digits string) string {
	if len(digits) != 6 {
		return ""
	}
	return digits[:2] + "/" + digits[2:4] + "/" + digits[4:]
}

// numbersNamed returns the first column of numbers with one of these names, or nil.
func numbersNamed(t *sheet.Table, names string) *sheet.Column {
	for _, c := range t.Columns {
		if c.Kind == sheet.Numbers && len(c.Name) < 10 && oneOf(sheet.Stem(c.Name), names) {
			return c
		}
	}
	return nil
}

// splitDay returns the date that stands in three columns, if there is one.
func splitDay(t *sheet.Table) []stamps {
	year, month, day := numbersNamed(t, "year yyyy"), numbersNamed(t, "month mon"), numbersNamed(t, "day dd")
	if year == nil || month == nil || day == nil || len(year.Text(t.Sample[0])) != 4 {
		return nil
	}
	text := func(row sheet.Row) string { return year.Text(row) + "-" + month.Text(row) + "-" + day.Text(row) }
	return []stamps{{column: day, parts: []*sheet.Column{year, month, day}, text: text, joined: true}}
}

// clockIn returns the stamps of a column that holds only times of day, or none.
func clockIn(t *sheet.Table, c *sheet.Column) stamps {
	s := plainStamps(c)
	if c.Kind == sheet.Stamps {
		if sheet.SuggestsDuration(c.Name) || !everyStamp(t, c, func(s field.Stamp) bool { return !s.HasDate }) {
			return stamps{}
		}
		return s
	}
	stem := sheet.Stem(c.Name)
	if oneOf(stem, "hour hr hh hourofday") && c.Kind == sheet.Numbers {
		return splitClock(t, c)
	}
	const names = "time hhmm hhmmss hms start starttime calltime interval timeofday tod zeit uhrzeit hora heure end endtime"
	isPlain := oneOf(stem, names)
	isHinted := c.Name == "" && c.Index == 1 || !sheet.SuggestsDuration(c.Name) && label.HasWord(c.Name, "time tm start begin beginn")
	if !isPlain && !isHinted || label.TimeUnit(c.Name, c.Note) != "" {
		return stamps{}
	}
	cells, width := t.Cells(c), 0
	for i, cell := range cells {
		cells[i], _, _ = strings.Cut(cell, "-") // the start of 0800-0830
		width = max(width, len(cells[i]))
	}
	isPadded := !slices.ContainsFunc(cells, func(cell string) bool { return len(cell) != width })
	isClear := isPadded && width%2 == 0 && len(t.Columns) > 2 || c.Name != "" && width > 4
	if width < 3 || width > 6 || !isPlain && !isClear || stem == "interval" && !varies(t, c) {
		return stamps{}
	}
	width += width % 2
	if slices.ContainsFunc(cells, func(cell string) bool { return !isStamp("2000-01-01 " + digitClock(cell, width)) }) {
		return stamps{}
	}
	s.text = func(row sheet.Row) string {
		start, _, _ := strings.Cut(c.Text(row), "-")
		return digitClock(start, width)
	}
	return s
}

// digitClock punctuates 1403 or 140341, whose leading zeros may have been dropped.
func digitClock(digits string, width int) string {
	if field.Missing(digits) || len(digits) > width {
		return digits
	}
	digits = strings.Repeat("0", width-len(digits)) + digits + "00"
	return digits[:2] + ":" + digits[2:4] + ":" + digits[4:6]
}

// splitClock returns the time of day whose hour, and perhaps minute and second, have a column each.
func splitClock(t *sheet.Table, hour *sheet.Column) stamps {
	s := plainStamps(hour)
	for _, names := range [...]string{"minute min mi", "second sec ss"} {
		c := numbersNamed(t, names)
		if c == nil {
			break
		}
		s.parts = append(s.parts, c)
	}
	s.text = func(row sheet.Row) string {
		cells := [3]string{"", "00", "00"}
		for i, c := range s.parts {
			cells[i] = c.Text(row)
		}
		if field.Missing(cells[0]) {
			return ""
		}
		return fmt.Sprintf("%s:%02s:%02s", cells[0], cells[1], cells[2])
	}
	return s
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
