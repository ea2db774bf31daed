package convolution

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/numeric"
)

// A lattice lays out a law over the populations from none to all jobs. It is worked on in
// rows, along which only the largest class varies.
type lattice struct {
	jobs []int
	// strides[k] is the distance between populations that differ by a job of class k.
	strides []int
	// largest is the class of the rows, which have the given width.
	largest, width, cells int
	// hasJob has a bit for each class that has a job in a row.
	hasJob []uint32
}

func newLattice(jobs []int) lattice {
	l := lattice{jobs: jobs, strides: make([]int, len(jobs)), width: 1, cells: 1}
	if len(jobs) == 0 {
		return l
	}
	l.largest = slices.Index(jobs, slices.Max(jobs))
	l.width = jobs[l.largest] + 1
	l.strides[l.largest] = 1
	l.cells = l.width
	for k, n := range jobs {
		if k != l.largest {
			l.strides[k] = l.cells
			l.cells *= n + 1
		}
	}
	l.hasJob = make([]uint32, l.cells/l.width)
	for row := range l.hasJob {
		for k, stride := range l.strides {
			if k != l.largest && row*l.width/stride%(jobs[k]+1) > 0 {
				l.hasJob[row] |= 1 << k
			}
		}
	}
	return l
}

// full returns g at the whole population, and short with one job of class k less.
func (l *lattice) full(g []float64) float64         { return g[l.cells-1] }
func (l *lattice) short(g []float64, k int) float64 { return g[l.cells-1-l.strides[k]] }

// poisson returns the law of independent Poisson numbers of jobs.
func (l *lattice) poisson(means []float64) []float64 {
	g := make([]float64, l.cells)
	for i := range g {
		g[i] = 1
	}
	for k, mean := range means {
		chances := make([]float64, l.jobs[k]+1)
		chances[0] = math.Exp(-mean)
		for n := 1; n < len(chances) && mean > 0; n++ {
			chances[n] = math.Exp(numeric.LogPoisson(float64(n), mean))
		}
		for i := range g {
			g[i] *= chances[i/l.strides[k]%len(chances)]
		}
	}
	return g
}

// addJob turns g into the law with one more job at station q.
func (l *lattice) addJob(g []float64, q station) {
	share := q.shares[l.largest]
	for start := l.cells - l.width; start >= 0; start -= l.width {
		row := g[start : start+l.width]
		for n := len(row) - 1; n > 0; n-- {
			row[n] = q.openShare*row[n] + share*row[n-1]
		}
		row[0] *= q.openShare
		l.addRowsBelow(g, start, q, 1)
	}
}

// addGeometric turns g into the law with a geometric number of jobs more at station q,
// whose ratio is the utilization.
func (l *lattice) addGeometric(g []float64, q station) {
	// Open jobs leave the population as it is, so their part of the series is summed first.
	scale := 1 / (1 - q.utilization*q.openShare)
	ratio := q.utilization * scale
	along := ratio * q.shares[l.largest]
	for start := 0; start < l.cells; start += l.width {
		row := g[start : start+l.width]
		floats.Scale((1-q.utilization)*scale, row)
		l.addRowsBelow(g, start, q, ratio)
		carried := 0.0
		for n, own := range row {
			carried = own + along*carried
			row[n] = carried
		}
	}
}

// addRowsBelow adds to a row those with one job less of another class, by the shares at q.
func (l *lattice) addRowsBelow(g []float64, start int, q station, weight float64) {
	row := g[start : start+l.width]
	classes := l.hasJob[start/l.width]
	for k, stride := range l.strides {
		if classes>>k&1 == 1 && q.shares[k] > 0 {
			floats.AddScaled(row, weight*q.shares[k], g[start-stride:][:l.width])
		}
	}
}
