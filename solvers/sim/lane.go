package sim

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/sim/internal/engine"
)

// A lane is one queue on a link's path. Several lanes share a path: one for each
// finite buffer, slot length or number of long bursts.
type lane struct {
	// The path's work w becomes scale·w + inflow, of which drain is served. These
	// are per slot, or in continuous time rates.
	scale, inflow, drain float64
	// stride is the number of the path's slots in one of the lane's.
	stride int
	// limit is the most that can wait, or +Inf.
	limit float64
	// levels are the rising thresholds, and rows[i] is the result row of levels[i].
	// A finite lane has one row and no level.
	levels []float64
	rows   []int
	// byArrival makes dropping count the arrivals that lose work, and not the time in which a fluid does.
	byArrival bool
	// weight is the lane's share in its rows.
	weight float64

	// age is the time since the queue was last empty or full.
	backlog, age, oldAge, longest float64
	// The sums are over time, and old ones over ages above oldAge.
	above, oldAbove []float64
	area, oldArea   float64
	lost, dropping  float64
}

// begin returns an empty copy of l, for one replication.
func (l lane) begin(s engine.Span) *lane {
	l.oldAge = s.OldAge()
	l.above, l.oldAbove = make([]float64, len(l.levels), len(l.levels)+8), make([]float64, len(l.levels))
	return &l
}

// forget drops what the warm-up measured.
func (l *lane) forget() {
	clear(l.above)
	clear(l.oldAbove)
	l.area, l.oldArea = 0, 0
	l.lost, l.dropping = 0, 0
}

// slots runs Lindley's (1952) recursion, and looks at the backlog after each slot.
func (l *lane) slots(work []float64) {
	width := float64(l.stride)
	q, age := l.backlog, l.age
	scale, offset := l.scale, width*(l.inflow-l.drain)
	area := 0.0
	for _, w := range work {
		q += scale*w + offset
		if q <= 0 {
			if age > l.longest {
				l.longest = age
			}
			q, age = 0, 0
			continue
		}
		age += width
		if q > l.limit {
			l.lost = l.lost + q - l.limit
			l.dropping += width
			q, age = l.limit, 0
		}
		area += q
		old := age > l.oldAge
		if old {
			l.oldArea += q * width
		}
		for i, level := range l.levels {
			if q <= level {
				break
			}
			l.above[i] += width
			if old {
				l.oldAbove[i] += width
			}
		}
	}
	l.backlog = q
	l.age = age
	l.area += area * width
}

// flow follows the backlog exactly through stretches of constant rate. If jumps is
// not nil, each stretch ends with an arrival of that much work.
func (l *lane) flow(durations, rates, jumps []float64) {
	q, offset := l.backlog, l.inflow-l.drain
	for i, d := range durations {
		net := rates[i] + offset
		if q > 0 || net > 0 {
			q = l.stretch(q, net, d)
		}
		if jumps == nil {
			continue
		}
		q = max(q+jumps[i], 0)
		if q > l.limit {
			l.lost = l.lost + q - l.limit
			l.dropping++
			q, l.age = l.limit, 0
		}
	}
	l.backlog = q
}

// flowMany is flow for many lanes, most of which stay empty through most stretches.
func flowMany(lanes []*lane, durations, rates []float64) {
	const run = 32
	for lo := 0; lo < len(rates); lo += run {
		hi := min(lo+run, len(rates))
		peak := slices.Max(rates[lo:hi])
		for _, l := range lanes {
			if l.backlog > 0 || peak+(l.inflow-l.drain) > 0 {
				l.flow(durations[lo:hi], rates[lo:hi], nil)
			}
		}
	}
}

// stretch moves the backlog from q at a net rate for a time d, and returns its end.
func (l *lane) stretch(q, net, d float64) float64 {
	end, moving := q+net*d, d
	empties, fills := end <= 0 && net < 0, end > l.limit
	if empties {
		end, moving = 0, -q/net
	} else if fills {
		end, moving = l.limit, (l.limit-q)/net
		l.lost += net * (d - moving)
		if !l.byArrival {
			l.dropping = l.dropping + d - moving
		}
		l.area += end * (d - moving)
	}
	l.area += (q + end) / 2 * moving
	l.age += moving
	old := 0.0
	if l.age > l.oldAge {
		old = min(l.age-l.oldAge, moving)
		l.oldArea += (end - net*old/2) * old
	}
	for i, level := range l.levels {
		if q <= level && end <= level {
			break
		}
		above := moving
		if q < level || end < level {
			above = (max(q, end) - level) / math.Abs(net)
		}
		l.above[i] += above
		if old > 0 {
			l.oldAbove[i] += min(above, old)
		}
	}
	if empties || fills {
		l.longest, l.age = max(l.longest, l.age), 0
	}
	return end
}

// The measures of each row of a link's result.
const (
	overflow = iota
	meanBacklog
	loss
	perRow
)

// measured is what a link's path held after the warm-up.
type measured struct {
	time, work float64
	// chances counts the occasions on which work could be dropped: time, or arrivals.
	chances float64
}

// report adds the lane's sums to its rows.
func (l *lane) report(r *engine.Replica, m measured) {
	r.Episode = max(r.Episode, l.longest, l.age)
	for i, row := range l.rows {
		add := func(j int, sum, weight, old float64) {
			r.Tallies[row*perRow+j].Add(engine.Tally{Sum: l.weight * sum, Weight: l.weight * weight, Old: l.weight * old})
		}
		add(meanBacklog, l.area, m.time, l.oldArea)
		if l.levels != nil {
			add(overflow, l.above[i], m.time, l.oldAbove[i])
			continue
		}
		if l.stride == 1 { // the share of slots that drop has no limit to extrapolate to
			add(overflow, l.dropping, m.chances, 0)
		}
		add(loss, l.lost, l.scale*m.work+l.inflow*m.time, 0)
	}
}
