package chart

import (
	"fmt"
	"slices"
)

// LegendPlaces returns the values of [Options.Legend].
func LegendPlaces() []string {
	return []string{"auto", "top right", "top left", "bottom right", "bottom left", "below", "none"}
}

// Sizes, in points.
const (
	legendRow    = 12.5
	legendSample = 20.0
	legendPad    = 4.0
	legendInset  = 5.0 // from the frame
)

// entry is a label and the layers that bear it.
type entry struct {
	label  string
	layers []shapes
}

func entries(layers []shapes) []entry {
	var all []entry
	for _, s := range layers {
		if s.label == "" {
			continue
		}
		i := slices.IndexFunc(all, func(e entry) bool { return e.label == s.label })
		if i < 0 {
			i = len(all)
			all = append(all, entry{label: s.label})
		}
		all[i].layers = append(all[i].layers, s)
	}
	return all
}

// legend is a grid of entries, filled row by row.
type legend struct {
	entries   []entry
	cell      float64 // the width of an entry
	columns   int
	left, top float64
	boxed     bool
}

func newLegend(layers []shapes, room float64) legend {
	g := legend{entries: entries(layers), columns: 1}
	const sample = legendSample + 3*legendPad
	for i, e := range g.entries {
		g.entries[i].label = shorten(e.label, tickSize, room-sample)
		g.cell = max(g.cell, sample+textWidth(g.entries[i].label, tickSize))
	}
	return g
}

func (g legend) height() float64 {
	return float64((len(g.entries)+g.columns-1)/g.columns)*legendRow + legendPad
}

// legendInside puts the legend in the frame, at the place asked for or at the
// first that is free of data, and reports whether it could.
func (l *layout) legendInside(place string) bool {
	g := &l.legend
	w, h := l.right-l.left, l.top-l.bottom
	spareX := w - g.cell - 2*legendInset
	spareY := h - g.height() - 2*legendInset
	if spareX < 0 || spareY < 0 {
		return false
	}
	ink := newRaster(int(w), int(h))
	for _, s := range l.layers {
		ink.draw(s)
	}
	const clearance = 4 // beyond the radius of a marker
	for _, c := range []struct {
		name string
		x, y float64
	}{
		{"top right", 1, 1}, {"top left", 0, 1}, {"bottom right", 1, 0}, {"bottom left", 0, 0},
		{"", 1, 0.5}, {"", 0, 0.5}, {"", 0.5, 1}, {"", 0.5, 0},
	} {
		x, y := legendInset+c.x*spareX, legendInset+c.y*spareY
		from := pt((x-clearance)/w, (y-clearance)/h)
		to := pt((x+g.cell+clearance)/w, (y+g.height()+clearance)/h)
		if place == c.name || place == "auto" && ink.clear(from, to) {
			g.left = l.left + x
			g.top = l.bottom + y + g.height()
			g.boxed = true
			return true
		}
	}
	return false
}

// legendBelow spreads the legend under the axes, on at most 40% of the page.
func (l *layout) legendBelow() {
	g := &l.legend
	g.columns = max(1, min(int((l.width-2*edge)/g.cell), len(g.entries)))
	room := g.columns * int(0.4*l.height/legendRow)
	if len(g.entries) > room {
		g.entries = append(g.entries[:room-1], entry{label: fmt.Sprintf("%d more", len(g.entries)-room+1)})
	}
	rows := (len(g.entries) + g.columns - 1) / g.columns
	g.columns = (len(g.entries) + rows - 1) / rows
	g.left = l.centered(float64(g.columns) * g.cell)
	g.top = edge/2 + g.height()
	l.floor = g.top + 2
}

// centered returns where something of that width starts, to be centred on the
// frame as far as the page allows.
func (l *layout) centered(width float64) float64 {
	return max(edge, min(l.across(0.5)-width/2, l.width-edge-width))
}

func (g legend) paint(page surface) {
	if g.boxed {
		outline := box(g.left, g.top-g.height(), g.left+g.cell, g.top)
		page.fill(white, outline)
		page.stroke(gray(0xcc), 0.5, nil, append(outline, outline[0]))
	}
	for i, e := range g.entries {
		x := g.left + float64(i%g.columns)*g.cell + legendPad
		y := g.top - legendPad/2 - (float64(i/g.columns)+0.5)*legendRow
		for _, s := range e.layers {
			sample := shapes{look: s.look, style: s.style}
			if s.style == Band || s.style == Bars || len(s.areas) > 0 {
				sample.areas = [][]point{box(x, y-3.5, x+legendSample, y+3.5)}
			}
			if s.style != Points && s.style != Bars && s.style != Band {
				sample.lines = [][]point{{pt(x, y), pt(x+legendSample, y)}}
			}
			if s.style == Points || s.style == LinePoints {
				sample.dots = []point{pt(x+legendSample/2, y)}
			}
			sample.paintAreas(page)
			sample.paintLines(page, sample.lines, 1.3)
			sample.paintDots(page, sample.dots, markerRadius)
		}
		page.text(e.label, tickSize, pt(x+legendSample+legendPad, y-0.35*tickSize), 0)
	}
}
