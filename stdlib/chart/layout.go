package chart

import (
	"math"
	"slices"
	"strings"
)

// Sizes, in points.
const (
	titleSize = 11.0
	labelSize = 10.0
	tickSize  = 9.0
	powerSize = 6.5
	leading   = 1.25 // of lines of text, as a multiple of their size
	edge      = 6.0  // blank around the figure
	tickGap   = 6.0  // from the frame to a tick's label
	slant     = 40.0 // degrees, of names too long to stand side by side
)

// layout says where each part of a figure goes on the page.
type layout struct {
	*scene
	width, height            float64
	left, right, bottom, top float64 // the frame around the data
	title, xLabel, yLabel    []string
	xTicks, yTicks           []tick
	slanted                  bool
	legend                   legend
	floor                    float64 // the top of a legend below the axes
}

func layOut(s *scene, o Options, width, height float64) *layout {
	l := &layout{scene: s, width: width, height: height, floor: edge}
	l.title = wrap(o.Title, titleSize, width-2*edge)
	l.xLabel = wrap(s.x.caption(), labelSize, 0.8*width)
	l.yLabel = wrap(s.y.caption(), labelSize, 0.8*height)
	l.frame()
	if o.Legend == "none" {
		return l
	}
	l.legend = newLegend(s.layers, width-2*edge)
	if len(l.legend.entries) > 0 && !l.legendInside(o.Legend) {
		l.legendBelow()
		l.frame()
	}
	return l
}

// frame chooses the ticks, and gives the data what their labels leave.
func (l *layout) frame() {
	l.top = l.height - edge - 3 - float64(len(l.title))*titleSize*leading
	if len(l.title) > 0 {
		l.top -= 2
	}
	base := l.floor + float64(len(l.xLabel))*labelSize*leading + tickGap + 2
	l.bottom = min(base+tickSize, l.top-20)
	l.chooseY()
	if l.x.categories == nil {
		l.chooseX()
		return
	}
	l.xTicks = l.x.ticks(int((l.right - l.left) / (1.6 * tickSize)))
	l.slanted = l.crowded()
	if l.slanted {
		sin, cos := math.Sincos(slant * math.Pi / 180)
		l.bottom = min(base+widest(l.xTicks)*sin+tickSize/2, l.top-20)
		l.chooseY()
		for _, t := range l.xTicks {
			l.left += max(0, edge+t.width()*cos-l.across(t.place))
		}
	}
}

func (l *layout) chooseY() {
	l.yTicks = l.y.ticks(min(int((l.top-l.bottom)/26), 10))
	if len(l.yTicks) < 3 { // too few to read a value from, so they stand closer
		l.yTicks = l.y.ticks(min(int((l.top-l.bottom)/16), 10))
	}
	l.left = edge + float64(len(l.yLabel))*labelSize*leading + 3 + widest(l.yTicks) + tickGap
	l.right = l.width - edge - 2
	l.left = min(l.left, l.right-20)
}

func (l *layout) chooseX() {
	for n := min(int((l.right-l.left)/40), 10); ; n-- {
		l.xTicks = l.x.ticks(n)
		if n <= 2 || !l.crowded() {
			break
		}
	}
	for _, t := range l.xTicks {
		l.right -= max(0, l.across(t.place)+t.width()/2-(l.width-edge/2))
	}
}

// crowded reports whether labels along x would touch.
func (l *layout) crowded() bool {
	end := math.Inf(-1)
	for _, t := range l.xTicks {
		if t.minor {
			continue
		}
		if l.across(t.place)-t.width()/2 < end+6 {
			return true
		}
		end = l.across(t.place) + t.width()/2
	}
	return false
}

func (l *layout) across(place float64) float64 { return l.left + place*(l.right-l.left) }
func (l *layout) up(place float64) float64     { return l.bottom + place*(l.top-l.bottom) }

// onPage maps points of the unit square into the frame.
func (l *layout) onPage(points []point) []point {
	points = slices.Clone(points)
	for i, p := range points {
		points[i] = pt(l.across(float64(p.X)), l.up(float64(p.Y)))
	}
	return points
}

// typeset returns the label as print would have it, and its superscript.
func (t tick) typeset() (base, power string) {
	base = t.text
	if len(base) > 1 && base[0] == '-' && base[1] >= '0' && base[1] <= '9' {
		base = "−" + base[1:]
	}
	switch {
	case t.power == "":
	case base == "1" && t.decade:
		base = "10"
	default:
		base += "×10"
	}
	return base, strings.Replace(t.power, "-", "−", 1)
}

func (t tick) width() float64 {
	base, power := t.typeset()
	return textWidth(base, tickSize) + textWidth(power, powerSize)
}

func widest(ticks []tick) float64 {
	width := 0.0
	for _, t := range ticks {
		width = max(width, t.width())
	}
	return width
}
