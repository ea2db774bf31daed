package chart

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/display"
)

// A Box is a station in a diagram.
type Box struct {
	Name string
	// Load, from 0 to 1, fills that share of the box, and Note is written under the name.
	Load float64
	Note string
	// Marked boxes are drawn in the colour of a warning.
	Marked bool
}

// An Arrow joins two boxes, by their indexes. Either end may be [Outside].
type Arrow struct {
	From, To int
	Label    string
}

// Outside is the end of an [Arrow] that enters or leaves the diagram.
const Outside = -1

// The most that a page can show legibly.
const maxBoxes, maxArrows = 60, 400

// diagram is boxes in columns, by the number of steps that lead to them (Sugiyama, Tagawa and Toda 1981).
type diagram struct {
	boxes  []Box
	arrows []Arrow
	// columns lists the boxes of each from the top, and column gives that of each box.
	columns [][]int
	column  []int
}

var errDiagram = errors.New("a diagram has no axes, and takes no layers")

// NewDiagram returns a figure of boxes and arrows in place of layers. It has a title and
// a size, which by default suits the boxes.
func NewDiagram(o Options, boxes []Box, arrows []Arrow) (*Figure, error) {
	if len(boxes) == 0 || len(boxes) > maxBoxes || len(arrows) > maxArrows {
		return nil, fmt.Errorf("a diagram shows from 1 to %d boxes and up to %d arrows, not %d and %d",
			maxBoxes, maxArrows, len(boxes), len(arrows))
	}
	for _, a := range arrows {
		if min(a.From, a.To) < Outside || max(a.From, a.To) >= len(boxes) || max(a.From, a.To) == Outside {
			return nil, fmt.Errorf("an arrow from box %d to box %d does not fit a diagram of %d", a.From, a.To, len(boxes))
		}
	}
	d := &diagram{boxes: slices.Clone(boxes), arrows: slices.Clone(arrows)}
	for i, b := range d.boxes {
		if !(b.Load >= 0 && b.Load <= 1) {
			return nil, fmt.Errorf("the load of %q is %g; it must lie in [0, 1]", b.Name, b.Load)
		}
		d.boxes[i].Name, d.boxes[i].Note = display.Line(b.Name), display.Line(b.Note)
	}
	for k, a := range d.arrows {
		d.arrows[k].Label = display.Line(a.Label)
	}
	d.arrange()
	if o.Width == 0 {
		o.Width = min(20+42*float64(len(d.columns)), 500)
	}
	if o.Height == 0 {
		o.Height = min(36+32*float64(d.rows()), 500)
	}
	f, err := New(o)
	if err != nil {
		return nil, err
	}
	f.diagram = d
	return f, nil
}

// arrange puts each box in the column after the last of those that lead to it. Arrows that
// close a loop are left out of that: they are those that go backwards in a depth-first order.
func (d *diagram) arrange() {
	var order []int
	seen := make([]bool, len(d.boxes))
	var visit func(from int)
	visit = func(from int) {
		for _, a := range d.arrows {
			if a.From == from && a.To != Outside && !seen[a.To] {
				seen[a.To] = true
				visit(a.To)
				order = append(order, a.To)
			}
		}
	}
	visit(Outside)
	slices.Reverse(order)
	for i := range d.boxes {
		if !seen[i] {
			order = append(order, i)
		}
	}

	d.column = make([]int, len(d.boxes))
	for k, i := range order {
		for _, a := range d.arrows {
			if a.To == i && slices.Contains(order[:k], a.From) {
				d.column[i] = max(d.column[i], d.column[a.From]+1)
			}
		}
		if d.column[i] == len(d.columns) {
			d.columns = append(d.columns, nil)
		}
		d.columns[d.column[i]] = append(d.columns[d.column[i]], i)
		slices.Sort(d.columns[d.column[i]])
	}
}

func (d *diagram) rows() (most int) {
	for _, column := range d.columns {
		most = max(most, len(column))
	}
	return most
}

// terminal lists the boxes in order, each with a bar of its load and the boxes that follow it.
func (d *diagram) terminal(title string, screen Screen) string {
	full, empty, arrow := "█", "░", "→"
	if screen.ASCII {
		full, empty, arrow = "#", ".", "->"
	}
	const barWidth, mostName = 12, 20
	var nameWidth, noteWidth int
	for _, b := range d.boxes {
		nameWidth = max(nameWidth, display.Width(display.Clip(b.Name, mostName)))
		noteWidth = max(noteWidth, display.Width(b.Note))
	}
	padded := func(text string, width int) string { return text + strings.Repeat(" ", width-display.Width(text)) }
	var lines []string
	if title != "" {
		lines = append(lines, display.Line(title))
	}
	for _, i := range slices.Concat(d.columns...) {
		b := d.boxes[i]
		filled := int(math.Round(b.Load * barWidth))
		bar := strings.Repeat(full, filled) + strings.Repeat(empty, barWidth-filled)
		name := padded(display.Clip(b.Name, mostName), nameWidth)
		lines = append(lines, strings.Join([]string{name, bar, padded(b.Note, noteWidth), arrow, d.successors(i)}, "  "))
	}
	for k, line := range lines {
		lines[k] = display.Clip(line, max(screen.Columns, 76))
	}
	return strings.Join(lines, "\n")
}

func (d *diagram) successors(from int) string {
	var names []string
	for _, a := range d.arrows {
		if a.From != from {
			continue
		}
		name := "out"
		if a.To != Outside {
			name = d.boxes[a.To].Name
		}
		names = append(names, strings.TrimSpace(name+" "+a.Label))
	}
	return strings.Join(names, ", ")
}
