package trace

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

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
	spellings := []func(string) string{yearFirst, yearLast, sixDigits, dayNumber}
	switch {
	case isDayName(c.Name):
	case c.Name == "" && c.Index == 0 && len(t.Columns) > 2 && t.Columns[1].Kind == sheet.Stamps:
		spellings = []func(string) string{yearFirst, sixDigits}
	default: // few other numbers are all dates of eight digits
		spellings, s.unclear = spellings[:1], true
	}
	sample := t.Sample[:min(len(t.Sample), 200)]
	allowed := len(sample)/10 + 1 // damaged cells, which reading will report, and a total
	if s.unclear {
		allowed = 0
	}
	for _, spell := range spellings {
		date := func(row sheet.Row) string { return spell(wholeDigits(c.Text(row))) }
		wrong := 0
		for i := 0; i < len(sample) && wrong <= allowed; i++ {
			if !field.Missing(c.Text(sample[i])) && !isStamp(date(sample[i])) {
				wrong++
			}
		}
		if wrong <= allowed && 2*wrong < len(t.Cells(c)) {
			s.text = func(row sheet.Row) string { return cmp.Or(date(row), c.Text(row)) }
			s.sixDigits = len(wholeDigits(t.Cells(c)[0])) == 6
			s.unclear = s.unclear || dayNumber(t.Cells(c)[0]) != ""
			return s
		}
	}
	return stamps{}
}

// wholeDigits returns the digits of a whole number that a spreadsheet may have
// written as 20,240,314, 20240314.0 or 2.0240314E+07, or "" for any other cell.
func wholeDigits(cell string) string {
	if countDigits(cell) == len(cell) {
		return cell
	}
	for _, mark := range []byte(".,") {
		plain, ok := field.Plain(cell, mark)
		x, _ := strconv.ParseFloat(string(plain), 64)
		if ok && x == math.Trunc(x) && x >= 1e4 && x < 1e8 {
			return strconv.Itoa(int(x))
		}
	}
	return ""
}

// dayNumber spells a spreadsheet's number for a day from 1980 to 2100.
func dayNumber(digits string) string {
	n, _ := strconv.Atoi(digits)
	if n < 29000 || n > 73000 {
		return ""
	}
	return time.Unix(int64(n-excelEpoch)*86400, 0).UTC().Format(time.DateOnly)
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
	if oneOf(stem, "hour hr hh hourofday hourending") && c.Kind == sheet.Numbers {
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
		n, err := strconv.Atoi(cells[0])
		if err == nil && isEndName(hour.Name) {
			cells[0] = strconv.Itoa(n - 1)
		}
		return fmt.Sprintf("%s:%02s:%02s", cells[0], cells[1], cells[2])
	}
	return s
}
