package stations

import (
	"math"

	"github.com/tscript/tscript/solvers/sim/internal/calendar"
)

// sharing divides the servers evenly among all jobs, none of which can use more than one.
//
// All jobs gain service at one speed, so a virtual clock that runs at that speed fixes
// each job's end on its arrival (Parekh and Gallager 1993).
type sharing struct {
	// servers leaves out those that finished jobs keep.
	servers int
	ends    calendar.Calendar[*job]
	// The virtual clock read virtual at the time updated.
	virtual, updated float64
}

func newSharing(servers, _ int) discipline { return &sharing{servers: servers} }

func (d *sharing) speed() float64 {
	if d.ends.Len() <= d.servers {
		return 1
	}
	return float64(d.servers) / float64(d.ends.Len())
}

func (d *sharing) advance(now float64) {
	if d.ends.Len() == 0 {
		d.virtual = 0
	} else {
		d.virtual += d.speed() * (now - d.updated)
	}
	d.updated = now
}

func (d *sharing) join(now float64, j *job) {
	d.advance(now)
	j.started = true
	j.end = d.ends.Add(d.virtual+j.left, j)
}

func (d *sharing) due() float64 {
	if d.servers == 0 {
		return math.Inf(1)
	}
	end, _ := d.ends.Next()
	return max(d.updated+(end-d.virtual)/d.speed(), 0)
}

func (d *sharing) finish(now float64) *job {
	d.advance(now)
	d.servers--
	_, ticket := d.ends.Next()
	return d.ends.Remove(ticket)
}

func (d *sharing) release(now float64) {
	d.advance(now)
	d.servers++
}

// withdraw has nothing to do, since every job starts at once.
func (d *sharing) withdraw(*job) {}

func (d *sharing) shift(by float64) {
	d.advance(by)
	d.ends.Shift(d.virtual)
	d.virtual, d.updated = 0, 0
}
