package chart

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/stdlib/units"
)

// ladders holds, for each quantity whose unit the axis picks, the units from the least.
var ladders = map[string][]string{
	"rate": {"bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s", "Pbit/s"},
	"size": {"B", "kB", "MB", "GB", "TB", "PB"},
	"time": {"ns", "µs", "ms", "s", "min", "h", "days"},
}

const percent = "%"

func (a Axis) checkUnit(name string) error {
	if a.Unit == "" || a.Unit == percent || ladders[a.Unit] != nil {
		return nil
	}
	if _, err := units.Lookup(a.Unit); err != nil {
		return fmt.Errorf(`%s_unit must be "rate", "size", "time", "%%" or a unit: %w`, name, err)
	}
	return nil
}

// showsRates reports whether the axis' values are per second.
func (a Axis) showsRates() bool {
	u, _ := units.Lookup(a.Unit)
	return a.Unit == "rate" || u.Kind == units.BytesPerSecond || u.Kind == units.PacketsPerSecond
}

// shownUnit returns the unit of the ticks, and how many of it make one base unit.
func (s scale) shownUnit() (name string, factor float64) {
	if s.Unit == "" || s.categories != nil {
		return "", 1
	}
	if s.Unit == percent {
		return percent, 100
	}
	name = s.Unit
	largest := max(math.Abs(s.lo), math.Abs(s.hi))
	if s.Log {
		largest = math.Pow(10, s.hi)
	}
	// Up to twice a unit, the one below it gives whole numbers at the ticks.
	for i, rung := range ladders[s.Unit] {
		if i == 0 || largest*perBaseUnit(rung) >= 2 {
			name = rung
		}
	}
	return name, perBaseUnit(name)
}

func perBaseUnit(name string) float64 {
	u, _ := units.Lookup(name) // checked by New
	return u.FromBase(1)
}

// inShownUnit returns the scale on which the same places have the numbers that the ticks show.
func (s scale) inShownUnit() scale {
	_, factor := s.shownUnit()
	if s.Log {
		s.lo += math.Log10(factor)
		s.hi += math.Log10(factor)
		return s
	}
	s.lo *= factor
	s.hi *= factor
	return s
}

// caption returns the axis' label with its unit or its dates.
func (s scale) caption() string {
	unit, _ := s.shownUnit()
	switch {
	case s.dates != "" && s.Label != "":
		return s.Label + ", " + s.dates
	case unit != "" && s.Label != "":
		return s.Label + " (" + unit + ")"
	}
	return cmp.Or(s.Label, s.dates, unit)
}

// labelSeries gives the axes that have no label those of a series of known work, if the figure starts with one.
func (s *scene) labelSeries(layers []Layer) {
	if len(layers) == 0 || layers[0].Work == "" {
		return
	}
	switch {
	case s.x.Label != "" || s.x.dates != "":
	case s.x.Unit != "":
		s.x.Label = "time"
	default:
		s.x.Label = "time (s)"
	}
	switch {
	case s.y.Label != "":
	case s.y.showsRates():
		s.y.Label = "rate"
	case s.y.Unit != "":
		s.y.Label = fmt.Sprintf("work per %.6g s", layers[0].Slot)
	default:
		s.y.Label = fmt.Sprintf("%s per %.6g s", layers[0].Work, layers[0].Slot)
	}
}

// aligned returns the figure with every layer in the terms of the axes:
// x from one origin, and work per slot as rates if the y axis shows those.
func (f *Figure) aligned() *Figure {
	origin := f.origin()
	next := *f
	next.layers = slices.Clone(f.layers)
	for i := range next.layers {
		l := &next.layers[i]
		if (f.dated() || l.Style == VLine) && !l.Origin.IsZero() && !l.Origin.Equal(origin) {
			l.X = mapped(l.X, 1, secondsBetween(origin, l.Origin))
		}
		if l.Slot > 0 && f.options.Y.showsRates() {
			l.Y = mapped(l.Y, 1/l.Slot, 0)
			l.Lo = mapped(l.Lo, 1/l.Slot, 0)
			l.Hi = mapped(l.Hi, 1/l.Slot, 0)
		}
	}
	return &next
}

// mapped returns factor × value + shift for each value, and nil for nil.
func mapped(values []float64, factor, shift float64) []float64 {
	values = slices.Clone(values)
	for i, v := range values {
		values[i] = factor*v + shift
	}
	return values
}
