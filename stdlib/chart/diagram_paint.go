package chart

import (
	"math"
	"slices"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// A diagramPage is a diagram laid out on a page.
type diagramPage struct {
	*diagram
	page   surface
	height float64
	// centres are those of the boxes, which reach halfWidth and halfHeight to each side.
	centres               []point
	halfWidth, halfHeight float64
	// scale is 1 where there is room, and less on a crowded page.
	scale float64
}

func (d *diagram) paint(page surface, title string, width, height float64) {
	page.fill(gray(0xff), box(0, 0, width, height))
	const margin, titleSize = 28, 11
	if title != "" {
		title = shorten(display.Line(title), titleSize, width-8)
		page.text(title, titleSize, pt((width-textWidth(title, titleSize))/2, height-16), 0)
		height -= 12
	}
	across, down := (width-2*margin)/float64(len(d.columns)), (height-2*margin)/float64(d.rows())
	p := diagramPage{diagram: d, page: page, centres: make([]point, len(d.boxes)), scale: min(across/115, down/80, 1)}
	p.height = height
	p.halfWidth, p.halfHeight = 36*p.scale, 17*p.scale
	for c, column := range d.columns {
		for row, i := range column {
			p.centres[i] = pt(margin+across*(float64(c)+0.5), height/2+down*(float64(len(column)-1)/2-float64(row)))
		}
	}
	for _, a := range d.arrows {
		p.paintArrow(a)
	}
	for i := range d.boxes {
		p.paintBox(i)
	}
}

func (p diagramPage) paintBox(i int) {
	b, ink := p.boxes[i], palette[0].rgb
	if b.Marked {
		ink = palette[1].rgb
	}
	low, high := p.edge(i, -1, -1), p.edge(i, 1, 1)
	left, bottom, right, top := float64(low.X), float64(low.Y), float64(high.X), float64(high.Y)
	outline := box(left, bottom, right, top)
	p.page.fill(gray(0xff), outline)
	p.page.fill(faded(ink, 0x50), box(left, bottom, left+b.Load*(right-left), top))
	p.page.stroke(ink, p.scale, nil, append(outline, outline[0]))
	p.centred(b.Name, 10, p.edge(i, 0, 0.15))
	p.centred(b.Note, 8, p.edge(i, 0, -0.6))
}

// edge returns a point of a box, whose corners are at ±1.
func (p diagramPage) edge(i int, x, y float64) point {
	return p.centres[i].Add(pt(x*p.halfWidth, y*p.halfHeight))
}

func (p diagramPage) centred(text string, size float64, at point) {
	size *= p.scale
	text = shorten(text, size, 1.9*p.halfWidth)
	if text != "" {
		p.page.text(text, size, at.Sub(pt(textWidth(text, size)/2, 0)), 0)
	}
}

// course returns the points along an arrow. One that skips a column arches over the boxes,
// and one that goes back runs under them.
func (p diagramPage) course(a Arrow) []point {
	var from, to point
	lift := 0.0
	switch {
	case a.From == Outside && p.column[a.To] == 0:
		from, to = p.edge(a.To, -1.9, 0), p.edge(a.To, -1, 0)
	case a.From == Outside:
		from, to = p.edge(a.To, -1.3, 1.9), p.edge(a.To, -0.9, 1)
	case a.To == Outside && p.column[a.From] == len(p.columns)-1:
		from, to = p.edge(a.From, 1, 0), p.edge(a.From, 1.9, 0)
	case a.To == Outside:
		from, to = p.edge(a.From, 0.9, -1), p.edge(a.From, 1.3, -1.9)
	case a.From == a.To:
		from, to = p.edge(a.From, 0.25, 1), p.edge(a.To, -0.25, 1)
		lift = 2.2
	case p.column[a.To] == p.column[a.From]+1:
		from, to = p.edge(a.From, 1, 0), p.edge(a.To, -1, 0)
	case p.column[a.To] > p.column[a.From]:
		return p.arch(a, 1)
	default:
		return p.arch(a, -1)
	}
	return p.curve(from, to, lift)
}

// arch returns a course between the tops of two boxes, or for a side of -1 their bottoms. It
// bends as little as passes behind no box. Longer arrows start further out, to keep apart.
func (p diagramPage) arch(a Arrow, side float64) []point {
	from, to := p.edge(a.From, 0.4*side, side), p.edge(a.To, -0.4*side, side)
	least := 1.5 + math.Abs(float64(p.column[a.To]-p.column[a.From]))/2
	for lift := least; lift < 5*float64(p.rows()+1); lift += 0.5 {
		course := p.curve(from, to, side*lift)
		if !slices.ContainsFunc(course, func(at point) bool { return p.hidden(a, at) }) {
			return course
		}
	}
	return p.curve(from, to, side*least)
}

// hidden reports whether a point of an arrow lies off the page, or close to a box other than its own.
func (p diagramPage) hidden(a Arrow, at point) bool {
	for i, centre := range p.centres {
		clearance := 1.3
		if i == a.From || i == a.To {
			clearance = 0.99
		}
		if math.Abs(float64(at.X-centre.X)) < p.halfWidth && math.Abs(float64(at.Y-centre.Y)) < clearance*p.halfHeight {
			return true
		}
	}
	return at.Y < 0 || float64(at.Y) > p.height
}

const curveSteps = 32

// curve returns a parabola whose middle is raised by lift quarters of a box's height.
func (p diagramPage) curve(from, to point, lift float64) []point {
	bend := between(from, to, 0.5).Add(pt(0, lift*p.halfHeight))
	points := make([]point, curveSteps+1)
	for k := range points {
		t := float64(k) / curveSteps
		points[k] = between(between(from, bend, t), between(bend, to, t), t)
	}
	return points
}

func (p diagramPage) paintArrow(a Arrow) {
	curve := p.course(a)
	from, to := curve[0], curve[curveSteps]
	last := to.Sub(curve[curveSteps-1])
	ink := gray(0x55)
	p.page.stroke(ink, 0.8*p.scale, nil, curve)
	heading := math.Atan2(float64(last.Y), float64(last.X))
	barb := func(turn float64) point {
		return to.Sub(pt(6*p.scale*math.Cos(heading+turn), 6*p.scale*math.Sin(heading+turn)))
	}
	p.page.fill(ink, []point{to, barb(0.4), barb(-0.4)})

	if a.Label == "" {
		return
	}
	// A label lies on its arrow, over a white patch, or beyond the free end of a short one.
	const size = 7
	label := curve[curveSteps/2]
	switch {
	case a.To == Outside:
		label = to.Add(pt(0, -6*p.scale))
	case a.From == Outside:
		label = from.Add(pt(0, 6*p.scale))
	case p.column[a.To] > p.column[a.From]+1:
		label = curve[curveSteps/4] // the middle lies over a box, which may have a loop
	}
	x, y := float64(label.X), float64(label.Y)
	across, up := textWidth(a.Label, size*p.scale)/2+1, 4*p.scale
	p.page.fill(gray(0xff), box(x-across, y-up, x+across, y+up))
	p.centred(a.Label, size, pt(x, y-2.5*p.scale))
}

func between(a, b point, t float64) point {
	return a.Add(pt(t*float64(b.X-a.X), t*float64(b.Y-a.Y)))
}
