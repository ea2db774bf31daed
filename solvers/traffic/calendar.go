package traffic

import (
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
)

// calendar is a binary heap of coming events, the earliest first. container/heap
// would cost an allocation and several interface calls for each.
type calendar []entry

type entry struct {
	time float64
	tag  int
}

func (c *calendar) push(e entry) {
	*c = append(*c, e)
	h, i := *c, len(*c)-1
	for ; i > 0 && e.time < h[(i-1)/2].time; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i] = e
}

func (c *calendar) pop() {
	last := (*c)[len(*c)-1]
	if *c = (*c)[:len(*c)-1]; len(*c) > 0 {
		c.replace(last)
	}
}

// replace swaps the earliest event for e.
func (c calendar) replace(e entry) {
	i := 0
	for child := 1; child < len(c); child = 2*i + 1 {
		if child+1 < len(c) && c[child+1].time < c[child].time {
			child++
		}
		if e.time <= c[child].time {
			break
		}
		c[i], i = c[child], child
	}
	c[i] = e
}

// rebase counts a step and returns the present time. Every so often it moves
// the origin there, so that a long run does not round short periods away.
func (c calendar) rebase(now float64, steps *int) float64 {
	if *steps++; *steps < 8*len(c) {
		return now
	}
	*steps = 0
	for i := range c {
		c[i].time -= now
	}
	return 0
}

// draws hands out values of a law one at a time, but draws them in blocks.
type draws struct {
	law    dist.Dist
	r      *rng.Stream
	values []float64 // those not yet handed out are values[:left]
	left   int
}

func newDraws(law dist.Dist, r *rng.Stream) draws { return draws{law: law, r: r} }

func (d *draws) next() float64 {
	if d.left == 0 {
		d.refill()
	}
	d.left--
	return d.values[d.left]
}

// refill starts small, for short paths and for chains with many laws.
func (d *draws) refill() {
	if len(d.values) < block {
		d.values = make([]float64, max(16, 4*len(d.values)))
	}
	d.law.Fill(d.r, d.values)
	d.left = len(d.values)
}
