package trace

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
)

// lasts returns the nanoseconds that row i lasts, which are none if its file does not say.
func (r *reading) lasts(i int) int64 {
	if math.IsNaN(r.lengths[i]) {
		return 0
	}
	return int64(math.Round(r.lengths[i] * 1e9))
}

// areFlows reports whether the rows must be spread over their lengths. They need not
// be if they are the slots of a grid already, or if the lengths are not their own.
func (r *reading) areFlows(g repair.Grid) bool {
	if r.lengths == nil || r.Values == "counter" || r.values == nil && !r.DurationColumn.set {
		return false
	}
	isGrid := g.Even() && g.Repeats == 0
	var fitting, shorter int
	for i := range r.lengths {
		switch excess := float64(r.lasts(i))/g.Step - 1; {
		case excess < -0.11:
			shorter++
		case excess <= 0.11:
			fitting++
		}
	}
	takesRows := isGrid && (r.Dt == 0 || g.Multiple(r.slot()) > 0)
	switch n := len(r.lengths); {
	case takesRows && fitting == n && (g.Holes == 0 || !r.facts.Events):
		return false
	case takesRows && shorter+fitting == n && shorter >= fitting && g.Holes == 0 && r.Values != "rate":
		return false // each lies within its own slot
	case isGrid && 2*fitting > n: // intervals of which some are cut short
		r.Dt = cmp.Or(r.Dt, g.Step/1e9)
	case g.Even() && 2*g.Holes < g.Slots && r.spanGuessed && r.unit == "" && (isGrid || g.Step >= 300e9):
		return false // a report by intervals, with the mean duration of its calls
	case isGrid && g.Holes+g.Odd == 0 && !r.AutoDt:
		r.Dt = cmp.Or(r.Dt, g.Step/1e9)
	}
	return true
}

// spreadRows shares each row's work evenly among the slots that it lasts through.
func (r *reading) spreadRows() (series.Series, error) {
	if err := r.dropMissing(); err != nil {
		return series.Series{}, err
	}
	if len(r.times) == 1 {
		r.Dt = cmp.Or(r.Dt, float64(r.lasts(0))/1e9)
	}
	r.chooseCoarseDt()
	if r.Dt == 0 {
		return series.Series{}, errors.New("the rows are flows, which come at uneven times; give the length of a slot in seconds, as in dt: 1")
	}
	end := r.times[0]
	var instant []int
	for i, start := range r.times {
		end = max(end, start+r.lasts(i))
		if math.IsNaN(r.lengths[i]) && r.values != nil && r.values[i] > 0 {
			instant = append(instant, i)
		}
	}
	if instant != nil {
		r.warn("line %d has no duration%s; its work was put at its time stamp", r.line(instant[0]), andMore(len(instant)))
	}
	r.note("the work of each row was spread evenly over its time, which column %v gives", r.spanColumn)
	b, err := r.newBins(r.times[0])
	if err == nil {
		err = b.add(end, 0)
	}
	if err != nil {
		return series.Series{}, err
	}
	for i, start := range r.times {
		work := 1.0
		if r.values != nil {
			work = r.values[i]
		}
		if r.Values == "rate" {
			work *= float64(r.lasts(i)) / 1e9
		}
		if err := b.share(start, start+r.lasts(i), work); err != nil {
			return series.Series{}, err
		}
	}
	return b.series()
}

// chooseCoarseDt is chooseDt for a table, whose slots must be no finer than its clock.
func (r *reading) chooseCoarseDt() {
	if r.Dt != 0 || !r.AutoDt {
		return
	}
	r.chooseDt()
	tick := repair.Tick(r.times)
	if len(r.times) < 20 { // too few to show that the clock has no seconds
		tick = min(tick, 1e9)
	}
	r.Dt = float64(tick) * math.Ceil(r.slot()/float64(tick)) / 1e9
}

// warnOfFlows tells the reader of events that rows which last have been put at their starts.
func (r *reading) warnOfFlows() {
	if r.unit == "bytes" && slices.ContainsFunc(r.lengths, func(length float64) bool { return length > 0 }) {
		r.warn("the rows last as long as column %v says, but as events their bytes come all at once; a series spreads them", r.spanColumn)
	}
}
