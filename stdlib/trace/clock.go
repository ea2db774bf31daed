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
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

const (
	day = int64(24 * time.Hour)
	// excelEpoch is the day number of 1 January 1970 in spreadsheets.
	excelEpoch = 25569
)

// clock reads a column of times into nanoseconds.
type clock struct {
	figures
	stamps stamps
	// calendar is nil for a column of numbers.
	calendar *calendar
	// A number is unit, which is exactly 10^shift ns if shift is not negative.
	unit  units.Unit
	shift int
	excel bool
	dated bool
}

func (r *reading) newClock(t *sheet.Table, s stamps) (*clock, error) {
	k := &clock{stamps: s}
	c, cells := s.column, s.cells(t)
	if r.Values != "gap" && (s.joined || c.Kind != sheet.Numbers || r.TimeUnit == "" && c.Unit == "" && areCompactDates(cells)) {
		k.calendar = r.newCalendar()
		zone := statedZone(t, s)
		if zone != nil && r.Zone == "" {
			k.calendar.zone, k.calendar.zoneGiven = zone, true
		}
		k.calendar.compact = c.Kind == sheet.Numbers && !s.joined
		k.calendar.intervals, k.calendar.sixDigits = field.AreIntervals(cells), s.sixDigits
		return k, nil
	}
	var err error
	k.mark, err = decimalMark(t, c, r.Decimal)
	if err != nil {
		return nil, err
	}
	usual := k.median(cells)
	name := cmp.Or(r.TimeUnit, c.Unit, label.TimeUnit(c.Name, c.Note))
	if r.Values == "gap" && !r.TimeColumn.set && r.Unit != "" && r.Unit != "none" {
		name = r.Unit
	}
	if name == "" && areDayNumbers(c, cells, k.mark) {
		return nil, fmt.Errorf(`line %d: the time %s looks like a spreadsheet's day number; give time_unit: "excel" if it is, or time_unit: "s"`,
			t.Sample[0].Line, sheet.Quote(cells[0]))
	}
	k.excel = name == "excel"
	if k.excel {
		name = "d"
	}
	k.unit, _ = units.Lookup(cmp.Or(name, epochUnit(usual)))
	if k.unit.Kind != units.Seconds {
		return nil, fmt.Errorf("unit is %q, but gaps are times", name)
	}
	k.shift = slices.Index([]float64{1e-9, 1e-6, 1e-3, 1}, k.unit.ToBase(1)) * 3
	k.dated = k.excel || k.unit.ToBase(usual) >= 3e8
	return k, nil
}

// fresh returns a copy of a clock that has read nothing yet.
func (k *clock) fresh() *clock {
	other := *k
	if k.calendar != nil {
		calendar := *k.calendar
		other.calendar = &calendar
	}
	return &other
}

// median returns the middle one of the first few numbers, which a stray stamp does not move.
func (k *clock) median(cells []string) float64 {
	numbers := []float64{}
	for _, cell := range cells[:min(len(cells), 9)] {
		plain, _, _ := k.plain(cell)
		x, _ := strconv.ParseFloat(string(plain), 64)
		numbers = append(numbers, x)
	}
	if len(numbers) == 0 {
		return 0
	}
	slices.Sort(numbers)
	return numbers[(len(numbers)-1)/2]
}

// epochUnit returns the unit in which a number is a date from 1980 to 2100, and
// seconds if there is none.
func epochUnit(x float64) string {
	for i, name := range [...]string{"ms", "us", "ns"} {
		seconds := x / math.Pow10(3*i+3)
		if seconds >= 3e8 && seconds <= 4.2e9 {
			return name
		}
	}
	return "s"
}

// areCompactDates recognises 20240131 and 202401311200.
func areCompactDates(cells []string) bool {
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool {
		_, ok := field.ParseStamp(field.Expand(cell))
		return !ok || cell < "1970" || cell > "2100"
	})
}

// areDayNumbers recognises dates from 1980 to 2100 that a spreadsheet has lost
// the format of: any under a header that says date, or whole seconds.
func areDayNumbers(c *sheet.Column, cells []string, mark byte) bool {
	named := strings.Contains(sheet.Fold(c.Name), "date")
	long := named
	for _, cell := range cells {
		plain, _ := field.Plain(cell, cmp.Or(mark, '.'))
		days, _ := strconv.ParseFloat(string(plain), 64)
		whole := math.Abs(math.Remainder(days*1440, 1)) < 0.01 || math.Abs(math.Remainder(days*86400, 1)) < 0.005
		if days < 29000 || days > 73000 || !whole && !named {
			return false
		}
		long = long || len(plain) > len("45000.125") && math.Abs(math.Remainder(days*1000, 1)) > 1e-4
	}
	return long && len(cells) > 1
}

// read returns the time in a cell.
func (k *clock) read(cell string) (int64, error) {
	if field.Missing(cell) {
		return 0, errors.New("the time is missing")
	}
	if k.calendar != nil {
		return k.calendar.read(cell)
	}
	plain, suffix, err := k.plain(cell)
	if err != nil {
		return 0, err
	}
	d, _ := field.Scan(plain, 0)
	ns, ok := d.Scaled(k.shift)
	if suffix != "" || k.shift < 0 {
		unit := k.unit
		if suffix != "" {
			unit, _ = units.Lookup(suffix)
			if unit.Kind != units.Seconds {
				return 0, fmt.Errorf("%s is not a time", sheet.Quote(cell))
			}
		}
		x := math.Round(unit.ToBase(d.Float(plain) * 1e9))
		if k.excel { // day numbers are often cut to a few decimals, so keep whole seconds
			x = math.Round((d.Float(plain)-excelEpoch)*86400) * 1e9
		}
		ns, ok = int64(x), math.Abs(x) < 9e18
	}
	if !ok {
		return 0, fmt.Errorf("the time %s is beyond 290 years; check time_unit", sheet.Quote(cell))
	}
	return ns, nil
}

// start returns the option start on the file's clock, whose first time is first.
func (r *reading) start(first int64) (int64, error) {
	text := []byte(strings.TrimSpace(r.Start))
	if len(text) == 0 {
		return first, nil
	}
	d, end := field.Scan(text, 0)
	start, ok := d.Scaled(9)
	if end < len(text) || !ok {
		c := r.newCalendar()
		var err error
		start, err = c.read(string(text))
		if err != nil || len(c.rivals) > 0 || c.dated != r.dated {
			return 0, fmt.Errorf("start is %q; it must be a time like the file's first, %s", r.Start, r.when(first))
		}
	}
	gap := float64(first) - float64(start)
	if math.Abs(gap) > 9e18 || r.dated && gap > float64(366*day) {
		return 0, fmt.Errorf("start is %s, far from the first time, %s; it is a time on the file's clock, so leave it out to start there",
			r.Start, r.when(first))
	}
	return start, nil
}
