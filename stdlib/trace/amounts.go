package trace

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// amounts reads a column of values into bytes, packets or seconds.
type amounts struct {
	figures
	column *sheet.Column
	// unitColumn holds each row's unit, or is nil.
	unitColumn *sheet.Column
	// said is what the names say of the values.
	said label.Meaning
	// unit is that of cells without one, and kind what the cells measure.
	unit units.Unit
	kind units.Kind
	// spelling is the unit's name, and source says where it stands.
	spelling, source string
	// marked reports that the cells bear units.
	marked bool
	// timed reports that the cells are durations, and sixtieth is the seconds in
	// the last part of one like 3:25, or 0 if that is unknown.
	timed    bool
	sixtieth float64
	// packed reports durations whose digits are hours, minutes and seconds, as 10235 for 1:02:35.
	packed bool
	// settable reports that the option unit applies to this column.
	settable bool
	// amongCounters reports that most series of the file are counters.
	amongCounters bool
	// The last unit seen, which the next cell is likely to share.
	suffix     string
	suffixUnit units.Unit

	// values has NaN for a missing one. For an integer beyond 2^53, low is what
	// its value has lost; it ends at the last such.
	values, low []float64
	// next and nextLow wait until the rest of their row has been read.
	next, nextLow float64
}

// findMarks looks for units in the cells.
func (a *amounts) findMarks(sample []sheet.Row) {
	for _, row := range sample {
		cell := a.column.Text(row)
		figure, suffix := field.Split(cell)
		if suffix == "" || figure == "" {
			continue
		}
		a.said.Percent = a.said.Percent || suffix == "%"
		u, err := units.Lookup(suffix)
		if err == nil {
			a.bearUnit(u)
			return
		}
	}
}

// bearUnit notes that the cells bear units of the kind of u.
func (a *amounts) bearUnit(u units.Unit) {
	a.kind, a.marked = u.Kind, true
	a.timed = a.timed || u.Kind == units.Seconds
}

// findUnitColumn looks for a column of units, as CloudWatch and exports with one
// metric to a row have. A header that states the unit itself comes first.
func (a *amounts) findUnitColumn(t *sheet.Table, sample []sheet.Row) error {
	if a.kind != 0 || len(sample) == 0 || a.column.Kind != sheet.Numbers || len(t.Columns) > 200 {
		return nil
	}
	named := those(t.Columns, func(c *sheet.Column) bool { return c.Kind == sheet.Words && oneOf(sheet.Fold(c.Name), "unit units") })
	if len(named) != 1 {
		return nil
	}
	text := field.LatinUnits(named[0].Text(sample[0]))
	u, err := units.Lookup(text)
	switch {
	case errors.Is(err, units.ErrAmbiguous):
		return fmt.Errorf("column %v: %w, as the option unit", named[0], err)
	case err == nil:
		a.unitColumn, a.spelling, a.source = named[0], text, "column "+named[0].String()
		a.bearUnit(u)
	default:
		said, _ := label.Read(text)
		a.said = a.said.Or(said)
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

// stage reads a cell, whose value commit then adds.
func (a *amounts) stage(cell string) (err error) {
	a.next, a.nextLow, err = a.read(cell)
	return err
}

func (a *amounts) commit() {
	if a.nextLow != 0 {
		a.low = append(a.low, make([]float64, len(a.values)-len(a.low))...)
		a.low = append(a.low, a.nextLow)
	}
	a.values = append(a.values, a.next)
}

// result returns the values, and what each has lost, or nil if none has.
func (a *amounts) result() (values, low []float64) {
	if a.low == nil {
		return a.values, nil
	}
	return a.values, append(a.low, make([]float64, len(a.values)-len(a.low))...)
}

// failedPolls are what pollers write in place of a reading.
const failedPolls = "timeout timedout noresponse nosuchinstance nosuchobject"

// read returns the value of a cell, or NaN if it is missing.
func (a *amounts) read(cell string) (value, low float64, err error) {
	value, ok := a.readBare(cell)
	switch {
	case ok && a.packed:
		return a.unpack(cell, value)
	case ok:
		return value, 0, nil
	case field.Missing(cell), cell[0] > '9' && oneOf(sheet.Fold(cell), failedPolls):
		return math.NaN(), 0, nil
	case a.timed && strings.HasPrefix(cell, "PT"): // ISO 8601's PT1M35S
		value, err = units.Time(strings.ToLower(cell[len("PT"):]))
		return value, 0, err
	case a.timed && strings.ContainsAny(cell, ":hm"):
		value, err = a.duration(cell)
		return value, 0, err
	}
	plain, suffix, err := a.plain(strings.TrimLeft(cell, "< ")) // PRTG's "< 0.01 Mbit/s"
	if err != nil {
		return 0, 0, err
	}
	d, _ := field.Scan(plain, 0)
	value = d.Float(plain)
	if value >= 1<<53 {
		n, err := strconv.ParseUint(string(plain), 10, 64)
		if err == nil {
			low = a.unit.ToBase(float64(n>>32<<32) - value + float64(uint32(n)))
		}
	}
	switch factor := field.Multiplier(suffix); {
	case suffix == "" && a.marked && a.unit.Kind != a.kind && value != 0:
		return 0, 0, fmt.Errorf("%s has no unit, as other rows do%s", sheet.Quote(cell), a.advise("; unit says which it is in"))
	case suffix == "" || factor != 0:
		value = a.unit.ToBase(value * max(factor, 1))
	case suffix == "%" && a.said.Percent:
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

// readBare is a short cut for the commonest cells: a short number alone, or with the unit of the cell before.
func (a *amounts) readBare(cell string) (value float64, ok bool) {
	unit := a.unit
	if a.marked {
		unit = a.suffixUnit
		cell, ok = strings.CutSuffix(cell, a.suffix)
		if !ok || a.suffix == "" {
			return 0, false
		}
		cell = strings.TrimSuffix(cell, " ")
	}
	var text [16]byte
	if cell == "" || len(cell) >= len(text) {
		return 0, false
	}
	n := copy(text[:], cell)
	d, end := field.Scan(text[:n], 0)
	if end < n || a.mark != '.' && strings.IndexByte(cell, '.') >= 0 {
		return 0, false
	}
	value = unit.ToBase(d.Float(text[:n]))
	return value, !math.IsInf(value, 0)
}

// advise returns advice on the option unit, if that applies to this column.
func (a *amounts) advise(advice string) string {
	if !a.settable {
		return ""
	}
	return advice
}

// duration reads 1m35s, 0:01:35, 1:35 or :35.
func (a *amounts) duration(cell string) (float64, error) {
	large, small, _ := strings.Cut(cell, ":")
	n, errLarge := strconv.ParseUint(cmp.Or(large, "0"), 10, 32)
	m, errSmall := strconv.ParseUint(small, 10, 32)
	switch {
	case errLarge != nil || errSmall != nil || m >= 60:
		return units.Time(cell)
	case large == "":
		return float64(m), nil
	case a.sixtieth == 0:
		advice := cmp.Or(a.advise(`give unit: "s" for minutes and seconds, or unit: "min" for hours and minutes`), "write it as 0:03:25")
		return 0, fmt.Errorf(`%s has two readings; %s`, sheet.Quote(cell), advice)
	}
	return float64(60*n+m) * a.sixtieth, nil
}

func (a *amounts) lookup(cell, suffix string) error {
	if suffix == a.suffix {
		return nil
	}
	u, err := units.Lookup(suffix)
	if err != nil {
		return fmt.Errorf("%s is not a number: %w", sheet.Quote(cell), err)
	}
	if a.kind == 0 && !slices.ContainsFunc(a.values, func(v float64) bool { return math.Abs(v) > 0 }) {
		a.bearUnit(u) // so far there were only zeros, which need no unit
	}
	if u.Kind != a.kind {
		advice := a.advise("; unit says what those are in")
		return fmt.Errorf("%s is %v, where other rows hold %v%s", sheet.Quote(cell), u.Kind, a.kind, advice)
	}
	if a.column.Binary && len(suffix) > 1 && suffix[1] == 'B' {
		u, _ = units.Lookup(suffix[:1] + "i" + suffix[1:])
	}
	a.suffix, a.suffixUnit = suffix, u
	return nil
}
