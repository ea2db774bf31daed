package trace

import "github.com/tscript/tscript/stdlib/trace/internal/repair"

// minCoarseRun is how many equal long gaps in a row show a longer step, and not lost rows.
const minCoarseRun = 5

// coarseRows are the parts of a file with a longer step than the rest, as when a poller
// was set to poll more often, or a database keeps only averages of its older data.
type coarseRows struct {
	// after marks the rows that follow such a step, and is nil if there are none.
	after []bool
	// first is the first of them, and holes the number of slots that they all pass over.
	first, holes int
}

func (r *reading) coarseRows(g repair.Grid) (c coarseRows) {
	if g.Holes < minCoarseRun || !r.dated || r.Missing != "" || r.lengths != nil || g.Step < 1e9 {
		return c
	}
	for from, to := 1, 1; from < len(r.times); from = to {
		steps := g.Before(r.times, from)
		for to < len(r.times) && g.Before(r.times, to) == steps {
			to++
		}
		if steps < 2 || to-from < minCoarseRun {
			continue
		}
		if c.after == nil {
			c.after, c.first = make([]bool, len(r.times)), from
		}
		for i := from; i < to; i++ {
			c.after[i] = true
		}
		c.holes += (to - from) * (steps - 1)
	}
	return c
}

// spreadCoarse gives each slot of a long step its share of the row that covers it.
func (r *reading) spreadCoarse(values []float64, g repair.Grid, c coarseRows) {
	if c.after == nil {
		return
	}
	r.warn(`from line %d the step is %s, and elsewhere %s; the work of the longer rows was spread evenly, so their bursts are unseen; `+
		`missing takes the times between for lost rows`,
		r.line(c.first-1), seconds(g.Step*float64(g.Before(r.times, c.first))), seconds(g.Step))
	share := func(row float64, steps int) float64 {
		if r.Values == "rate" {
			return row
		}
		return row / float64(steps)
	}
	slot := 0
	for i := 1; i < len(r.times); i++ {
		steps := g.Before(r.times, i)
		covered, owner := values[slot:slot+steps], slot
		if r.facts.StampsEnd {
			covered, owner = values[slot+1:slot+steps+1], slot+steps
		}
		slot += steps
		if !c.after[i] {
			continue
		}
		each := share(values[owner], steps)
		for k := range covered {
			covered[k] = each
		}
	}
	// The row at the open end has one slot, but is as long as its neighbour.
	gap, end := len(r.times)-1, len(values)-1
	if r.facts.StampsEnd {
		gap, end = 1, 0
	}
	if c.after[gap] {
		values[end] = share(values[end], g.Before(r.times, gap))
	}
}
