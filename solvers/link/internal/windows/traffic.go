package windows

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/paths"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

const (
	// longestOctaves takes the windows to a billion events of the slowest unit, and as far below the measured ones.
	longestOctaves = 30
	// All units together draw allSteps events or slots, within these bounds for each.
	allSteps, fewestSteps, mostSteps = 1 << 20, 1 << 15, 1 << 19
)

// Traffic holds the laws of a source's windows, and of a fading channel's.
type Traffic struct {
	slot, mean     float64
	rungs, channel []rung
}

// A rung is the windows of one length.
type rung struct {
	window
	table table
	t     float64
	// variance is that of the parts that have one, and unbounded tells that some do not.
	variance  float64
	unbounded bool
}

// Measure finds the windows of s. A channel, if not nil, is a fluid of mean 0 whose
// rate is the share of the link's mean speed that it lacks.
func Measure(ctx context.Context, s, channel traffic.Source, r *rng.Stream) (*Traffic, error) {
	parts, err := traffic.Units(s)
	if err != nil {
		return nil, err
	}
	sources := len(parts)
	if channel != nil {
		parts = append(parts, traffic.Part{Source: channel, Count: 1})
	}
	w := &Traffic{slot: paths.Slot(ctx, s), mean: s.Mean()}
	l := ladder{base: 1}
	if w.slot > 0 {
		l.base = w.slot
	}
	units := make([]*unit, len(parts))
	first, last := math.MaxInt, math.MinInt
	for i, part := range parts {
		if units[i], err = newUnit(ctx, part, l); err != nil {
			return nil, err
		}
		if w.slot == 0 {
			first = min(first, units[i].shortest(ctx))
		}
		last = max(last, units[i].pace+2*longestOctaves)
	}
	if w.slot > 0 {
		first, last = 0, max(last, 2*longestOctaves)
	}
	for i, u := range units {
		if err := u.measure(ctx, first, min(max(allSteps/len(units), fewestSteps), mostSteps), r.Split(uint64(i))); err != nil {
			return nil, err
		}
	}
	var lengths []int
	if w.slot == 0 && slices.ContainsFunc(units, func(u *unit) bool { return u.packets }) {
		// On a very fast link, one packet overflows for a moment.
		for j := first - 2*longestOctaves; j < first; j += 2 {
			lengths = append(lengths, j)
		}
	}
	for j := first; j <= last; j++ {
		if j != 1 || w.slot == 0 {
			lengths = append(lengths, j)
		}
	}
	if w.rungs, err = sum(ctx, units[:sources], lengths); err != nil || channel == nil {
		return w, err
	}
	w.channel, err = sum(ctx, units[sources:], lengths)
	for _, r := range w.channel {
		// However fast the link, it sends nothing in a fade that lasts all of the window.
		top := &r.law[len(r.law)-1]
		if top.value > 0.95*r.t {
			top.value = r.t
		}
	}
	return w, err
}

// sum returns the given rungs of the sum of all copies of the units.
func sum(ctx context.Context, units []*unit, lengths []int) ([]rung, error) {
	rungs, laws := make([]rung, len(lengths)), make([][]law, len(lengths))
	for i, j := range lengths {
		r := &rungs[i]
		r.t, r.supported = units[0].time(j), never
		for _, u := range units {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			w := u.window(ctx, j)
			laws[i] = append(laws[i], w.law)
			r.supported = min(r.supported, w.supported*math.Sqrt(float64(u.count)))
			v := u.variance(ctx, j)
			if math.IsInf(v, 1) {
				r.unbounded = true
			} else {
				r.variance += float64(u.count) * v
			}
		}
	}
	return rungs, job.Each(ctx, len(rungs), func(_, i int) error {
		rungs[i].law = laws[i][0].copies(units[0].count)
		for k, u := range units[1:] {
			rungs[i].law = rungs[i].law.plus(laws[i][k+1].copies(u.count))
		}
		rungs[i].table = newTable(rungs[i].law)
		return nil
	})
}

// Fades tells whether the windows depend on the link's rate.
func (w *Traffic) Fades() bool { return w.channel != nil }
