package series

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
)

// billingSlot is the time, in seconds, over which carriers average a rate.
const billingSlot = 300

// BillableRate returns the 95th percentile as carriers bill it: the highest
// 5-minute rate that is left after dropping the top 5%, their count rounded
// down. Time must be in seconds. A last part of under 5 minutes is left out.
func BillableRate(ctx context.Context, s Series) (float64, error) {
	if err := s.Validate(); err != nil {
		return 0, err
	}
	const slack = 1e-9
	if s.Duration() < billingSlot*(1-slack) {
		return 0, fmt.Errorf("the series lasts %g s, and a billable rate needs at least 5 minutes", s.Duration())
	}
	if s.Dt > billingSlot*(1+slack) {
		job.Warn(ctx, "the slots last %g s and carriers bill 5-minute rates, which vary more, so the bill may be higher than this", s.Dt)
	} else {
		s = s.regrouped(billingSlot)
	}
	ranked, err := sample.Sorted(ctx, s.Values)
	if err != nil {
		return 0, err
	}
	dropped := len(ranked) / 20
	return ranked[len(ranked)-1-dropped] / s.Dt, nil
}

// regrouped returns the work in whole slots of dt, which is at least s.Dt. A
// slot that lies across a boundary is shared in proportion.
func (s Series) regrouped(dt float64) Series {
	work := make([]float64, int(SlotOf(s.Duration()*(1+1e-9), 0, dt))+1)
	for i, w := range s.Values {
		start := float64(i) * s.Dt
		slot := int(SlotOf(start, 0, dt))
		inside := math.Min((float64(slot+1)*dt-start)/s.Dt, 1)
		work[slot] += inside * w
		if slot+1 < len(work) {
			work[slot+1] += (1 - inside) * w
		}
	}
	s.Values = work[:len(work)-1]
	s.Dt = dt
	return s
}
