package chart

import (
	"context"
	"math"
	"slices"
)

// scene is a figure reduced to shapes in the unit square, for any medium.
type scene struct {
	x, y   scale
	layers []shapes
}

func (f *Figure) scene(ctx context.Context) (*scene, error) {
	f = f.aligned()
	xs, ys := emptySpan(), emptySpan()
	slot, barLayers := f.barSlot()
	for _, l := range f.layers {
		if err := l.extend(ctx, f.options, slot, &xs, &ys); err != nil {
			return nil, err
		}
	}
	if f.categories != nil {
		xs.include(-0.4)
		xs.include(float64(len(f.categories)) - 0.6)
	}
	grounded := barLayers > 0 && !f.options.Y.Log
	if grounded {
		ys.include(0)
	} else if barLayers > 0 {
		ys.include(ys.lo - 0.3) // or the least bar would have no height
	}
	s := &scene{x: fit(f.options.X, xs, false), y: fit(f.options.Y, ys, grounded)}
	s.x.categories = f.categories
	if f.dated() {
		s.x.date(f.origin(), xs)
	}
	s.labelSeries(f.layers)

	// Bars of several layers share most of a slot; a histogram nearly fills it.
	group := slot / 2 / s.x.half() * 0.92
	if barLayers > 1 || f.categories != nil {
		group *= 0.85
	}
	bar := span{-group / 2, -group/2 + group/float64(max(barLayers, 1))}
	for i, look := range looks(f.layers) {
		l := f.layers[i]
		drawn, err := s.shape(ctx, l, bar)
		if err != nil {
			return nil, err
		}
		if l.Style == Bars {
			bar = span{bar.hi, 2*bar.hi - bar.lo}
		}
		drawn.look = look
		s.layers = append(s.layers, drawn)
	}
	return s, nil
}

// extend widens the spans to hold the layer.
func (l Layer) extend(ctx context.Context, o Options, slot float64, xs, ys *span) error {
	across, up := emptySpan(), emptySpan()
	for i := range l.size() {
		if i%(1<<18) == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		x, y := l.at(i)
		if !o.X.shows(x) || !o.Y.shows(y) {
			continue
		}
		if l.Style != HLine {
			across.include(x)
			if o.X.Min != nil && x < *o.X.Min || o.X.Max != nil && x > *o.X.Max {
				continue // y fits the part that is in view
			}
		}
		if l.Style != VLine && l.Style != Band {
			up.include(y)
		}
		if l.Style < HLine && l.interval(i) {
			for _, v := range [...]float64{l.Lo[i], l.Hi[i]} {
				if o.Y.shows(v) {
					up.include(v)
				}
			}
		}
	}
	if l.Style != Bars {
		slot = 0
	}
	xs.include(o.X.position(across.lo) - slot/2)
	xs.include(o.X.position(across.hi) + slot/2)
	ys.include(o.Y.position(up.lo))
	ys.include(o.Y.position(up.hi))
	return nil
}

// barSlot returns the least distance between bars, and how many layers have
// them.
func (f *Figure) barSlot() (slot float64, layers int) {
	var positions []float64
	for _, l := range f.layers {
		if l.Style != Bars {
			continue
		}
		layers++
		for _, x := range l.X[:min(len(l.X), 4*columns)] { // more are hairlines anyway
			if f.options.X.shows(x) {
				positions = append(positions, f.options.X.position(x))
			}
		}
	}
	slices.Sort(positions)
	positions = slices.Compact(positions)
	slot = math.Inf(1)
	for i := 1; i < len(positions); i++ {
		slot = min(slot, positions[i]-positions[i-1])
	}
	if !finite(slot) {
		slot = 1
	}
	return slot, layers
}
