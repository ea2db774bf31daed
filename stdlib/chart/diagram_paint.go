package chart

import (
	"math"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// A diagramPage is a diagram laid out on a page.
type diagramPage struct {
	*diagram
	page surface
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

// course returns the ends of an arrow, and the point towards which it bends. One that
// skips a column arches over the boxes, and one that goes back runs under them.
func (p diagramPage) course(a Arrow) (from, bend, to point) {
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
		from, to, lift = p.edge(a.From, 0.25, 1), p.edge(a.To, -0.25, 1), 2.2
	case p.column[a.To] == p.column[a.From]+1:
		from, to = p.edge(a.From, 1, 0), p.edge(a.To, -1, 0)
	case p.column[a.To] > p.column[a.From]:
		from, to, lift = p.edge(a.From, 0.5, 1), p.edge(a.To, -0.5, 1), p.arch(a)
	default:
		from, to, lift = p.edge(a.From, -0.3, -1), p.edge(a.To, 0.3, -1), -p.arch(a)
	}
	return from, from.Add(to).Scale(0.5).Add(pt(0, lift*p.halfHeight)), to
}

// arch returns how far an arrow bends, in half heights of a box. Longer ones go further out.
func (p diagramPage) arch(a Arrow) float64 {
	return 6.5 - 4/max(math.Abs(float64(p.column[a.To]-p.column[a.From])), 1)
}

func (p diagramPage) paintArrow(a Arrow) {
	from, bend, to := p.course(a)
	const steps = 24
	curve := make([]point, steps+1)
	for k := range curve {
		t := float64(k) / steps
		curve[k] = between(between(from, bend, t), between(bend, to, t), t)
	}
	ink := gray(0x55)
	p.page.stroke(ink, 0.8*p.scale, nil, curve)
	heading := math.Atan2(float64(to.Y-bend.Y), float64(to.X-bend.X))
	barb := func(turn float64) point {
		return to.Sub(pt(6*p.scale*math.Cos(heading+turn), 6*p.scale*math.Sin(heading+turn)))
	}
	p.page.fill(ink, []point{to, barb(0.4), barb(-0.4)})

	if a.Label == "" {
		return
	}
	// A label lies on its arrow, over a white patch, or beyond the free end of a short one.
	const size = 7
	label := curve[steps/2]
	if a.To == Outside {
		label = to.Add(pt(0, -6*p.scale))
	} else if a.From == Outside {
		label = from.Add(pt(0, 6*p.scale))
	}
	x, y := float64(label.X), float64(label.Y)
	across, up := textWidth(a.Label, size*p.scale)/2+1, 4*p.scale
	p.page.fill(gray(0xff), box(x-across, y-up, x+across, y+up))
	p.centred(a.Label, size, pt(x, y-2.5*p.scale))
}

func between(a, b point, t float64) point {
	return a.Add(pt(t*float64(b.X-a.X), t*float64(b.Y-a.Y)))
}
