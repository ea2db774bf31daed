package chart

import (
	"context"
	"image/color"
	"math"
	"slices"
)

var white = color.NRGBA{0xff, 0xff, 0xff, 0xff}

func gray(level uint8) color.NRGBA { return color.NRGBA{level, level, level, 0xff} }

func (l *layout) paint(ctx context.Context, page surface) error {
	page.fill(white, box(0, 0, l.width, l.height))
	l.paintGrid(page)
	for _, s := range l.layers { // shading goes under every line
		s.areas = slices.Clone(s.areas)
		for i, area := range s.areas {
			s.areas[i] = l.onPage(area)
		}
		s.paintAreas(page)
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	for _, s := range l.layers {
		if err := l.paintLayer(ctx, page, s); err != nil {
			return err
		}
	}
	l.paintAxes(page)
	l.paintLabels(page)
	l.legend.paint(page)
	return ctx.Err()
}

func (l *layout) paintGrid(page surface) {
	for _, t := range l.xTicks {
		if !t.minor && l.x.categories == nil {
			page.stroke(gray(0xe6), 0.5, nil, l.onPage([]point{pt(t.place, 0), pt(t.place, 1)}))
		}
	}
	for _, t := range l.yTicks {
		if !t.minor {
			page.stroke(gray(0xe6), 0.5, nil, l.onPage([]point{pt(0, t.place), pt(1, t.place)}))
		}
	}
}

func (l *layout) paintAxes(page surface) {
	frame := box(l.left, l.bottom, l.right, l.top)
	marks := [][]point{append(frame, frame[:2]...)}
	length := map[bool]float64{false: 3.5, true: 2}
	for _, t := range l.xTicks {
		x := l.across(t.place)
		marks = append(marks, []point{pt(x, l.bottom), pt(x, l.bottom-length[t.minor])})
		if l.slanted {
			sin, cos := math.Sincos(slant * math.Pi / 180)
			page.text(t.text, tickSize, pt(x+3-t.width()*cos, l.bottom-tickGap-4-t.width()*sin), slant)
		} else {
			t.paint(page, x-t.width()/2, l.bottom-tickGap-0.85*tickSize)
		}
	}
	for _, t := range l.yTicks {
		y := l.up(t.place)
		marks = append(marks, []point{pt(l.left, y), pt(l.left-length[t.minor], y)})
		t.paint(page, l.left-tickGap-t.width(), y-0.35*tickSize)
	}
	page.stroke(gray(0x33), 0.6, nil, marks...)
}

func (t tick) paint(page surface, x, y float64) {
	base, power := t.typeset()
	if base != "" {
		page.text(base, tickSize, pt(x, y), 0)
	}
	if power != "" {
		page.text(power, powerSize, pt(x+textWidth(base, tickSize), y+0.42*tickSize), 0)
	}
}

func (l *layout) paintLabels(page surface) {
	for i, line := range l.title {
		y := l.height - edge - (float64(i)*leading+0.8)*titleSize
		page.text(line, titleSize, pt(l.centered(textWidth(line, titleSize)), y), 0)
	}
	for i, line := range l.xLabel {
		y := l.floor + (float64(len(l.xLabel)-1-i)*leading+0.25)*labelSize
		page.text(line, labelSize, pt(l.centered(textWidth(line, labelSize)), y), 0)
	}
	for i, line := range l.yLabel {
		width := textWidth(line, labelSize)
		y := min(l.up(0.5)-width/2, l.height-edge-width)
		page.text(line, labelSize, pt(edge+(float64(i)*leading+0.8)*labelSize, y), 90)
	}
}
