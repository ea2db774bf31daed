package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// surface is a page measured in points from its lower left corner.
type surface interface {
	stroke(c color.NRGBA, width float64, dashes []float64, lines ...[]point)
	fill(c color.NRGBA, outlines ...[]point)
	disc(c color.NRGBA, center point, radius float64)
	// text draws in black from the left end of the baseline, turned
	// anticlockwise by an angle in degrees.
	text(s string, size float64, at point, angle float64)
}

// canvas is a surface on one of gonum/plot's canvases.
type canvas struct {
	vg.Canvas
	spell func(string) string
}

func path(lines [][]point, closed bool) vg.Path {
	var p vg.Path
	for _, line := range lines {
		p.Move(line[0])
		for _, next := range line[1:] {
			p.Line(next)
		}
		if closed {
			p.Close()
		}
	}
	return p
}

func (c canvas) stroke(ink color.NRGBA, width float64, dashes []float64, lines ...[]point) {
	lengths := make([]vg.Length, len(dashes))
	for i, d := range dashes {
		lengths[i] = vg.Length(d)
	}
	c.SetColor(ink)
	c.SetLineWidth(vg.Length(width))
	c.SetLineDash(lengths, 0)
	c.Stroke(path(lines, false))
}

func (c canvas) fill(ink color.NRGBA, outlines ...[]point) {
	c.SetColor(ink)
	c.Fill(path(outlines, true))
}

func (c canvas) disc(ink color.NRGBA, center point, radius float64) {
	var p vg.Path
	p.Move(center.Add(pt(radius, 0)))
	p.Arc(center, vg.Length(radius), 0, 2*math.Pi)
	c.SetColor(ink)
	c.Fill(p)
}

func (c canvas) text(s string, size float64, at point, angle float64) {
	c.SetColor(color.Black)
	if angle != 0 {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(angle * math.Pi / 180)
		at = point{}
	}
	c.FillString(face(size), at, c.spell(s))
}
