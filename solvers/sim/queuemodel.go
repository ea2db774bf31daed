package sim

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/traffic"
)

// The measures of a queue.
const (
	blocking = iota
	waitProbability
	meanWait
	meanWaitOffered
	meanSojourn
	meanInSystem
	utilization
	firstState
)

// queueModel is a queue as the engine sees it.
type queueModel struct {
	queue.Spec
	arrivals func(context.Context, *rng.Stream) (customers, error)
	rate     float64
	settling float64
	// fixed is the span of measured arrivals.
	fixed engine.Span
	// primed starts a replication with busy servers.
	primed bool
	// patience is the wait beyond which waitProbability counts a customer.
	patience float64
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
		if longMemory(m.Source) {
			sys.Episode = math.Inf(1)
		}
	}
	switch index := m.waitIndex(); {
	case index <= 1:
		sys.Doubt = fmt.Sprintf("service has a tail index of %.3g, which makes the true mean wait and its variance infinite", dist.TailIndex(m.Service))
	case index <= 3:
		sys.Doubt = fmt.Sprintf("service has a tail index of %.3g, which gives the total wait in a busy period an infinite variance", dist.TailIndex(m.Service))
	}
	return sys
}

func (m queueModel) measures() []engine.Measure {
	mean := m.Service.Mean()
	list := []engine.Measure{
		engine.Probability("blocking"), engine.Probability("wait_probability"), engine.Amount("mean_wait", mean), engine.Amount("mean_wait_offered", mean),
		engine.Amount("mean_sojourn", mean), engine.Amount("mean_in_system", m.load()), engine.Probability("utilization"),
	}
	uncontended := m.neverWaits()
	list[blocking].Impossible = m.Places == 0 || uncontended
	for j := waitProbability; j <= meanWaitOffered; j++ {
		list[j].Impossible = m.Places == m.Servers || uncontended
	}
	list[meanInSystem].Impossible, list[utilization].Impossible = m.rate == 0, m.rate == 0
	list[blocking].Main, list[meanWait].Main, list[meanWait].Gauge = m.Places > 0, m.Places == 0, true
	if m.listed() {
		for k := range m.Places + 1 {
			list = append(list, engine.Probability(fmt.Sprintf("arrival_states[%d]", k)))
		}
	}
	return list
}

// neverWaits reports whether a server is always free in time.
func (m queueModel) neverWaits() bool {
	if m.Gaps == nil {
		return false
	}
	shortest, _ := m.Gaps.Support()
	_, longest := m.Service.Support()
	return longest <= shortest*float64(m.Servers)
}

// waitIndex is the power with which the tail of the wait falls. Under service with
// a tail index α, a long wait needs enough long services at once to overload the
// other servers, and each adds α - 1. With limited places it needs all of them.
func (m queueModel) waitIndex() float64 {
	alpha, servers := dist.TailIndex(m.Service), float64(m.Servers)
	switch {
	case m.Places == m.Servers:
		return math.Inf(1)
	case m.Places > 0 || m.fixed.Length > 0:
		// Only a bounded number wait, so the total has the tail of one wait, and a
		// finite variance from an index of 2 on.
		return servers*(alpha-1) + 2
	}
	return max(servers-math.Floor(m.load()), 1) * (alpha - 1)
}

// relaxation guesses after how many customers the queue has forgotten its start:
// the time for a diffusion to cross its range, and for the first services to end.
func (m queueModel) relaxation(ctx context.Context) float64 {
	if m.neverWaits() {
		return float64(m.Servers)
	}
	const wildest = 30 // stands for an infinite variance, which only the run can judge
	variability := min(dist.SCV(m.Service), wildest)
	if m.Gaps != nil {
		if scv := dist.SCV(m.Gaps); scv < wildest {
			variability += scv
		} else {
			variability += wildest
		}
	} else if v, err := traffic.Spectrum(job.Quiet(ctx), m.Source, 0); err == nil && v < math.Inf(1) {
		variability += v * m.rate / (m.Source.Mean() * m.Source.Mean())
	} else {
		variability += wildest
	}
	slack := math.Abs(1 - m.load()/float64(m.Servers))
	crossing := 12 * (variability + 0.01) / (slack * slack)
	if room := float64(m.Places); room > 0 {
		crossing = min(crossing, 4*room*room)
		if m.load() > float64(m.Servers) {
			crossing = max(crossing, min(4*room*(1+1/slack), 4*room*room))
		}
	}
	return crossing + m.rate*min(2*m.Service.Quantile(0.999), 100*m.Service.Mean())
}

// longMemory reports whether a source may be long-range dependent.
func longMemory(s traffic.Source) bool {
	h, err := s.Hurst()
	return err != nil || h > 0.5
}
