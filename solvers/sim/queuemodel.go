package sim

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/traffic"
)

// The measures of a queue.
const (
	blocking = iota
	abandonment
	waitProbability
	meanWait
	meanWaitOffered
	meanSojourn
	meanInSystem
	utilization
	firstState
)

// queueModel is a first-come, first-served queue as the engine sees it.
type queueModel struct {
	queue.Spec
	arrivals func(context.Context, *rng.Stream) (customers, error)
	rate     float64
	settling float64
	// fixed is the span of measured arrivals.
	fixed engine.Span
	// primed starts a replication with busy servers.
	primed bool
	// uncontended tells that a server is always free in time.
	uncontended bool
	// waitProbability counts the customers whose delay of this kind exceeds threshold.
	delay     delay
	threshold float64
}

func (m queueModel) load() float64 { return m.rate * m.Service.Mean() }

func (m queueModel) listed() bool { return m.Places > 0 && m.Places <= mostListed }

func (m queueModel) system() engine.System {
	sys := engine.System{Measures: m.measures(), Cost: 1, Grain: 1, Settling: m.settling, Fixed: m.fixed, Episode: 4, Prepare: m.prepare}
	if m.Servers > 1 || m.Places > 0 {
		sys.Cost = 2 + math.Log2(float64(m.Servers))/2
	}
	if m.Source != nil {
		sys.Cost++
		if traffic.LongMemory(m.Source) {
			sys.Episode = math.Inf(1)
		}
	}
	alpha := dist.TailIndex(m.Service)
	index := waitIndex(alpha, m.Servers, m.load(), m.Places > 0 || m.fixed.Length > 0)
	switch {
	case m.Places == m.Servers:
	case index <= 1:
		sys.Doubt = fmt.Sprintf("service has a tail index of %.3g, which makes the true mean wait and its variance infinite", alpha)
	case index <= 3:
		sys.Doubt = fmt.Sprintf("service has a tail index of %.3g, which gives the total wait in a busy period an infinite variance", alpha)
	}
	return sys
}

func (m queueModel) measures() []engine.Measure {
	list := queueMeasures(m.Spec, "", m.Service.Mean(), m.load(), m.uncontended)
	markMain(list, m.Spec)
	if m.listed() {
		for k := range m.Places + 1 {
			list = append(list, engine.Probability(fmt.Sprintf("arrival_states[%d]", k)))
		}
	}
	return list
}

// queueMeasures returns the measures of customers with a mean service and a load, whose
// names end with of. In an uncontended queue a server is always free in time.
func queueMeasures(spec queue.Spec, of string, service, load float64, uncontended bool) []engine.Measure {
	list := []engine.Measure{
		blocking:        engine.Probability("blocking" + of),
		abandonment:     engine.Probability("abandonment" + of),
		waitProbability: engine.Probability("wait_probability" + of),
		meanWait:        engine.Amount("mean_wait"+of, service),
		meanWaitOffered: engine.Amount("mean_wait_offered"+of, service),
		meanSojourn:     engine.Amount("mean_sojourn"+of, service),
		meanInSystem:    engine.Amount("mean_in_system"+of, load),
		utilization:     engine.Probability("utilization" + of),
	}
	waitless := spec.Places == spec.Servers || uncontended
	list[blocking].Impossible = spec.Places == 0 || uncontended
	list[abandonment].Impossible = spec.Patience == nil || waitless || spec.Discipline == queue.Sharing
	for j := waitProbability; j <= meanWaitOffered; j++ {
		list[j].Impossible = waitless
	}
	list[meanInSystem].Impossible = load == 0
	list[utilization].Impossible = load == 0
	list[meanWait].Gauge = true
	return list
}

// markMain marks those of a queue's measures that must reach the precision.
func markMain(list []engine.Measure, spec queue.Spec) {
	list[blocking].Main = spec.Places > 0
	list[meanWait].Main = spec.Places == 0
	list[abandonment].Main = true
}

// relaxation guesses after how many customers the queue has forgotten its start:
// the time for a diffusion to cross its range, and for the first services to end.
func (m queueModel) relaxation(ctx context.Context) float64 {
	if m.uncontended {
		return float64(m.Servers)
	}
	variability := min(dist.SCV(m.Service), greatestSCV) + arrivalVariability(ctx, m.Gaps, m.Source, m.rate)
	return crossingCustomers(variability, m.load()/float64(m.Servers), float64(m.Places)) + m.rate*longService(ctx, m.Service)
}
