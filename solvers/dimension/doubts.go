package dimension

import (
	"context"
	"strings"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

func warnBusy(ctx context.Context, whole, busy series.Series, found series.Stationarity) {
	job.Warn(ctx, "the trace is not stationary: it has %s; "+
		"the recommendation is for its busy period, %d of the %d slots, whose mean is %.3g times that of all",
		strings.Join(found.Findings(whole), " and "), len(busy.Values), len(whole.Values), busy.Rate()/whole.Rate())
}

// doubt notes and warns of what weakens a recommendation from s, of which support
// pieces overflow.
func (g goal) doubt(ctx context.Context, s series.Series, support int, r *Result) {
	n := len(s.Values)
	if g.overflow*float64(n) < enough {
		r.Rare = true
		job.Warn(ctx, "overflow is %g, rarer than %d slots can support: that takes about %.6g, "+
			"so the answer rests on a few peaks and on the model's tail", g.overflow, n, enough/g.overflow)
	} else if support == 1 {
		r.Rare = true
		job.Warn(ctx, "overflow is %g, rarer than the trace can support with this buffer: "+
			"all of it falls in one stretch, so the answer rests on that burst", g.overflow)
	}
	work := s.Rate() * s.Dt
	if g.link.Buffer < work {
		r.Coarse = true
		job.Warn(ctx, "the slots are too coarse for the buffer: one brings %.6g on average, and buffer is %.6g; "+
			"bursts within a slot go unseen, so the real link may need much more; measure with a shorter dt", work, g.link.Buffer)
	}
	low, high := r.Halves[0], r.Halves[1]
	if low.Capacity > high.Capacity {
		low, high = high, low
	}
	if low.Overflow > 10*g.overflow && high.Capacity > 1.2*low.Capacity {
		r.Unsteady = true
		job.Warn(ctx, "the halves of the trace disagree: the capacity for one, %.6g, gives an overflow of %.3g on the other, "+
			"which needs %.6g; measure for longer, or size the link by a forecast", low.Capacity, low.Overflow, high.Capacity)
	}
	if g.link.Working() < 1 {
		job.Warn(ctx, "the fading channel is taken as a steady link of capacity times availability, "+
			"which is optimistic unless fades are brief")
	}
}
