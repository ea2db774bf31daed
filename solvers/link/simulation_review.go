package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/windows"
	"github.com/tscript/tscript/solvers/traffic"
)

// rarest is the least share that the windows can give.
const rarest = 1e-25

// flattest is the least power of the backlog's tail at which the windows give the capacity well.
const flattest = 0.3

func (m *simulated) review(ctx context.Context, a answer) error {
	if a.Usable() >= m.peak || m.cycle != nil && m.path != nil && a.measure != lossMeasure {
		return nil
	}
	unseen, err := m.unseen(ctx, a.Usable(), a.Buffer)
	if err != nil {
		return err
	}
	if m.fewPacketsDecide(a, unseen.Overflow) {
		job.Warn(ctx, "the buffer holds only a few packets, whose rare meetings the simulation hardly sees; "+
			"a capacity may be a fifth short or up to twice too large")
	}
	if m.path != nil {
		seen, err := m.path.tail(ctx, a.Usable(), a.Buffer)
		if err != nil || seen > unseen.Overflow/2 && (a.target == 0 || a.target >= rarest) {
			return err
		}
	}
	index := traffic.BacklogIndex(m.source, a.Usable())
	endless := !math.IsInf(index, 1)
	switch {
	case a.target > 0 && a.target < rarest:
		job.Warn(ctx, "a simulation cannot tell shares below %g apart, so the answer is too small for this target; "+
			"name a formula as the method", rarest)
	case unseen.Longest && a.Usable() > m.source.Mean(), endless && a.Buffer > 0 && a.zero:
		job.Warn(ctx, "the buffer fills over longer times than the simulation knows, so the answer is optimistic; "+
			"name a formula as the method")
	case unseen.Guessed && (a.target == 0 || a.Usable() > 1.02*m.source.Mean()):
		job.Warn(ctx, "such overflow is too rare for the simulation, and no theory covers this source's far tail; "+
			"the answer extends the tail that was seen, and may be well off")
	case index < flattest:
		job.Warn(ctx, "bursts too long to simulate decide the answer, and the overflow falls so slowly "+
			"that a capacity may be a fifth short")
	}
	return nil
}

// fewPacketsDecide tells whether a rare overflow comes from a handful of packets that meet on a link that is
// mostly idle. The windows blur their count, and the overflow falls so slowly that the capacity shows it.
func (m *simulated) fewPacketsDecide(a answer, overflow float64) bool {
	const few, rare, lowLoad, unusual = 8, 2e-6, 0.25, 1e-4
	if m.powerTail {
		return false
	}
	largest := 0.0
	for _, part := range traffic.Parts(m.source) {
		_, packets := traffic.AsPointProcess(part.Source)
		if packets && part.Source.Slot() == 0 {
			largest = max(largest, windows.LargeArrival(part.Source, unusual))
		}
	}
	share := a.target
	if share == 0 {
		share = overflow
	}
	return a.Buffer >= largest && a.Buffer < few*largest && share < rare && m.source.Mean() < lowLoad*a.Usable()
}
