// Package convolution solves product-form networks by the method of Buzen (1973), with
// several classes, several servers and open traffic beside the closed.
//
// Mean value analysis subtracts to find the chance of an idle server, and loses every
// digit at a few dozen servers. Convolution only adds and multiplies positive numbers,
// but its constants overflow. So the closed classes are first opened, at about their true
// throughputs. Each station is then an M/M/c queue, independent of the others, and the
// constant G(n) is the probability that they hold n jobs in all, which lies in [0, 1]. The
// closed network is that open one, given that it holds the whole population.
package convolution

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
)

// A Model is a network by its demands: the service that a job needs in one round.
type Model struct {
	// Jobs and Delays go by closed class. A delay is the demand on all stations at which nobody waits.
	Jobs   []int
	Delays []float64
	Queues []Queue
}

// A Queue is a station at which jobs may wait.
type Queue struct {
	Servers int
	// OpenLoad is the erlangs of all open classes, which must be less than Servers.
	OpenLoad float64
	Demands  []float64 // by closed class
}

// A Solution gives each wait as a multiple of the job's own mean service.
type Solution struct {
	Throughput []float64   // by closed class
	Wait       [][]float64 // by queue and closed class
	OpenWait   []float64   // by queue
}

// ErrRange reports that the population was too unlikely for a float.
var ErrRange = errors.New("its normalising constant is out of range")

// mostCells bounds the populations, since each array holds a float for every one.
const mostCells = 1 << 24

func (q Queue) closed() bool { return floats.Sum(q.Demands) > 0 }

// Work returns about how many multiplications Solve takes, or +Inf if it has no room.
func (m Model) Work() float64 {
	cells := 1.0
	for _, n := range m.Jobs {
		cells *= float64(n + 1)
	}
	if cells > mostCells {
		return math.Inf(1)
	}
	passes := 0.0
	for _, q := range m.Queues {
		switch {
		case !q.closed():
		case q.Servers == 1:
			passes += 3
		default:
			passes += float64(q.Servers+1) * (2 + math.Log2(float64(len(m.Queues))))
		}
	}
	const overhead = 50 // of a pass, in cells
	return (cells + overhead) * passes * float64(len(m.Jobs)+1)
}

// Solve takes a rough guess at the throughputs.
func (m Model) Solve(ctx context.Context, guess []float64) (Solution, error) {
	rates, err := m.openingRates(ctx, guess)
	if err != nil {
		return Solution{}, err
	}
	s := solver{lattice: newLattice(m.Jobs)}
	if err := job.Reserve(ctx, float64(s.cells)*(4+math.Log2(float64(len(m.Queues)+1)))); err != nil {
		return Solution{}, err
	}
	s.OpenWait = make([]float64, len(m.Queues))
	var single, several []station
	for i, q := range m.Queues {
		s.Wait = append(s.Wait, make([]float64, len(m.Jobs)))
		opened := open(q, i, rates)
		switch {
		case !q.closed():
			s.OpenWait[i] = opened.wait()
		case q.Servers == 1:
			single = append(single, opened)
		default:
			several = append(several, opened)
		}
	}

	rest := s.poisson(floats.MulTo(make([]float64, len(rates)), rates, m.Delays))
	s.convolve(ctx, rest, single)
	s.whole = slices.Clone(rest)
	s.convolve(ctx, s.whole, several)
	if !(s.full(s.whole) > 1e-200) && ctx.Err() == nil {
		return Solution{}, ErrRange
	}
	for k, rate := range rates {
		s.Throughput = append(s.Throughput, rate*s.short(s.whole, k)/s.full(s.whole))
	}
	for _, q := range single {
		s.findWaits(ctx, q, slices.Clone(s.whole))
	}
	s.leaveEachOut(ctx, rest, several)
	return s.Solution, ctx.Err()
}

type solver struct {
	lattice
	Solution
	// whole is G, for the whole network.
	whole []float64
}

// convolve adds stations to the network whose law is g.
func (s *solver) convolve(ctx context.Context, g []float64, stations []station) {
	var before []float64
	for _, q := range stations {
		if ctx.Err() != nil {
			return
		}
		if q.servers > 1 {
			before = append(before[:0], g...)
		}
		s.addGeometric(g, q)
		if q.servers == 1 {
			continue
		}
		// Horner's rule, from the states in which at most one server is idle down to the empty one.
		floats.Scale(q.chance(q.servers-1)/(1-q.utilization), g)
		for n := q.servers - 2; n >= 0 && ctx.Err() == nil; n-- {
			s.addJob(g, q)
			floats.AddScaled(g, q.chance(n), before)
		}
	}
}

// leaveEachOut finds the waits at stations of several servers, given the law g of all
// others, which it overwrites. Each needs the network without itself, and halving builds
// all n of those in n log n convolutions, with no subtraction.
func (s *solver) leaveEachOut(ctx context.Context, g []float64, stations []station) {
	switch {
	case len(stations) == 0 || ctx.Err() != nil:
	case len(stations) == 1:
		s.addGeometric(g, stations[0])
		s.findWaits(ctx, stations[0], g)
	default:
		left, right := stations[:len(stations)/2], stations[len(stations)/2:]
		withRight := slices.Clone(g)
		s.convolve(ctx, withRight, right)
		s.leaveEachOut(ctx, withRight, left)
		s.convolve(ctx, g, left)
		s.leaveEachOut(ctx, g, right)
	}
}

// findWaits overwrites g, the law of the network with a geometric number of jobs in place
// of station q. An arrival that waits finds all servers busy and two such numbers more,
// one ahead of a given place in the queue and one behind it. A closed job finds the network
// without itself (Lavenberg and Reiser 1980).
func (s *solver) findWaits(ctx context.Context, q station, g []float64) {
	s.addGeometric(g, q)
	for n := 0; n < q.servers && ctx.Err() == nil; n++ {
		s.addJob(g, q)
	}
	s.OpenWait[q.index] = q.wait() * s.full(g) / s.full(s.whole)
	for k := range s.Wait[q.index] {
		s.Wait[q.index][k] = q.wait() * s.short(g, k) / s.short(s.whole, k)
	}
}
