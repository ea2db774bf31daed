package sim

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/sim/internal/stations"
	"github.com/tscript/tscript/solvers/traffic"
)

// networkModel is a network as the engine sees it. A queue that needs the event calendar
// is a network of one station.
type networkModel struct {
	network.Plan
	patience dist.Dist
	// pace is the length, in the run's unit, that passes in a unit of time.
	pace float64
	// times are the measured arrivals of each class, and fixed their span.
	times [][]float64
	fixed engine.Span

	compiled *stations.Compiled
	// setUp is the work of starting a replication, in events.
	setUp int
	// base is the system without its measures and its trial.
	base engine.System
}

// eventCost is the steps that one event takes.
const eventCost = 6

// compile prepares the model for replications.
func (m *networkModel) compile(ctx context.Context) (err error) {
	model := stations.Model{Hold: m.Hold}
	for _, s := range m.Stations {
		model.Stations = append(model.Stations, stations.Station(s))
	}
	m.base = engine.System{Fixed: m.fixed, Doubt: m.doubt(), Settling: m.relaxation(ctx) * m.pace}
	jobs, events := 0.0, 0.0
	for r, c := range m.Classes {
		class := stations.Class{
			Gaps: gapsOf(c), Jobs: c.Jobs, Think: c.Think, Patience: m.patience, Service: c.Service, Enter: c.Enter, Routing: c.Routing,
		}
		if m.times != nil {
			class.Times = m.times[r]
		}
		model.Classes = append(model.Classes, class)
		m.setUp += c.Jobs + 16*len(m.Stations)
		jobs += m.rate(r)
		events += m.rate(r)
		for _, visits := range m.Visits[r] {
			events += m.rate(r) * visits
		}
		if c.Source != nil && traffic.LongMemory(c.Source) {
			m.base.Episode = math.Inf(1)
		}
	}
	m.base.Cost = eventCost * events / m.pace
	m.base.Episode = max(m.base.Episode, 4*m.pace/jobs)
	m.compiled, err = stations.Compile(ctx, model)
	return err
}

// gapsOf returns how to draw the arrivals of a class, or nil if it is closed or measured.
func gapsOf(c network.Class) func(context.Context, *rng.Stream) (func([]float64), error) {
	source := c.Source
	var refusal error
	if c.Gaps != nil {
		// A renewal process starts in its steady state, so that regular classes are not in step.
		source, refusal = traffic.NewRenewal(c.Gaps)
	} else if source == nil {
		return nil
	}
	return func(ctx context.Context, r *rng.Stream) (func([]float64), error) {
		if refusal != nil {
			return nil, refusal
		}
		points, _ := traffic.AsPointProcess(source)
		arrivals, err := points.Arrivals(ctx, r)
		sizes := make([]float64, block)
		return func(gaps []float64) { arrivals.Next(gaps, sizes[:len(gaps)]) }, err
	}
}

// rate returns how many jobs of class r enter in a unit of time, at most.
func (m *networkModel) rate(r int) float64 {
	c := m.Classes[r]
	if !c.Closed() {
		return m.Rates[r]
	}
	round, most := 0.0, math.Inf(1)
	if c.Think != nil {
		round = c.Think.Mean()
	}
	for i, law := range c.Service {
		if law != nil {
			demand := m.Visits[r][i] * law.Mean()
			round += demand
			most = min(most, float64(m.Stations[i].Servers)/demand)
		}
	}
	return min(float64(c.Jobs)/round, most)
}

// contended reports whether a job may have to wait for a server of station i.
func (m *networkModel) contended(i int) bool { return m.Most[i] > m.Stations[i].Servers }

// relaxation guesses after what time the network has forgotten its start: that for the
// slowest queue to cross its range, and for the slowest jobs to pass through.
func (m *networkModel) relaxation(ctx context.Context) float64 {
	var burstiness, passage, crossing float64
	for r, c := range m.Classes {
		time := 0.0
		for i, law := range c.Service {
			if law != nil {
				time += max(m.Visits[r][i], 1) * longService(ctx, law)
			}
		}
		if c.Closed() {
			const rounds = 8
			time += rounds * float64(c.Jobs) / m.rate(r)
		} else if c.Events.Times == nil {
			burstiness = max(burstiness, arrivalVariability(ctx, c.Gaps, c.Source, m.Rates[r]))
		}
		passage = max(passage, time)
	}
	for i, s := range m.Stations {
		if m.Loads[i] == 0 || !m.contended(i) {
			continue
		}
		var rate, variability float64
		for r, c := range m.Classes {
			if c.Service[i] != nil {
				rate += m.rate(r) * m.Visits[r][i]
				variability = max(variability, min(dist.SCV(c.Service[i]), greatestSCV))
			}
		}
		room := float64(s.Places)
		if m.patience != nil && room == 0 {
			room = float64(s.Servers) + min(rate*dist.WithContext(ctx, m.patience).Quantile(0.9), 1e9)
		}
		crossing = max(crossing, crossingCustomers(burstiness+variability, m.Loads[i]/float64(s.Servers), room)/rate)
	}
	return passage + crossing
}

// doubt tells of a service whose tail gives the figures an infinite variance.
func (m *networkModel) doubt() string {
	for _, c := range m.Classes {
		for i, law := range c.Service {
			if law == nil {
				continue
			}
			s, alpha := m.Stations[i], dist.TailIndex(law)
			where := "service"
			if len(m.Stations) > 1 {
				where = fmt.Sprintf("the service at %q", s.Name)
			}
			if alpha <= 2 {
				return fmt.Sprintf("%s has a tail index of %.3g, which gives it an infinite variance", where, alpha)
			}
			bounded := m.Most[i] < network.Unlimited || m.patience != nil || m.times != nil
			if m.contended(i) && s.Discipline != queue.Sharing && waitIndex(alpha, s.Servers, m.Loads[i], bounded) <= 3 {
				return fmt.Sprintf("%s has a tail index of %.3g, which gives the total wait in a busy period an infinite variance", where, alpha)
			}
		}
	}
	return ""
}

// An observer hears of each job that finishes or gives up after the warm-up.
type observer func(class int, wait, sojourn float64)

// A meter begins the measuring of a replication. It returns an observer, which may be nil,
// and a function that makes tallies of the final counts.
type meter func() (observer, func(stations.Counts, []engine.Tally))

// system returns the system with the given measures.
func (m *networkModel) system(measures []engine.Measure, begin meter) engine.System {
	sys := m.base
	sys.Measures = measures
	sys.Prepare = func(_ context.Context, s engine.Span) (engine.Trial, error) {
		return func(ctx context.Context, r *engine.Replica) error { return m.replicate(ctx, s, r, begin) }, nil
	}
	return sys
}

func (m *networkModel) replicate(ctx context.Context, s engine.Span, r *engine.Replica, begin meter) error {
	n, err := m.compiled.Start(ctx, r.Stream, s.OldAge()/m.pace)
	if err != nil {
		return err
	}
	spend := func(events int) { r.Spend(eventCost * float64(events)) }
	spend(m.setUp)
	// The warm-up has two halves, so that the level which a closed class keeps is learnt from the later.
	for half := 0; half < 2 && s.Warmup > 0; half++ {
		if err := n.Advance(ctx, s.Warmup/2/m.pace, spend); err != nil {
			return err
		}
		n.Forget()
	}
	observe, tally := begin()
	n.Observe = observe
	err = n.Advance(ctx, s.Length/m.pace, spend)
	if err == nil && m.times != nil {
		err = n.Drain(ctx, spend)
	}
	counts := n.Counts()
	tally(counts, r.Tallies)
	r.Episode = counts.Longest * m.pace
	if err != nil {
		return err
	}
	return m.checkBacklogs(counts)
}

// checkBacklogs finds the instability that the loads alone could not tell, where jobs are
// held or some are dropped on their way: a queue that never cleared, and has grown far
// beyond what chance would give.
func (m *networkModel) checkBacklogs(counts stations.Counts) error {
	if m.times != nil || m.patience != nil {
		return nil
	}
	for i, s := range m.Stations {
		c := counts.Stations[i]
		suspect := m.Most[i] == network.Unlimited && (m.Hold || m.Loads[i] >= float64(s.Servers))
		if suspect && c.Admitted-c.Visits > 1000+20*math.Sqrt(c.Admitted) && c.NeverCleared {
			return fmt.Errorf("station %q appears to be unstable: %.4g jobs come to it in a unit of time, and only %.4g leave",
				s.Name, c.Admitted/counts.Time, c.Visits/counts.Time)
		}
	}
	return nil
}
