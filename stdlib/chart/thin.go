package chart

import (
	"math"
	"slices"
)

// columns is the resolution across the figure to which long data is thinned:
// about that of the default PNG.
const columns = 1500

// column returns the column of a place; all that lies off one side shares one.
func column(x float64) int { return int(math.Floor(max(-1, min(x*columns, columns+1)))) }

// polyline thins a line as its points arrive. Of successive points in one
// column it keeps the first, the lowest, the highest and the last, which cover
// the same pixels as all of them (Jugel, Jerzak, Hackenbroich and Markl, 2014, "M4").
type polyline struct {
	runs   [][]point
	run    []point
	column int
	count  int      // points in the open column
	kept   [4]point // its first, lowest, highest and last
	lowest bool     // the lowest came after the highest
	lifted bool     // a gap follows the last point
}

// add extends the line to p; if stepped, level first and then upright.
func (l *polyline) add(p point, stepped bool) {
	if stepped && l.count > 0 && !l.lifted {
		l.add(point{X: p.X, Y: l.kept[3].Y}, false)
	}
	c := column(float64(p.X))
	if c != l.column { // a gap within a column is too narrow to see
		l.flush()
		if l.lifted {
			l.endRun()
		}
	}
	l.lifted = false
	switch {
	case l.count == 0:
		l.column, l.kept = c, [4]point{p, p, p, p}
	case p.Y < l.kept[1].Y:
		l.kept[1], l.lowest = p, true
	case p.Y > l.kept[2].Y:
		l.kept[2], l.lowest = p, false
	}
	l.kept[3] = p
	l.count++
}

// lift leaves a gap before the next point.
func (l *polyline) lift() { l.lifted = true }

func (l *polyline) flush() {
	if l.count == 0 {
		return
	}
	if l.lowest {
		l.kept[1], l.kept[2] = l.kept[2], l.kept[1]
	}
	l.run = append(l.run, slices.Compact(l.kept[:])...)
	l.count = 0
}

func (l *polyline) endRun() {
	if len(l.run) > 0 {
		l.runs = append(l.runs, l.run)
		l.run = nil
	}
}

func (l *polyline) finish() [][]point {
	l.flush()
	l.endRun()
	return l.runs
}

// scatter keeps the points in view; if dense, one in each cell of a grid that
// is finer than a marker, so that no outlier is lost.
type scatter struct {
	dense bool
	list  []point
	taken *raster
}

func (s *scatter) add(p point) {
	if p.X < -1e-9 || p.X > 1+1e-9 || p.Y < -1e-9 || p.Y > 1+1e-9 {
		return
	}
	if s.dense {
		if s.taken == nil {
			s.taken = newRaster(300, 200)
		}
		x, y := s.taken.cell(p)
		if s.taken.at(x, y) {
			return
		}
		s.taken.set(x, y)
	}
	s.list = append(s.list, p)
}

// uprights keeps vertical extents; if dense, their envelope in each column.
type uprights struct {
	dense bool
	list  []upright
	index map[int]int
}

type upright struct{ x, lo, hi float64 }

func (u *uprights) add(x, lo, hi float64) {
	if u.dense {
		if i, ok := u.index[column(x)]; ok {
			u.list[i].lo = min(u.list[i].lo, lo)
			u.list[i].hi = max(u.list[i].hi, hi)
			return
		}
		if u.index == nil {
			u.index = map[int]int{}
		}
		u.index[column(x)] = len(u.list)
	}
	u.list = append(u.list, upright{x, lo, hi})
}
