package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// rarest is the least share that the windows can give.
const rarest = 1e-25

func (m *simulated) review(ctx context.Context, a answer) error {
	if a.Usable() >= m.peak || m.cycle != nil && m.path != nil && a.measure != lossMeasure {
		return nil
	}
	unseen, err := m.unseen(ctx, a.Usable(), a.Buffer)
	if err != nil {
		return err
	}
	if m.path != nil {
		seen, err := m.path.tail(ctx, a.Usable(), a.Buffer)
		if err != nil || seen > unseen.Overflow/2 && (a.target == 0 || a.target >= rarest) {
			return err
		}
	}
	endless := !math.IsInf(traffic.BacklogIndex(m.source, a.Usable()), 1)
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
	}
	return nil
}
