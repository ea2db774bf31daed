package chart

import (
	"context"
	"fmt"
	"image/color"
	"slices"
	"strings"
)

// glyphs is the data area of a terminal drawing, with row 0 at the bottom. A
// cell holds two by four braille dots, or one symbol.
type glyphs struct {
	w, h   int
	screen Screen
	layers []shapes
	cells  []glyph
	marked bool // lines carry symbols, as nothing else tells them apart
}

type glyph struct {
	dots, symbol rune
	color        color.NRGBA
}

// brailleDots holds the bit of each dot of a braille character, by column and from the bottom.
var brailleDots = [2][4]rune{{0x40, 0x04, 0x02, 0x01}, {0x80, 0x20, 0x10, 0x08}}

func newGlyphs(w, h int, screen Screen, layers []shapes) *glyphs {
	several := slices.ContainsFunc(layers, func(s shapes) bool { return s.marker > 0 })
	return &glyphs{w: w, h: h, screen: screen, layers: layers, cells: make([]glyph, w*h), marked: several && !screen.Color}
}

func (s shapes) symbol() rune {
	const symbols = "ox*#@%&="
	return rune(symbols[s.marker%len(symbols)])
}

// key returns the sample that stands for a layer in the legend.
func (g *glyphs) key(s shapes) string {
	switch {
	case s.style == HLine:
		return "- -"
	case s.style == VLine:
		return ":"
	case s.style == Band:
		return "..."
	case s.style == Points || s.style == LinePoints || g.marked || g.screen.ASCII:
		return string(s.symbol())
	case s.style == Bars:
		return "⣿⣿"
	default:
		return "⠒⠒"
	}
}

func (g *glyphs) draw(ctx context.Context) error {
	dots := &raster{w: 2 * g.w, h: 4 * g.h}
	pen := func(s shapes, ascii rune, keep func(x, y int) bool) func(x, y int) {
		return func(x, y int) {
			if keep != nil && !keep(x, y) {
				return
			}
			c := &g.cells[y/4*g.w+x/2]
			c.color = s.color
			c.dots |= brailleDots[x%2][y%4]
			if g.screen.ASCII {
				c.symbol = ascii
			}
		}
	}
	for _, s := range g.layers { // what stands behind the data
		for _, area := range s.areas {
			if s.style == Bars {
				dots.fill(area, pen(s, s.symbol(), nil))
			} else {
				dots.walk(area, pen(s, '.', func(x, _ int) bool { return x%4 == 0 }))
			}
		}
		for _, line := range s.whiskers {
			dots.walk(line, pen(s, '|', nil))
		}
		for _, line := range s.lines {
			switch s.style {
			case HLine:
				dots.walk(line, pen(s, '-', func(x, _ int) bool { return x%4 < 2 }))
			case VLine:
				dots.walk(line, pen(s, ':', func(_, y int) bool { return y%2 == 0 }))
			}
		}
	}
	for _, s := range g.layers {
		if s.style == HLine || s.style == VLine {
			continue
		}
		for _, line := range s.lines {
			dots.walk(line, pen(s, s.symbol(), nil))
		}
		for _, p := range s.dots {
			pen(s, s.symbol(), nil)(dots.cell(p))
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	for _, s := range g.layers {
		g.mark(s)
	}
	return nil
}

// mark puts a layer's symbol on its points if they are few, and otherwise, where
// it is needed, at intervals along the layer.
func (g *glyphs) mark(s shapes) {
	cells := &raster{w: g.w, h: g.h}
	put := func(x, y int) { g.cells[y*g.w+x] = glyph{symbol: s.symbol(), color: s.color} }
	if len(s.dots) > 0 && len(s.dots) <= g.w {
		for _, p := range s.dots {
			put(cells.cell(p))
		}
		return
	}
	if !g.marked || s.style == HLine || s.style == VLine {
		return
	}
	done := make([]bool, g.w)
	sometimes := func(x, y int) {
		if x%12 == (3+5*s.marker)%12 && !done[x] {
			done[x] = true
			put(x, y)
		}
	}
	for _, line := range s.lines {
		cells.walk(line, sometimes)
	}
	for _, p := range s.dots {
		sometimes(cells.cell(p))
	}
	for _, area := range s.areas {
		if s.style == Bars {
			cells.fill(area, put)
		}
	}
}

func (g *glyphs) row(y int) string {
	var b, run strings.Builder
	var ink color.NRGBA
	for _, c := range g.cells[y*g.w : (y+1)*g.w] {
		if c.color != ink {
			b.WriteString(g.tint(run.String(), ink))
			run.Reset()
			ink = c.color
		}
		switch {
		case c.symbol != 0:
			run.WriteRune(c.symbol)
		case c.dots != 0:
			run.WriteRune(0x2800 + c.dots)
		default:
			run.WriteByte(' ')
		}
	}
	return b.String() + g.tint(run.String(), ink)
}

// tint colours text from the terminal's 6×6×6 cube. Black keeps the terminal's
// own ink, which shows on any background.
func (g *glyphs) tint(text string, c color.NRGBA) string {
	if !g.screen.Color || c.R|c.G|c.B == 0 {
		return text
	}
	level := func(v uint8) int { return max(int(v)-35, 0) / 40 }
	return fmt.Sprintf("\x1b[38;5;%dm%s\x1b[0m", 16+36*level(c.R)+6*level(c.G)+level(c.B), text)
}
