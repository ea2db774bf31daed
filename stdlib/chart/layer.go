package chart

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/tscript/tscript/solvers/job"
)

// Style says how a layer is drawn.
type Style uint8

// The styles of a layer.
const (
	Line       Style = iota // joins the points in order; an interval is a band
	Points                  // marks the points; an interval is an error bar
	LinePoints              // does both, with error bars
	Steps                   // holds each Y until the next X; an interval is a band
	Bars                    // rise from zero; several layers stand side by side
	Band                    // shades from Lo to Hi, and has no Y
	HLine                   // a reference line across the figure at each Y
	VLine                   // a reference line up the figure at each X
)

// Layer is one set of data. NaN is a missing value, and breaks a line.
type Layer struct {
	Style Style
	// Label names the layer in the legend. Layers with one label share a
	// colour and an entry.
	Label string
	X, Y  []float64
	// Names stands in for X, where its values are text.
	Names []string
	// Lo and Hi, if given, bound an interval at each X.
	Lo, Hi []float64
	// Color is one of [Colors] or "#rrggbb". The default is the next of Colors.
	Color  string
	Dashed bool
	// Origin, unless zero, is the time from which X counts seconds, and puts dates on the x axis.
	// The axis counts from the first such layer's origin, and so do the layers that have none.
	Origin time.Time
	// Slot, unless 0, says that Y is work per slot of so many seconds, which an axis of rates
	// divides by it. Work names that work, such as "bytes", for axes that have no label.
	Slot float64
	Work string

	tangled bool // a line too long to draw whole that cannot be thinned
}

func (l Layer) check() error {
	if _, err := parseColor(l.Color); err != nil {
		return err
	}
	switch {
	case l.Style > VLine:
		return fmt.Errorf("style %d is unknown", l.Style)
	case l.Style == HLine || l.Style == VLine:
		n := len(l.X) + len(l.Y)
		if n > maxLayers {
			return fmt.Errorf("%d reference lines are too many; the limit is %d", n, maxLayers)
		}
	case l.Style != Band && len(l.X) != len(l.Y):
		return fmt.Errorf("x has %d values, but y has %d", len(l.X), len(l.Y))
	case l.Style != Band && l.Lo == nil && l.Hi == nil:
	case l.Lo == nil != (l.Hi == nil):
		return errors.New("an interval needs both lo and hi")
	case len(l.Lo) != len(l.X) || len(l.Hi) != len(l.X):
		return fmt.Errorf("x has %d values, but lo has %d and hi has %d", len(l.X), len(l.Lo), len(l.Hi))
	}
	for i := range min(len(l.Lo), len(l.Hi)) {
		if l.Lo[i] > l.Hi[i] {
			return fmt.Errorf("lo[%d] is %g; it must not exceed hi[%d], %g", i, l.Lo[i], i, l.Hi[i])
		}
	}
	return nil
}

// size returns the number of points.
func (l Layer) size() int {
	if l.Style == HLine {
		return len(l.Y)
	}
	return len(l.X)
}

// at returns the point that decides whether entry i can be shown. A coordinate
// that the style lacks is 1, which every axis accepts.
func (l Layer) at(i int) (x, y float64) {
	switch l.Style {
	case HLine:
		return 1, l.Y[i]
	case VLine:
		return l.X[i], 1
	case Band:
		return l.X[i], min(l.Hi[i], math.MaxFloat64)
	default:
		return l.X[i], l.Y[i]
	}
}

// interval reports whether entry i has an interval that says something.
func (l Layer) interval(i int) bool {
	return l.Lo != nil && l.Lo[i] <= l.Hi[i] && (finite(l.Lo[i]) || finite(l.Hi[i]))
}

// survey warns of what will not be drawn as asked.
func (l *Layer) survey(ctx context.Context, o Options) error {
	var infinite, nonPositive, turns int
	var last, heading float64
	for i := range l.size() {
		if i%(1<<20) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		x, y := l.at(i)
		switch {
		case math.IsNaN(x) || math.IsNaN(y):
		case !finite(x) || !finite(y):
			infinite++
		case !o.X.shows(x) || !o.Y.shows(y):
			nonPositive++
		case x != last:
			if (x-last)*heading < 0 {
				turns++
			}
			heading = math.Copysign(1, x-last)
			last = x
		}
	}
	of := fmt.Sprintf("of %d points", l.size())
	if l.Label != "" {
		of += fmt.Sprintf(" of %.60q", l.Label)
	}
	if infinite > 0 {
		job.Warn(ctx, "left out %d %s: infinite values cannot be drawn", infinite, of)
	}
	if nonPositive > 0 {
		job.Warn(ctx, "left out %d %s: a log axis cannot show zero or negative values", nonPositive, of)
	}
	if l.size() > 4*columns && turns > 10 && l.Style != Points && l.Style != Bars {
		l.tangled = true
		job.Warn(ctx, "x turns back %d times in a line %s, so they are not joined; sort them by x", turns, of)
	}
	return nil
}
