package network

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/queue"
)

// meanValue is approximate mean value analysis: a job finds the mean state of the network
// less one job of its own class (Schweitzer 1979). The wait that follows from that state is
// the open queue's: Erlang's for several servers, and Cobham's under priority, as in Bryant,
// Krzesinski, Lakshmi and Chandy (1984).
//
// Schweitzer takes the missing job from the stations in proportion to their mean numbers,
// which leaves a bottleneck too full. Here it is in proportion to their variances, as when
// independent queues are conditioned on their sum. The variance of a queue is about its
// mean times one more than the jobs that an arrival waits for.
func (p Plan) meanValue(ctx context.Context, v variability) (means, error) {
	m, change := p.iterateMeans(ctx, v, max(2000, 2e7/(len(p.Classes)*len(p.Stations))))
	if !(change < 1e-6) || p.overloaded(m.throughput) {
		return m, fmt.Errorf("method %q does not settle, perhaps because priority starves a class; %w", MeanValue, ErrNoFormula)
	}
	return m, nil
}

// overloaded reports whether the throughputs ask clearly more of a station than it can do.
func (p Plan) overloaded(throughput []float64) bool {
	for i, s := range p.Stations {
		load := 0.0
		for r, x := range throughput {
			load += x * p.demand(r, i)
		}
		if !(load <= 1.01*float64(s.Servers)) {
			return true
		}
	}
	return false
}

// iterateMeans returns the means after at most so many rounds, and their last relative change.
func (p Plan) iterateMeans(ctx context.Context, v variability, rounds int) (m means, change float64) {
	it := iteration{Plan: p, variability: v, service: p.table(), backlog: p.table(), variance: make([]float64, len(p.Classes))}
	it.means = means{throughput: slices.Clone(p.Rates), wait: p.table()}
	for r := range p.Classes {
		for i := range p.Stations {
			it.service[r][i] = p.mean(r, i)
		}
	}
	it.updateThroughputs()
	step, last := 0.5, p.table()
	for round := 0; round < rounds && !p.open() && ctx.Err() == nil; round++ {
		agreement := 0.0
		change = 0
		for i := range p.Stations {
			if !p.contended(i) {
				continue
			}
			for r, w := range it.waitsAt(i) {
				if it.service[r][i] == 0 {
					continue
				}
				move := (w.total - it.wait[r][i]) / (w.total + it.wait[r][i] + it.service[r][i])
				change = max(change, math.Abs(move))
				agreement += move * last[r][i]
				last[r][i] = move
				it.wait[r][i] += step * (w.total - it.wait[r][i])
				it.backlog[r][i] += step * (w.backlog - it.backlog[r][i])
			}
		}
		it.updateThroughputs()
		if change < 1e-11 {
			break
		}
		// Steps shorten while successive rounds pull against each other.
		if agreement < 0 {
			step *= 0.6
		} else {
			step = min(1.05*step, 1)
		}
	}
	return it.means, change
}

type iteration struct {
	Plan
	means
	variability variability
	// service holds the means, and backlog the wait that counts as unfinished work, by class and station.
	service, backlog [][]float64
	// variance is the sum of those of each closed class's numbers at the stations.
	variance []float64
}

func (it *iteration) updateThroughputs() {
	for r, c := range it.Classes {
		if !c.Closed() {
			continue
		}
		round := meanOf(c.Think)
		weighted := round
		for i, visits := range it.Visits[r] {
			stay := visits * (it.service[r][i] + it.wait[r][i])
			round += stay
			weighted += stay * it.dispersion(r, i)
		}
		it.throughput[r] = float64(c.Jobs) / round
		it.variance[r] = it.throughput[r] * weighted
	}
}

// dispersion returns the variance of the number at station i over its mean, as class r sees it.
func (it *iteration) dispersion(r, i int) float64 {
	if it.wait[r][i] == 0 {
		return 1
	}
	return 1 + it.wait[r][i]*float64(it.Stations[i].Servers)/it.service[r][i]
}

// A crowd is what some classes put in the way of an arrival at a station.
type crowd struct {
	utilization float64
	// waiting is a number of jobs. queued is the time to serve them, and residual the
	// time until a server falls free, if there were one server as fast as all.
	waiting, queued, residual float64
}

func (c crowd) plus(share float64, o crowd) crowd {
	return crowd{c.utilization + share*o.utilization, c.waiting + share*o.waiting, c.queued + share*o.queued, c.residual + share*o.residual}
}

// A wait has a part, backlog, in which the job's whole service is still to be done.
type wait struct{ total, backlog float64 }

// waitsAt returns what each class would wait at station i, given the present means.
func (it *iteration) waitsAt(i int) []wait {
	s := it.Stations[i]
	servers := float64(s.Servers)
	var all, higher crowd
	for r := range it.Classes {
		all.utilization += it.throughput[r] * it.Visits[r][i] * it.service[r][i] / servers
	}
	// Regular service shortens waits only while the servers are sometimes idle. Without
	// this, the throughput could exceed what they can do.
	saturation := math.Pow(min(all.utilization, 1), float64(min(it.Most[i], 100)))
	all = crowd{}
	own, spread := make([]crowd, len(it.Classes)), make([]float64, len(it.Classes))
	for r := range it.Classes {
		spread[r] = (it.variability.arrivals[r] + it.variability.service[r][i]) / 2
		spread[r] += max(1-spread[r], 0) * saturation
		if s.Discipline == queue.Sharing {
			spread[r] = 1
		}
		rate := it.throughput[r] * it.Visits[r][i]
		u := rate * it.service[r][i] / servers
		own[r] = crowd{u, rate * it.wait[r][i], u * it.backlog[r][i], u * spread[r] * it.service[r][i] / servers}
		all = all.plus(1, own[r])
	}

	waits := make([]wait, len(it.Classes))
	for r, c := range it.Classes {
		if it.service[r][i] == 0 {
			continue
		}
		// self is the share of its own class here that a job does not find.
		self := 0.0
		if c.Closed() {
			self = it.dispersion(r, i) / it.variance[r]
		}
		found, ahead := all.plus(-self, own[r]), higher.plus(max(1-self, 0), own[r])
		free := max(1-higher.utilization, 1e-9)
		var first, interrupted float64
		switch s.Discipline {
		case queue.Sharing:
			first = it.service[r][i] / servers * (found.waiting + allBusy(s.Servers, found.utilization)*found.utilization)
		case queue.Priority:
			first = (ahead.queued + allBusy(s.Servers, found.utilization)*found.residual) / free
		case queue.Preemptive:
			first = (ahead.queued + allBusy(s.Servers, ahead.utilization)*ahead.residual) / free
			interrupted = it.service[r][i] * slowdown(s.Servers, higher.utilization)
		default:
			first = found.queued + allBusy(s.Servers, found.utilization)*found.residual
		}
		first = max(first, 0)
		waits[r] = wait{total: first + interrupted, backlog: first + spread[r]*interrupted}
		higher = higher.plus(1, own[r])
	}
	return waits
}
