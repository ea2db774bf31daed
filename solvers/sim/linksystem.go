package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/traffic"
)

// paths returns the system that runs whole paths through the link.
func (m linkModel) paths(ctx context.Context, g grid) (engine.System, error) {
	events, err := traffic.EventRate(ctx, m.source, g.dt)
	if err != nil {
		return engine.System{}, err
	}
	lanes, unit := m.lanes(g), cmp.Or(g.dt, 1)
	sys := engine.System{Measures: m.measures(g)}
	t := linkTrial{linkModel: m, grid: g, lanes: lanes}
	if g.dt > 0 {
		t.cost = 0.5 + events*g.dt
		if m.spec.fading() {
			t.cost += 1 + min(g.dt/m.spec.Frame, 16)
		}
		whole := traffic.WholePathCost(m.source)
		if whole > 0 {
			t.cost += whole
			sys.Longest = mostSlots
		}
		sys.Grain = 1
		sys.Cost = t.cost + laneCost*float64(len(lanes))
		sys.Episode = 4
		if g.beyond > 0 {
			sys.Grain = coarser
		}
	} else {
		// A constant source has no events, and any time scale serves.
		events += m.fadeRate()
		if events == 0 {
			events = 1
		}
		t.cost = 2 + 3*float64(one(m.spec.fading()))
		sys.Cost, sys.Episode = events*(t.cost+laneCost*float64(len(lanes))), 4/events
	}
	rarest := 0.5
	s, scaled := m.scales(ctx, slices.Max(m.spec.Buffers), g.dt)
	excess := m.source.Mean() - m.spec.Usable()
	if scaled {
		sys.Settling = s.horizon / unit
		sys.Episode = max(sys.Episode, s.likeliest/unit)
		rarest = math.Exp(-s.deviations * s.deviations / 2)
	} else if excess > 0 {
		sys.Settling = 4 * slices.Max(m.spec.Buffers) / excess / unit
	}
	if m.spec.fading() {
		sys.Settling = max(sys.Settling, 16*m.spec.Frame/unit)
	}
	if traffic.LongMemory(m.source) {
		sys.Episode = math.Inf(1)
	}
	sys.Doubt, sys.Advice = m.doubt(), m.advice(rarest)
	sys.Prepare = func(ctx context.Context, s engine.Span) (engine.Trial, error) { return t.prepare(ctx, s, rarest) }
	return sys, ctx.Err()
}

// laneCost is the number of steps that one lane spends on a slot or an event.
const laneCost = 0.5

// lanes returns the queues that each path runs through.
func (m linkModel) lanes(g grid) []lane {
	buffers := m.spec.Buffers
	_, points, _ := splitEvents(m.source)
	var lanes []lane
	for view, dt := range g.views {
		l := lane{scale: 1, stride: 1, limit: math.Inf(1), weight: 1, byArrival: points != nil}
		if !m.spec.fading() {
			l.drain = m.spec.Capacity * cmp.Or(dt, 1)
		}
		if dt != g.dt {
			// Self-similarity: the same noise, stretched, is the path in longer slots.
			fbm, _ := traffic.AsFBM(m.source)
			mean, _, hurst := fbm.Parameters()
			l.scale = math.Pow(dt/g.dt, hurst)
			l.inflow = mean * (dt - l.scale*g.dt)
		}
		first := view * len(buffers)
		for i, buffer := range buffers {
			if m.spec.Finite {
				l.limit, l.rows = buffer, []int{first + i}
				lanes = append(lanes, l)
			} else {
				l.rows = append(l.rows, first+i)
			}
		}
		if !m.spec.Finite {
			slices.SortFunc(l.rows, func(a, b int) int { return cmp.Compare(buffers[a-first], buffers[b-first]) })
			l.levels = slices.Sorted(slices.Values(buffers))
			lanes = append(lanes, l)
		}
	}
	if g.beyond > 0 {
		for i, coarse := range lanes {
			lanes[i].weight = 1 + g.beyond
			coarse.weight = -g.beyond
			coarse.stride = coarser
			lanes = append(lanes, coarse)
		}
	}
	return lanes
}

func (m linkModel) measures(g grid) []engine.Measure {
	quiet := !m.spec.fading() && traffic.PeakRate(m.source) <= m.spec.Capacity
	index := m.backlogIndex()
	brief := math.IsInf(index, 1) && !traffic.LongMemory(m.source)
	var list []engine.Measure
	for _, dt := range g.views {
		for _, buffer := range m.spec.Buffers {
			where := ""
			if len(m.spec.Buffers) > 1 {
				where = fmt.Sprintf(" at buffer %g", buffer)
			}
			if len(g.views) > 1 {
				where += fmt.Sprintf(" with dt %g", dt)
			}
			row := []engine.Measure{
				overflow:    engine.Probability("overflow" + where),
				meanBacklog: engine.Amount("mean_backlog"+where, cmp.Or(buffer, m.spec.Capacity)),
				loss:        engine.Probability("loss" + where),
			}
			if m.spec.Finite {
				row[loss].Main, row[meanBacklog].Gauge = true, true
			} else {
				row[overflow].Main, row[overflow].Gauge = true, true
				row[meanBacklog].Unbounded, row[meanBacklog].Gauge = index <= 3, brief
			}
			row[meanBacklog].Blur = g.blur
			row[overflow].Impossible, row[loss].Impossible = quiet, quiet || !m.spec.Finite
			row[meanBacklog].Impossible = quiet || m.run.Method == Importance || m.spec.Finite && buffer == 0
			list = append(list, row...)
		}
	}
	return list
}

// backlogIndex is the power with which the tail of an unlimited backlog falls. At 1 or
// below, the length of an overflow has an infinite variance; at 3 or below, so has the
// area under the backlog.
func (m linkModel) backlogIndex() float64 { return traffic.BacklogIndex(m.source, m.spec.Usable()) }

func (m linkModel) doubt() string {
	if m.backlogIndex() > 1 {
		return ""
	}
	return "the source has so heavy a tail that the length of an overflow has an infinite variance"
}

func (m linkModel) advice(rarest float64) string {
	if m.run.Method != Plain || m.spec.fading() {
		return ""
	}
	_, gaussian := traffic.AsGaussian(m.source)
	if gaussian && !m.spec.Finite && rarest < 0.05 {
		return `; method "importance" suits rare overflow`
	}
	_, _, bursts := traffic.AsBursts(m.source)
	if bursts && traffic.LongMemory(m.source) {
		return `; method "fast" may do better`
	}
	return ""
}

// fadeRate guesses how often per unit of time a fade begins or ends while it matters.
func (m linkModel) fadeRate() float64 {
	if !m.spec.fading() {
		return 0
	}
	working := m.spec.Working()
	return 2 * working * (1 - working) / m.spec.Frame * min(1, 2*math.Abs(m.source.Mean())/m.spec.Usable())
}
