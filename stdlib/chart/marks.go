package chart

import (
	"context"
	"slices"
)

const (
	markerRadius = 2.4
	// batch bounds the vertices of one path: the cost of rasterising a path
	// grows with the square of its crossings.
	batch = 200
)

// paintLayer draws a layer's lines, error bars and markers, more finely where
// they are many.
func (l *layout) paintLayer(ctx context.Context, page surface, s shapes) error {
	width, vertices := 1.3, 0
	for _, line := range s.lines {
		vertices += len(line)
	}
	switch {
	case s.style == HLine || s.style == VLine:
		width = 0.9
	case l.inkLength(s.lines) > 8*(l.right-l.left):
		width = 0.5
	}
	for _, line := range s.lines {
		line = l.onPage(line)
		step := batch
		if s.dashes != nil && width > 0.5 { // a new path would restart the dashes
			step = len(line)
		}
		for from := 0; from < len(line)-1; from += step {
			if err := ctx.Err(); err != nil {
				return err
			}
			s.paintLines(page, [][]point{line[from:min(from+step+2, len(line))]}, width)
		}
	}
	l.paintWhiskers(page, s)
	radius := markerRadius
	switch {
	case len(s.dots) > columns || len(s.dots) > 0 && vertices > columns:
		radius = 0.9
	case len(s.dots) > 100:
		radius = 1.4
	}
	for dots := range slices.Chunk(l.onPage(s.dots), batch) {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.paintDots(page, dots, radius)
	}
	return nil
}

// inkLength returns how far the lines travel up and down the page.
func (l *layout) inkLength(lines [][]point) float64 {
	total := 0.0
	for _, line := range lines {
		for i := 1; i < len(line); i++ {
			total += float64(max(line[i].Y-line[i-1].Y, line[i-1].Y-line[i].Y))
		}
	}
	return total * (l.top - l.bottom)
}

func (l *layout) paintWhiskers(page surface, s shapes) {
	ink := s.color
	if s.style == Bars {
		ink = gray(0x22)
	}
	for _, w := range s.whiskers {
		stem := l.onPage(w)
		lines := [][]point{stem}
		for i, end := range stem {
			// An end without a cap runs on beyond the frame.
			if w[i].Y > 1e-6 && w[i].Y < 1-1e-6 && len(s.whiskers) <= 100 {
				lines = append(lines, []point{end.Sub(pt(2.2, 0)), end.Add(pt(2.2, 0))})
			}
		}
		page.stroke(ink, 0.8, nil, lines...)
	}
}

func (s shapes) paintAreas(page surface) {
	ink := faded(s.color, 0x33)
	if s.style == Bars {
		ink = faded(s.color, 0xcc)
	}
	for areas := range slices.Chunk(s.areas, batch) {
		page.fill(ink, areas...)
	}
}

func (s shapes) paintLines(page surface, lines [][]point, width float64) {
	if len(lines) > 0 {
		page.stroke(s.color, width, s.dashes, lines...)
	}
}

// markers are the outlines that follow the disc, of about its area at radius 1.
var markers = [...][]point{
	{{X: -0.88, Y: -0.88}, {X: 0.88, Y: -0.88}, {X: 0.88, Y: 0.88}, {X: -0.88, Y: 0.88}},
	{{X: -1.2, Y: -0.75}, {X: 1.2, Y: -0.75}, {X: 0, Y: 1.35}},
	{{X: -1.25, Y: 0}, {X: 0, Y: -1.25}, {X: 1.25, Y: 0}, {X: 0, Y: 1.25}},
	{{X: -1.2, Y: 0.75}, {X: 0, Y: -1.35}, {X: 1.2, Y: 0.75}},
}

func (s shapes) paintDots(page surface, dots []point, radius float64) {
	marker := s.marker % (len(markers) + 1)
	if radius < 1 { // too small for the shape to show, and a square is shortest
		marker = 1
	}
	var outlines [][]point
	for _, center := range dots {
		if marker == 0 {
			page.disc(s.color, center, radius)
			continue
		}
		outline := slices.Clone(markers[marker-1])
		for i, p := range outline {
			outline[i] = center.Add(pt(float64(p.X)*radius, float64(p.Y)*radius))
		}
		outlines = append(outlines, outline)
	}
	if len(outlines) > 0 {
		page.fill(s.color, outlines...)
	}
}
