package erlang

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
)

// Day is a [Center] that changes from one interval to the next. It starts empty, and the
// queue is carried over. The call of a server who leaves goes back to the queue.
type Day struct {
	Intervals []Center
	// Length is that of each interval.
	Length float64
}

// Interval is what happens in one interval of a [Day].
type Interval struct {
	Servers int
	// Calls and Abandoned are the expected numbers that arrive and that hang up in it.
	Calls, Abandoned float64
	// WaitProbability and ServiceLevel are over its arrivals. The level takes its servers to
	// stay for as long as an answer counts.
	WaitProbability, ServiceLevel float64
	// MeanWait is all the waiting within it, over its calls.
	MeanWait, MeanQueue, Occupancy float64
	// Carried is the mean number who still wait at its end.
	Carried float64
}

// mostPresent bounds the calls at once that a day can follow.
const mostPresent = 1e6

func (d Day) validate(answerWithin float64) error {
	for i, c := range d.Intervals {
		if err := c.validate(); err != nil {
			return fmt.Errorf("interval %d: %w", i, err)
		}
	}
	return check.First(check.NotEmpty("arrival_rate", len(d.Intervals)), check.Positive("interval", d.Length),
		check.NonNegative("answer_within", answerWithin))
}

// Follow returns each interval with the given servers.
func (d Day) Follow(ctx context.Context, servers []int, answerWithin float64) ([]Interval, error) {
	if err := d.validate(answerWithin); err != nil {
		return nil, err
	}
	if len(servers) != len(d.Intervals) {
		return nil, fmt.Errorf("there are %d values of servers for %d intervals", len(servers), len(d.Intervals))
	}
	rows, present := make([]Interval, len(servers)), []float64{1}
	for i, c := range d.Intervals {
		var err error
		rows[i], present, err = c.through(ctx, present, servers[i], d.Length, answerWithin)
		if err != nil {
			return nil, fmt.Errorf("interval %d: %w", i, err)
		}
		job.Progress(ctx, "following the day", float64(i+1)/float64(len(servers)))
	}
	return rows, nil
}

// through follows one interval, from a law of the number present to that at its end.
func (c Center) through(ctx context.Context, present []float64, servers int, length, within float64) (Interval, []float64, error) {
	if err := check.Closed("servers", float64(servers), 0, maxServers); err != nil {
		return Interval{}, nil, err
	}
	top := c.mostReached(len(present)-1, servers, length)
	if err := check.First(check.Closed("the number of calls at once", top, 0, mostPresent), job.Reserve(ctx, 12*top)); err != nil {
		return Interval{}, nil, err
	}
	chain, err := line(int(top), func(n int) (up, down float64) {
		return c.ArrivalRate, float64(min(n, servers))/c.ServiceTime + float64(max(n-servers, 0))/c.Patience
	})
	if err != nil {
		return Interval{}, nil, err
	}
	end, mean, err := chain.Over(ctx, append(slices.Clone(present), make([]float64, chain.Len()-len(present))...), length)
	if err != nil {
		return Interval{}, nil, err
	}
	row := Interval{Servers: servers, Calls: c.ArrivalRate * length}
	for n := range mean {
		row.MeanQueue += mean[n] * float64(max(n-servers, 0))
		row.Carried += end[n] * float64(max(n-servers, 0))
		row.Occupancy += mean[n] * float64(min(n, servers)) / float64(max(servers, 1))
	}
	row.Abandoned = row.MeanQueue * length / c.Patience
	if row.Calls > 0 {
		row.MeanWait = row.MeanQueue / c.ArrivalRate
	}
	ahead := trimmed(mean[min(servers, len(mean)):])
	row.WaitProbability = min(floats.Sum(ahead), 1)
	answered, err := c.answered(ctx, ahead, servers, within)
	row.ServiceLevel = min(1-row.WaitProbability+answered, 1)
	return row, trimmed(end), err
}

// mostReached bounds the number present in an interval, but for a chance of about 1e-15.
func (c Center) mostReached(start, servers int, length float64) float64 {
	beyond := func(mean float64) float64 { return mean + 9*math.Sqrt(mean) + 40 }
	arrivals, services := c.ArrivalRate*length, float64(servers)*length/c.ServiceTime
	// The queue is a random walk, which patience only holds back.
	climb := max(arrivals-services, 0) + 9*math.Sqrt(arrivals+services) + 40
	if arrivals < services {
		climb = min(climb, 40/math.Log(services/arrivals)+1)
	}
	if !math.IsInf(c.Patience, 1) {
		climb = min(climb, beyond(c.ArrivalRate*c.Patience))
	}
	return math.Ceil(min(float64(start)+beyond(arrivals), float64(max(start, servers))+climb))
}

// answered returns the chance of having to wait, and yet being answered within a time.
// ahead holds the chances of finding every server busy and 0, 1, 2, ... callers waiting.
func (c Center) answered(ctx context.Context, ahead []float64, servers int, within float64) (float64, error) {
	if within == 0 || servers == 0 || floats.Sum(ahead) == 0 {
		return 0, nil
	}
	const served, gone, first = 0, 1, 2
	b := markov.NewBuilder()
	b.EndState()
	b.EndState()
	for k := range ahead {
		next := first + k - 1
		if k == 0 {
			next = served
		}
		b.Move(next, float64(servers)/c.ServiceTime+float64(k)/c.Patience)
		b.Move(gone, 1/c.Patience)
		b.EndState()
	}
	chain, err := b.Chain()
	if err != nil {
		return 0, err
	}
	end, _, err := chain.Over(ctx, slices.Concat(make([]float64, first), ahead), within)
	if err != nil {
		return 0, err
	}
	return end[served], nil
}

// line returns the birth-death chain on 0 to top.
func line(top int, rates func(n int) (up, down float64)) (*markov.Chain, error) {
	b := markov.NewBuilder()
	for n := range top + 1 {
		up, down := rates(n)
		b.Move(min(n+1, top), up)
		b.Move(max(n-1, 0), down)
		b.EndState()
	}
	return b.Chain()
}

// trimmed cuts off the negligible end of a law.
func trimmed(law []float64) []float64 {
	for len(law) > 1 && law[len(law)-1] < 1e-18 {
		law = law[:len(law)-1]
	}
	return law
}
