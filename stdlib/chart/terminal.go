package chart

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// Screen describes a terminal. The zero value is braille without colour.
type Screen struct {
	// Columns is the width of the whole drawing, 76 by default, and Rows the
	// height of its data, 16 by default.
	Columns, Rows int
	ASCII         bool
	Color         bool
}

// axisRules are the characters that draw the axes.
type axisRules struct{ upright, yTick, corner, level, xTick string }

// Terminal draws the figure as lines of text, with no final newline.
func (f *Figure) Terminal(ctx context.Context, screen Screen) (string, error) {
	if f.diagram != nil {
		return f.diagram.terminal(f.options.Title, screen), nil
	}
	s, err := f.scene(ctx)
	if err != nil {
		return "", err
	}
	width := max(30, min(cmp.Or(screen.Columns, 76), 400))
	rows := max(5, min(cmp.Or(screen.Rows, 16), 200))
	labels, margin := make([]string, rows), 0
	for _, t := range s.y.ticks(rows / 3) {
		if !t.minor {
			labels[slot(t.place, rows)] = t.plain()
			margin = max(margin, len(t.plain()))
		}
	}
	g := newGlyphs(max(width-margin-2, 10), rows, screen, s.layers)
	if err := g.draw(ctx); err != nil {
		return "", err
	}
	rules := axisRules{upright: "│", yTick: "┤", corner: "└", level: "─", xTick: "┬"}
	if screen.ASCII {
		rules = axisRules{upright: "|", yTick: "+", corner: "+", level: "-", xTick: "+"}
	}
	var lines []string
	add := func(text string, indent int, centered bool) {
		text = display.Clip(display.Line(text), width-indent)
		if text != "" {
			if centered {
				indent += max(0, g.w-display.Width(text)) / 2
			}
			lines = append(lines, spaces(indent)+text)
		}
	}
	add(f.options.Title, margin+2, true)
	add(s.y.caption(), 0, false)
	for y, label := range slices.Backward(labels) {
		rule := rules.upright
		if label != "" {
			rule = rules.yTick
		}
		lines = append(lines, strings.TrimRight(spaces(margin-len(label))+label+" "+rule+g.row(y), " "))
	}
	axis := slices.Repeat([]string{rules.level}, g.w)
	names := ""
	room := 9 // columns for a label and a gap
	if !s.x.origin.IsZero() {
		room = 11
	}
	for _, t := range s.x.ticks(max(g.w/room, min(len(s.x.categories), g.w/5))) {
		text := t.plain()
		n := len(s.x.categories)
		if n > 0 {
			text = display.Clip(text, max(g.w/n-2, 4))
		}
		x, size := slot(t.place, g.w), display.Width(text)
		start := min(margin+2+x-size/2, width-size)
		gap := start - display.Width(names)
		if !t.minor && gap > 0 {
			axis[x] = rules.xTick
			names += spaces(gap) + text
		}
	}
	lines = append(lines, spaces(margin+1)+rules.corner+strings.Join(axis, ""), names)
	add(s.x.caption(), margin+2, true)
	if f.options.Legend != "none" {
		lines = append(lines, g.legend(margin+2)...)
	}
	return strings.Join(lines, "\n"), nil
}

// legend lists the labels, in as few lines as fit.
func (g *glyphs) legend(indent int) []string {
	var lines []string
	used := g.w
	for _, e := range entries(g.layers) {
		first := e.layers[0]
		label, key := display.Clip(e.label, g.w-4), g.key(first)
		size := display.Width(key) + 1 + display.Width(label)
		if used+size > g.w {
			lines = append(lines, spaces(indent))
			used = 0
		} else {
			lines[len(lines)-1] += "   "
		}
		lines[len(lines)-1] += g.tint(key, first.color) + " " + label
		used += size + 3
	}
	return lines
}

// slot returns which of n cells holds a place.
func slot(place float64, n int) int { return max(0, min(int(place*float64(n)), n-1)) }

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }
