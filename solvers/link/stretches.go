package link

import (
	"context"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/series"
)

// A replayed source stands for some stretches of traffic, which are valid series
// with one slot length. Each represents a share of the time, and the shares sum to 1.
type replayed interface {
	Replayed() (stretches []series.Series, shares []float64)
}

// stretchReplay averages the replays of several stretches.
type stretchReplay struct {
	*pathModel
	dt, shortest, mean float64
}

func newStretchReplay(stretches []series.Series, shares []float64) model {
	if len(stretches) == 1 {
		return newSlotReplay(stretches[0])
	}
	m := stretchReplay{dt: stretches[0].Dt, shortest: stretches[0].Duration()}
	mix := make([]replay.Stretch, len(stretches))
	for i, x := range stretches {
		slots := replay.NewSlots(x.Values, x.Dt)
		mix[i] = replay.Stretch{Path: slots, Time: shares[i], Work: shares[i] * slots.Offered() / x.Duration()}
		m.mean += mix[i].Work
		m.shortest = min(m.shortest, x.Duration())
	}
	for i := range mix {
		mix[i].Work /= max(m.mean, 1/searchLimit)
	}
	m.pathModel = &pathModel{whole: replay.Mix{Stretches: mix}}
	return m
}

func (m stretchReplay) review(ctx context.Context, a answer) error {
	warnOverload(ctx, a, m.mean)
	warnCoarse(ctx, a, m.dt)
	if a.Buffer > a.Usable()*m.shortest/20 {
		job.Warn(ctx, "the buffer holds over a twentieth of what the link serves in a replayed stretch of %.6g, "+
			"so it may fill over longer times than the stretches show and the answer is optimistic; use longer slots", m.shortest)
	}
	return nil
}
