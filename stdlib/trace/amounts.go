package trace

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// amounts reads the column of values into bytes, packets or seconds.
type amounts struct {
	figures
	column *sheet.Column
	// unitColumn holds each row's unit, or is nil.
	unitColumn *sheet.Column
	// unit is that of cells without one, and kind what the cells measure.
	unit units.Unit
	kind units.Kind
	// marked reports that the cells bear units.
	marked bool
	// timed reports that the cells are durations, and sixtieth is the seconds in
	// the last part of one like 3:25, or 0 if that is unknown.
	timed    bool
	sixtieth float64
	// The last unit seen, which the next cell is likely to share.
	suffix     string
	suffixUnit units.Unit
}

func (t *tableReader) newAmounts(c *sheet.Column) (*amounts, error) {
	durations := t.calls != nil
	mark, err := decimalMark(t.table, c, t.Decimal)
	if err != nil {
		return nil, err
	}
	a := &amounts{figures: figures{mark}, column: c}
	a.unit, _ = units.Lookup(t.Unit) // validated; "" and "none" give no unit
	if t.Values == "" && !durations {
		t.Values = map[sheet.Role]string{sheet.Amount: "amount", sheet.Rate: "rate", sheet.Counter: "counter"}[c.Role]
	}
	if t.Unit == "" && c.Unit != "" {
		a.unit, _ = units.Lookup(c.Unit)
	} else if t.Unit == "" {
		var spelling string
		if a.unit, spelling, err = headerUnit(c, durations || sheet.IsDuration(c.Name)); err != nil {
			return nil, fmt.Errorf("column %v: %w, as the option unit", c, err)
		}
		if len(c.Name) > 80 && a.unit.Kind != 0 && a.unit.ToBase(1) != 1 {
			t.warn(`the header mentions %s, so the values were converted to bytes; unit: %q confirms it, and unit: "none" keeps the file's numbers`, spelling, spelling)
		}
		if name := sheet.Fold(c.Name); name == "framelen" || name == "length" && t.table.Find("protocol") != nil { // Wireshark's
			a.unit, _ = units.Lookup("B")
		}
	}
	a.kind, t.scale = a.unit.Kind, a.unit
	for _, cell := range t.table.Cells(c) {
		_, suffix := field.Split(cell)
		if u, err := units.Lookup(suffix); err == nil {
			a.kind, a.marked = u.Kind, true
			break
		}
	}
	if t.Unit == "" && !a.marked && c.Kind == sheet.Numbers {
		if err := t.findUnitColumn(a); err != nil {
			return nil, err
		}
	}
	if c.Kind == sheet.Stamps {
		a.kind = units.Seconds
	}
	a.timed = a.kind == units.Seconds || durations || sheet.IsDuration(c.Name)
	if t.Unit != "" && a.unit.Kind == units.Seconds {
		a.sixtieth = a.unit.ToBase(1)
	}
	return a, t.settleValues(a, durations)
}

// findUnitColumn looks for a column of units, as CloudWatch and exports with one
// metric to a row have. A header that states the unit itself comes first.
func (t *tableReader) findUnitColumn(a *amounts) error {
	named := matching(t.table, func(name string) bool { return oneOf(sheet.Fold(name), "unit units") })
	first := slices.IndexFunc(t.table.Sample, t.passes)
	if len(named) != 1 || named[0].Kind != sheet.Words || first < 0 || a.kind != 0 {
		return nil
	}
	text := named[0].Text(t.table.Sample[first])
	u, err := units.Lookup(text)
	switch {
	case errors.Is(err, units.ErrAmbiguous):
		return fmt.Errorf("column %v: %w, as the option unit", named[0], err)
	case err == nil:
		a.unitColumn, a.kind, a.marked = named[0], u.Kind, true
	case t.Values == "" && isPerSecond(text):
		t.Values = "rate"
	}
	return nil
}

// cell returns a row's value, with its unit if that has a column of its own.
func (a *amounts) cell(row sheet.Row) string {
	cell := a.column.Text(row)
	if a.unitColumn == nil || field.Missing(cell) {
		return cell
	}
	return cell + " " + a.unitColumn.Text(row)
}

// settleValues decides whether the values are rates, and what they measure.
func (r *reading) settleValues(a *amounts, durations bool) error {
	isRate := a.kind == units.BytesPerSecond || a.kind == units.PacketsPerSecond
	switch {
	case durations && a.kind != 0 && a.kind != units.Seconds:
		return fmt.Errorf("column %v holds %v, not a duration; check column and unit", a.column, a.kind)
	case isRate && r.Values != "" && r.Values != "rate":
		return fmt.Errorf("values is %q, but the unit of column %v is a rate; change values or unit", r.Values, a.column)
	case isRate, r.Values == "" && !durations && len(a.column.Name) <= 80 && isPerSecond(a.column.Name):
		r.Values = "rate"
	case r.Values == "" && !r.needTimes && isRateName(a.column.Name):
		r.warn(`column %v was read as amounts per row; give values: "rate" if it is per second, or values: "amount"`, a.column)
	case r.Values == "" && isCounterName(a.column.Name):
		r.Values = "amount"
		r.warn(`column %v was read as amounts per row; give values: "counter" if it is a running total, or values: "amount"`, a.column)
	}
	if a.kind == units.Bytes || a.kind == units.BytesPerSecond {
		r.unit = "bytes"
	}
	return nil
}

// read returns the value of a cell, or NaN if it is missing. For an integer
// beyond 2^53, low is what the value has lost.
func (a *amounts) read(cell string) (value, low float64, err error) {
	if field.Missing(cell) {
		return math.NaN(), 0, nil
	}
	if a.timed && strings.ContainsAny(cell, ":hm") {
		value, err = a.duration(cell)
		return value, 0, err
	}
	plain, suffix, err := a.plain(cell)
	if err != nil {
		return 0, 0, err
	}
	d, _ := field.Scan(plain, 0)
	if value = d.Float(plain); value >= 1<<53 {
		if n, err := strconv.ParseUint(string(plain), 10, 64); err == nil {
			low = a.unit.ToBase(float64(n>>32<<32) - value + float64(uint32(n)))
		}
	}
	switch factor := field.Multiplier(suffix); {
	case suffix == "" && a.marked && a.unit.Kind != a.kind && value != 0:
		return 0, 0, fmt.Errorf("%s has no unit, as other rows do; unit says which it is in", sheet.Quote(cell))
	case suffix == "" || factor != 0:
		value = a.unit.ToBase(value * max(factor, 1))
	default:
		if err := a.lookup(cell, suffix); err != nil {
			return 0, 0, err
		}
		value = a.suffixUnit.ToBase(value)
	}
	if math.IsInf(value, 0) {
		return 0, 0, fmt.Errorf("%s is too large", sheet.Quote(cell))
	}
	return value, low, nil
}

// duration reads 1m35s, 0:01:35 or 1:35.
func (a *amounts) duration(cell string) (float64, error) {
	large, small, _ := strings.Cut(cell, ":")
	n, errLarge := strconv.ParseUint(large, 10, 32)
	m, errSmall := strconv.ParseUint(small, 10, 32)
	switch {
	case errLarge != nil || errSmall != nil || m >= 60:
		return units.Time(cell)
	case a.sixtieth == 0:
		return 0, fmt.Errorf(`%s has two readings; give unit: "s" for minutes and seconds, or unit: "min" for hours and minutes`, sheet.Quote(cell))
	}
	return float64(60*n+m) * a.sixtieth, nil
}

func (a *amounts) lookup(cell, suffix string) error {
	if suffix == a.suffix {
		return nil
	}
	u, err := units.Lookup(suffix)
	switch {
	case err != nil:
		return fmt.Errorf("%s is not a number: %w", sheet.Quote(cell), err)
	case u.Kind != a.kind:
		return fmt.Errorf("%s is %v, where other rows hold %v; unit says what those are in", sheet.Quote(cell), u.Kind, a.kind)
	}
	a.suffix, a.suffixUnit = suffix, u
	return nil
}
