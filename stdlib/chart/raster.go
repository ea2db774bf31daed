package chart

import "math"

// raster is a bitmap of the unit square, with row 0 at the bottom.
type raster struct {
	w, h int
	bits []bool
}

func newRaster(w, h int) *raster { return &raster{w, h, make([]bool, w*h)} }

func (r *raster) cell(p point) (x, y int) {
	return slot(float64(p.X), r.w), slot(float64(p.Y), r.h)
}

func (r *raster) at(x, y int) bool { return r.bits[y*r.w+x] }
func (r *raster) set(x, y int)     { r.bits[y*r.w+x] = true }

// walk visits the cells along a line.
func (r *raster) walk(line []point, visit func(x, y int)) {
	for i := 1; i < len(line); i++ {
		x0, y0 := r.cell(line[i-1])
		x1, y1 := r.cell(line[i])
		dx, dy := float64(x1-x0), float64(y1-y0)
		steps := max(math.Abs(dx), math.Abs(dy), 1)
		for k := 0.0; k <= steps; k++ {
			visit(x0+int(math.Round(dx*k/steps)), y0+int(math.Round(dy*k/steps)))
		}
	}
}

// fill visits the cells of a band or a bar, whose every column is one piece.
func (r *raster) fill(outline []point, visit func(x, y int)) {
	extents := map[int][2]int{}
	r.walk(append(outline[:len(outline):len(outline)], outline[0]), func(x, y int) {
		e, ok := extents[x]
		if !ok {
			e = [2]int{y, y}
		}
		extents[x] = [2]int{min(e[0], y), max(e[1], y)}
	})
	for x, e := range extents {
		for y := e[0]; y <= e[1]; y++ {
			visit(x, y)
		}
	}
}

// draw sets the cells that a layer covers.
func (r *raster) draw(s shapes) {
	for _, area := range s.areas {
		r.fill(area, r.set)
	}
	for _, lines := range [][][]point{s.lines, s.whiskers} {
		for _, line := range lines {
			r.walk(line, r.set)
		}
	}
	for _, p := range s.dots {
		r.set(r.cell(p))
	}
}

// clear reports whether nothing is set between two corners.
func (r *raster) clear(from, to point) bool {
	x0, y0 := r.cell(from)
	x1, y1 := r.cell(to)
	for y := y0; y <= y1; y++ {
		for x := x0; x <= x1; x++ {
			if r.at(x, y) {
				return false
			}
		}
	}
	return true
}
