package erlang

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
)

// Center is a stream of Poisson calls with exponential holding times, which
// wait for a server in order of arrival. Times are in any one unit.
type Center struct {
	ArrivalRate float64
	ServiceTime float64 // mean
	// Patience is the mean of the exponential time after which a waiting caller
	// hangs up: Palm's model, or Erlang A. +Inf gives Erlang C.
	Patience float64
}

func (c Center) validate() error {
	return check.First(
		check.NonNegative("arrival_rate", c.ArrivalRate),
		check.Positive("service_time", c.ServiceTime),
		check.That(c.Patience > 0, "patience", c.Patience, "be positive"),
		check.Closed("arrival_rate * service_time", c.load(), 0, maxServers/2))
}

// load returns the offered load. A product that rounding leaves just beside a
// whole number is that number, or 0.7*10 erlangs could be stable on 7 servers.
func (c Center) load() float64 { return snap(c.ArrivalRate * c.ServiceTime) }

// snap returns the whole number that v stands for, if v is within the rounding
// of a few operations on decimal inputs, and otherwise v.
func snap(v float64) float64 {
	n := math.Round(v)
	if math.Abs(v-n) <= 1e-14*n {
		return n
	}
	return v
}

// Waiting is the steady state of a [Center]. Shares and means are over all
// callers, those who abandon included.
type Waiting struct {
	Load            float64
	WaitProbability float64
	Abandonment     float64
	MeanWait        float64
	MeanQueue       float64
	Occupancy       float64 // busy share of the servers' time

	// Both take a time and are conditional on having to wait: the chance of
	// still waiting then, and that of not having been answered by then.
	waiting, unanswered func(t float64) (float64, error)
}

// Solve returns the steady state with the given real number of servers.
func (c Center) Solve(servers float64) (Waiting, error) {
	if err := check.First(c.validate(), check.Closed("servers", servers, 0, maxServers)); err != nil {
		return Waiting{}, err
	}
	load := c.load()
	if load > 0 && !math.IsInf(c.Patience, 1) {
		return c.abandoning(servers)
	}
	p, err := C(servers, load)
	if err != nil || load == 0 {
		return Waiting{}, err
	}
	delay := c.ServiceTime / (servers - load)
	tail := func(t float64) (float64, error) { return math.Exp(-t / delay), nil }
	return Waiting{
		Load: load, WaitProbability: p, MeanWait: p * delay, MeanQueue: p * load / (servers - load),
		Occupancy: load / servers, waiting: tail, unanswered: tail,
	}, nil
}

// WaitCCDF returns the chance that a caller is still waiting after time t.
func (w Waiting) WaitCCDF(t float64) (float64, error) { return w.share("t", t, w.waiting) }

// ServiceLevel returns the share of all callers who are answered within the
// given time. One who abandons counts as not answered.
func (w Waiting) ServiceLevel(within float64) (float64, error) {
	missed, err := w.share("answer_within", within, w.unanswered)
	return 1 - missed, err
}

func (w Waiting) share(name string, t float64, given func(float64) (float64, error)) (float64, error) {
	if err := check.NonNegative(name, t); err != nil || w.WaitProbability == 0 {
		return 0, err
	}
	p, err := given(t)
	return w.WaitProbability * min(p, 1), err
}
