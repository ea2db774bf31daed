package chart

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Options describe a figure apart from its data. The zero value serves.
type Options struct {
	Title string
	X, Y  Axis
	// Width and Height are in millimetres; the default is 150 by 100.
	Width, Height float64
	// Legend is one of [LegendPlaces]. The default, "auto", takes a place that
	// is free of data, or else goes below the axes.
	Legend string
	// Undated keeps x in seconds, each layer's from its own start, although layers have an Origin.
	Undated bool
}

// Axis describes one axis.
type Axis struct {
	Label string
	Log   bool
	// Min and Max fix the ends; nil fits the data.
	Min, Max *float64
	// Unit is what the ticks count in, and is added to the label. Values, Min and Max stay in bytes,
	// seconds and shares of 1. It is a unit of package units, such as "Mbit/s", or "%". With "rate"
	// (in bits), "size" or "time", the axis picks a unit that suits its range.
	Unit string
}

// Figure is a set of layers on one pair of axes. It is immutable, and safe from
// many goroutines.
type Figure struct {
	options    Options
	layers     []Layer
	categories []string // the names along x, if its values are text
	diagram    *diagram // drawn in place of axes, if not nil
}

const maxLayers = 100

// New returns a figure without layers.
func New(o Options) (*Figure, error) {
	o.Width = cmp.Or(o.Width, 150)
	o.Height = cmp.Or(o.Height, 100)
	o.Legend = cmp.Or(o.Legend, "auto")
	if !(o.Width >= 50 && o.Width <= 500) {
		return nil, fmt.Errorf("width is %g; it must lie in [50, 500] millimetres", o.Width)
	}
	if !(o.Height >= 40 && o.Height <= 500) {
		return nil, fmt.Errorf("height is %g; it must lie in [40, 500] millimetres", o.Height)
	}
	if !slices.Contains(LegendPlaces(), o.Legend) {
		return nil, fmt.Errorf("legend is %q; it must be one of %s", o.Legend, strings.Join(LegendPlaces(), ", "))
	}
	if err := cmp.Or(o.X.check("x"), o.Y.check("y")); err != nil {
		return nil, err
	}
	return &Figure{options: o}, nil
}

func (a Axis) check(name string) error {
	for i, end := range []*float64{a.Min, a.Max} {
		key := name + [...]string{"_min", "_max"}[i]
		switch {
		case end == nil:
		case !finite(*end):
			return fmt.Errorf("%s is %g; it must be finite", key, *end)
		case a.Log && *end <= 0:
			return fmt.Errorf("%s is %g; on a log axis it must be positive", key, *end)
		}
	}
	if a.Min != nil && a.Max != nil && a.position(*a.Min) >= a.position(*a.Max) {
		return fmt.Errorf("%s_min is %g; it must be less than %s_max, %g", name, *a.Min, name, *a.Max)
	}
	return a.checkUnit(name)
}

// position returns v in the units in which the axis is even. On a log axis it
// is -Inf for a value that is not positive.
func (a Axis) position(v float64) float64 {
	if a.Log {
		return math.Log10(max(v, 0))
	}
	return v
}

// shows reports whether v has a place on the axis.
func (a Axis) shows(v float64) bool { return finite(v) && (!a.Log || v > 0) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Options returns the figure's options, with the defaults filled in.
func (f *Figure) Options() Options { return f.options }

// Bytes returns about how much memory the figure holds.
func (f *Figure) Bytes() int64 {
	n := 32 * (1 + len(f.layers))
	for _, l := range f.layers {
		n += len(l.X) + len(l.Y) + len(l.Lo) + len(l.Hi) + 4*len(l.Names)
	}
	return 8 * int64(n)
}

// WithOptions returns the same layers under other options.
func (f *Figure) WithOptions(ctx context.Context, o Options) (*Figure, error) {
	next, err := New(o)
	if err != nil {
		return nil, err
	}
	next.diagram = f.diagram
	if o.X.Log == f.options.X.Log && o.Y.Log == f.options.Y.Log {
		next.layers, next.categories = f.layers, f.categories // and no warning twice
		return next, nil
	}
	for _, l := range f.layers {
		if next, err = next.With(ctx, l); err != nil {
			return nil, err
		}
	}
	return next, nil
}

// With returns the figure with one more layer, and warns of points that its
// axes cannot show. The layer's slices must not change afterwards.
func (f *Figure) With(ctx context.Context, l Layer) (*Figure, error) {
	if f.diagram != nil {
		return nil, errDiagram
	}
	if len(f.layers) == maxLayers {
		return nil, fmt.Errorf("a figure holds at most %d layers", maxLayers)
	}
	next := *f
	if err := next.placeNames(&l); err != nil {
		return nil, err
	}
	if err := l.check(); err != nil {
		return nil, err
	}
	if err := l.survey(ctx, f.options); err != nil {
		return nil, err
	}
	next.layers = append(slices.Clip(f.layers), l)
	return &next, nil
}

// placeNames gives each distinct name along x the next whole number.
func (f *Figure) placeNames(l *Layer) error {
	numeric := func(l Layer) bool { return l.Names == nil && l.Style != HLine && l.Style != VLine }
	if l.Names != nil && slices.ContainsFunc(f.layers, numeric) || numeric(*l) && f.categories != nil {
		return errors.New("x is text in one layer and numbers in another; a figure takes one or the other")
	}
	if l.Names == nil {
		return nil
	}
	if f.options.X.Log {
		return errors.New("x is text, so its axis cannot be logarithmic")
	}
	index := map[string]int{}
	for i, name := range f.categories {
		index[name] = i
	}
	f.categories = slices.Clip(f.categories)
	l.X = make([]float64, len(l.Names))
	for i, name := range l.Names {
		if _, known := index[name]; !known {
			index[name] = len(f.categories)
			f.categories = append(f.categories, name)
		}
		l.X[i] = float64(index[name])
	}
	return nil
}
