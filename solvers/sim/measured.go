package sim

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
)

// align puts the measured arrivals of all classes on one clock, which starts at the first
// of them, and returns the time of the last. That is 0 if no class is measured.
func (m *networkModel) align(ctx context.Context) (duration float64, err error) {
	var measured []int
	var origin time.Time
	dated := true
	for r, c := range m.Classes {
		if c.Events.Times != nil {
			measured = append(measured, r)
			origin = c.Events.Origin
			dated = dated && !origin.IsZero()
		}
	}
	if measured == nil {
		return 0, nil
	}
	m.times = make([][]float64, len(m.Classes))
	first, count := math.Inf(1), 0.0
	for _, r := range measured {
		events := m.Classes[r].Events
		if err := job.Reserve(ctx, float64(len(events.Times))); err != nil {
			return 0, err
		}
		m.times[r] = slices.Clone(events.Times)
		if dated {
			moveTimes(m.times[r], events.Origin.Sub(origin).Seconds())
		}
		first = min(first, m.times[r][0])
		count += float64(len(events.Times))
	}
	lastStart, firstEnd := 0.0, math.Inf(1)
	for _, r := range measured {
		moveTimes(m.times[r], -first)
		end := m.times[r][len(m.times[r])-1]
		duration = max(duration, end)
		lastStart, firstEnd = max(lastStart, m.times[r][0]), min(firstEnd, end)
	}
	if lastStart > firstEnd {
		job.Warn(ctx, "the events of one class end before those of another begin, so the two never meet")
	}
	// A class that is active for a part of the time has its rate over the whole of it.
	for _, r := range measured {
		m.Rates[r] = float64(len(m.times[r])) / duration * (count - 1) / count
	}
	m.recountLoads()
	return duration, nil
}

func (m *networkModel) recountLoads() {
	clear(m.Loads)
	for r, c := range m.Classes {
		for i, law := range c.Service {
			if law != nil {
				m.Loads[i] += m.Rates[r] * m.Visits[r][i] * law.Mean()
			}
		}
	}
}

func moveTimes(times []float64, by float64) {
	for i := range times {
		times[i] += by
	}
}

// replay fixes the span to the part of the measured arrivals that the run selects, out of
// their whole length. It returns the run to simulate, which starts empty.
func (m *networkModel) replay(ctx context.Context, run Run, whole float64) (Run, error) {
	m.fixed = engine.Span{Warmup: max(run.Warmup, 0), Length: run.Length}
	if run.Length == 0 {
		m.fixed.Length = whole - m.fixed.Warmup
	}
	if m.fixed.Length <= 0 || m.fixed.Total() > whole*(1+1e-12) {
		return run, fmt.Errorf("length and warmup go beyond the measured events, whose length is %.6g", whole)
	}
	if run.Length > 0 {
		for r, times := range m.times {
			kept, _ := slices.BinarySearch(times, m.fixed.Total()/m.pace*(1+1e-12))
			m.times[r] = times[:kept]
		}
	}
	for i, s := range m.Stations {
		if m.Most[i] == network.Unlimited && m.patience == nil && m.Loads[i] >= float64(s.Servers) {
			job.Warn(ctx, "the load on %q is %.6g erlangs and servers is %d, so the waits may grow for as long as the events last",
				s.Name, m.Loads[i], s.Servers)
		}
	}
	run.Warmup = NoWarmup
	return run, nil
}
