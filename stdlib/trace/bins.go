package trace

import (
	"fmt"
	"math"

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
}

func (r *reading) newBins(first int64) (*bins, error) {
	start, err := r.start(first)
	return &bins{reading: r, start: start, latest: first, width: r.slot()}, err
}

func (b *bins) add(at int64, work float64) error {
	if b.latest = max(b.latest, at); at < b.start {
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
	if more := int(n) - len(b.sums); more > 0 {
		if b.sums, err = room(b.reading, b.sums, more); err == nil {
			b.sums = b.sums[:int(n)]
		}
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
	return series.Series{Values: b.sums[:len(b.sums)-1], Dt: b.Dt, Unit: b.unit}, nil
}

// sum adds the rows into slots.
func (r *reading) sum() (series.Series, error) {
	err := r.dropMissing()
	if err != nil {
		return series.Series{}, err
	}
	b, err := r.newBins(r.times[0])
	for i := 0; i < len(r.times) && err == nil; i++ {
		work := 1.0
		if r.values != nil {
			work = r.values[i]
		}
		if err = b.add(r.times[i], work); err == nil && i%(1<<20) == 0 {
			err = r.ctx.Err()
		}
	}
	if err != nil {
		return series.Series{}, err
	}
	return b.series()
}

// spread shares out amounts[i], which came evenly from edge(i) to edge(i+1),
// among the slots that lie wholly before the last edge.
func (r *reading) spread(amounts []float64, edge func(i int) int64) (series.Series, error) {
	b, err := r.newBins(edge(0))
	if err == nil {
		err = b.add(edge(len(amounts)), 0)
	}
	if err != nil {
		return series.Series{}, err
	}
	for i, amount := range amounts {
		if i%(1<<18) == 0 && r.ctx.Err() != nil {
			return series.Series{}, r.ctx.Err()
		}
		from, to := float64(edge(i)-b.start)/b.width, float64(edge(i+1)-b.start)/b.width
		for k := max(0, math.Floor(from)); k < min(to, float64(len(b.sums))); k++ {
			b.sums[int(k)] += amount * ((min(to, k+1) - max(from, k)) / (to - from))
		}
	}
	return b.series()
}
