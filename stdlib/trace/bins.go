package trace

import (
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/units"
)

// maxSlots keeps one wild time stamp from taking all memory.
const maxSlots = 1 << 28

// bins sums work into the slots [start + k dt, start + (k+1) dt). Unlike
// [series.Events.Bin] it works in whole nanoseconds, and as the rows arrive.
type bins struct {
	*reading
	start, latest int64
	// width is dt in nanoseconds.
	width float64
	sums  []float64
	// The slot of the last row spans [from, to), if dt is whole nanoseconds.
	current  int
	from, to int64
	// changes holds, for the long rows that were shared out, the work in each slot less that in the one
	// before, and opened the same for the number of such rows. shared counts the calls of share.
	changes []float64
	opened  []int32
	shared  int
}

func (r *reading) newBins(first int64) (*bins, error) {
	start, err := r.start(first)
	return &bins{reading: r, start: start, latest: first, width: r.slot()}, err
}

func (b *bins) add(at int64, work float64) error {
	b.latest = max(b.latest, at)
	if at < b.start {
		return nil
	}
	if at < b.from || at >= b.to {
		// Half a nanosecond undoes the rounding of a time that lay on an edge.
		k := math.Floor((float64(at) - float64(b.start)) / b.width)
		switch whole := int64(b.width); {
		case k > 2*maxSlots || at-b.start < 0:
		case float64(whole) == b.width:
			k = float64((at - b.start) / whole)
			b.from = b.start + int64(k)*whole
			b.to = b.from + whole
		default:
			k = math.Floor((float64(at-b.start) + 0.5) / b.width)
		}
		if err := b.reach(k + 1); err != nil {
			return err
		}
		b.current = int(k)
	}
	b.sums[b.current] += work
	return nil
}

// reach makes sure of n slots.
func (b *bins) reach(n float64) (err error) {
	if n > maxSlots {
		return fmt.Errorf("from %s to %s there are %.3g slots of %s, which is too many; check dt and those times",
			b.when(b.start), b.when(b.latest), n, units.FormatTime(b.width/1e9))
	}
	if int(n) <= len(b.sums) {
		return nil
	}
	b.sums, err = room(b.reading, b.sums, int(n)-len(b.sums))
	if err == nil {
		b.sums = b.sums[:int(n)]
	}
	return err
}

// series drops the slot of the last row, within which the measurement ended.
func (b *bins) series() (series.Series, error) {
	if b.latest < b.start {
		return series.Series{}, fmt.Errorf("start is %s, after the last time, %s", b.Start, b.when(b.latest))
	}
	if len(b.sums) < 2 {
		return series.Series{}, fmt.Errorf("dt is %g, but the trace ends %s after its start, so no slot is complete; give a shorter dt",
			b.Dt, units.FormatTime(float64(b.latest-b.start)/1e9))
	}
	level, open := 0.0, int32(0)
	for k, change := range b.changes {
		level, open = level+change, open+b.opened[k]
		if open == 0 {
			level = 0 // so that rounding leaves nothing in idle slots
		}
		b.sums[k] += level
	}
	return series.Series{Values: b.sums[:len(b.sums)-1], Dt: b.Dt, Unit: b.unit, Origin: b.origin(b.start)}, nil
}

// share adds work that came evenly from one time to another. The slots must reach the later.
func (b *bins) share(start, end int64, work float64) error {
	b.shared++
	if b.shared%(1<<16) == 0 && b.ctx.Err() != nil {
		return b.ctx.Err()
	}
	from, to := float64(start-b.start)/b.width, float64(end-b.start)/b.width
	if to <= from {
		return b.add(start, work)
	}
	// Beyond this many slots, a row marks only where it starts and stops, so that its cost does not grow with its length.
	const long = 64
	for k := max(0, math.Floor(from)); k < min(to, float64(len(b.sums))); k++ {
		last := math.Floor(min(to, float64(len(b.sums)-1)))
		if k >= from && last-k > long {
			if err := b.raise(int(k), int(last), work/(to-from)); err != nil {
				return err
			}
			k = last
		}
		b.sums[int(k)] += work * ((min(to, k+1) - max(from, k)) / (to - from))
	}
	return nil
}

// raise adds work to each of the slots from first up to end.
func (b *bins) raise(first, end int, work float64) error {
	if b.changes == nil {
		b.refused = job.Reserve(b.ctx, 2.5*float64(len(b.sums)))
		if b.refused != nil {
			return b.refused
		}
		b.changes, b.opened = make([]float64, len(b.sums)), make([]int32, len(b.sums))
	}
	b.changes[first] += work
	b.changes[end] -= work
	b.opened[first]++
	b.opened[end]--
	return nil
}

// sum adds the rows into slots.
func (r *reading) sum() (series.Series, error) {
	err := r.dropMissing()
	if err != nil {
		return series.Series{}, err
	}
	r.note("the rows were summed into slots of %s", seconds(r.slot()))
	b, err := r.newBins(r.times[0])
	for i := 0; i < len(r.times) && err == nil; i++ {
		work := 1.0
		if r.values != nil {
			work = r.values[i]
		}
		err = b.add(r.times[i], work)
		if err == nil && i%(1<<20) == 0 {
			err = r.ctx.Err()
		}
	}
	if err != nil {
		return series.Series{}, err
	}
	return b.series()
}

// spread shares out amounts[i], which came evenly from edge(i) to edge(i+1),
// among the slots that lie wholly between first and the last edge.
func (r *reading) spread(amounts []float64, first int64, edge func(i int) int64) (series.Series, error) {
	b, err := r.newBins(first)
	if err == nil {
		err = b.add(edge(len(amounts)), 0)
	}
	for i := 0; i < len(amounts) && err == nil; i++ {
		err = b.share(edge(i), edge(i+1), amounts[i])
	}
	if err != nil {
		return series.Series{}, err
	}
	return b.series()
}
