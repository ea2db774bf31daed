package chart

import (
	"context"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/tscript/tscript/stdlib/internal/display"
)

type point = vg.Point

func pt(x, y float64) point { return point{X: vg.Length(x), Y: vg.Length(y)} }

func box(x0, y0, x1, y1 float64) []point {
	return []point{pt(x0, y0), pt(x1, y0), pt(x1, y1), pt(x0, y1)}
}

// shapes is a layer, thinned and clipped to the unit square.
type shapes struct {
	look
	style    Style
	label    string
	lines    [][]point
	dots     []point
	areas    [][]point // bands or bars
	whiskers [][]point // error bars, each from its low end to its high end
}

// shape turns a layer into shapes. bar is the extent of a bar about its x.
func (s *scene) shape(ctx context.Context, l Layer, bar span) (shapes, error) {
	out := shapes{style: l.Style, label: display.Clip(display.Line(l.Label), 80)}
	if l.tangled {
		out.style = Points
	}
	var (
		line, lower, upper polyline
		dots               = scatter{dense: l.size() > columns}
		whiskers, bars     = uprights{dense: dots.dense}, uprights{dense: dots.dense}
		stepped            = l.Style == Steps
		banded             = out.style == Line || stepped || out.style == Band
	)
	for i := range l.size() {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return out, ctx.Err()
		}
		x, y := l.at(i)
		shown := s.x.shows(x) && s.y.shows(y)
		if !shown || !l.interval(i) {
			lower.lift()
			upper.lift()
		}
		if !shown {
			line.lift()
			continue
		}
		x, y = s.x.place(x), s.y.place(y)
		switch out.style {
		case HLine:
			line.runs = append(line.runs, []point{pt(0, y), pt(1, y)})
			continue
		case VLine:
			line.runs = append(line.runs, []point{pt(x, 0), pt(x, 1)})
			continue
		case Bars:
			x += (bar.lo + bar.hi) / 2
			bars.add(x, min(y, s.y.place(0)), max(y, s.y.place(0)))
		case Line, Steps, LinePoints:
			line.add(pt(x, y), stepped)
		}
		if out.style == Points || out.style == LinePoints {
			dots.add(pt(x, y))
		}
		switch {
		case !l.interval(i):
		case banded:
			lower.add(pt(x, s.y.place(l.Lo[i])), stepped)
			upper.add(pt(x, s.y.place(l.Hi[i])), stepped)
		default:
			whiskers.add(x, s.y.place(l.Lo[i]), s.y.place(l.Hi[i]))
		}
	}
	out.collect(line.finish(), lower.finish(), upper.finish(), &dots, &whiskers)
	for _, u := range bars.list {
		half := max(bar.half(), 0.5/columns)
		out.addArea(box(u.x-half, u.lo, u.x+half, u.hi))
	}
	return out, nil
}

func unitSquare() *draw.Canvas { return &draw.Canvas{Rectangle: vg.Rectangle{Max: pt(1, 1)}} }

// collect clips the lines and bands. A run of one point would be invisible, so
// it becomes a dot, and its band an error bar.
func (out *shapes) collect(line, lower, upper [][]point, dots *scatter, whiskers *uprights) {
	for _, run := range line {
		if len(run) == 1 && out.style != LinePoints {
			dots.add(run[0])
		}
	}
	out.lines = unitSquare().ClipLinesXY(line...)
	out.dots = dots.list
	for i, run := range lower {
		if len(run) == 1 {
			whiskers.add(float64(run[0].X), float64(run[0].Y), float64(upper[i][0].Y))
			continue
		}
		slices.Reverse(upper[i])
		out.addArea(append(run, upper[i]...))
	}
	for _, u := range whiskers.list {
		out.whiskers = append(out.whiskers, unitSquare().ClipLinesXY([]point{pt(u.x, u.lo), pt(u.x, u.hi)})...)
	}
}

func (out *shapes) addArea(outline []point) {
	clipped := unitSquare().ClipPolygonXY(outline)
	if len(clipped) > 2 {
		out.areas = append(out.areas, clipped)
	}
}
