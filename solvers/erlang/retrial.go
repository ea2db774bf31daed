package erlang

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// Retrial is a group of servers without a queue, whose blocked callers each try again after
// exponential times until they get through.
type Retrial struct {
	Servers                             int
	ArrivalRate, ServiceTime, RetryTime float64
}

// Retrying is the steady state of a [Retrial].
type Retrying struct {
	// Blocking is that of first attempts.
	Blocking float64
	// Waiting is the mean number of callers between two attempts.
	Waiting float64
	// MeanWait is the time until a caller gets through, and Retries its further attempts.
	MeanWait, Retries float64
}

// Solve reduces the chain level by level, a level being the number of waiting callers. Only a
// full group moves up, so a level costs one pass over the servers (Phung-Duc and others 2013).
// The levels are doubled until the result settles.
func (r Retrial) Solve(ctx context.Context) (Retrying, error) {
	err := check.First(check.Closed("servers", float64(r.Servers), 1, 1e6), check.NonNegative("arrival_rate", r.ArrivalRate),
		check.Positive("service_time", r.ServiceTime), check.Closed("retry_time / service_time", r.RetryTime/r.ServiceTime, 1e-12, 1e12))
	if err != nil {
		return Retrying{}, err
	}
	load := snap(r.ArrivalRate * r.ServiceTime)
	if load >= float64(r.Servers) {
		return Retrying{}, fmt.Errorf("the load is %.6g erlangs and servers is %d; nobody gives up, so the load must be below the servers",
			load, r.Servers)
	}
	lost, err := B(float64(r.Servers), load)
	if err = check.First(err, job.Reserve(ctx, 4*float64(r.Servers))); err != nil || lost < 1e-250 {
		return Retrying{Blocking: lost}, err
	}
	// At least as many wait as if no retry were ever blocked.
	before := Retrying{Waiting: load * lost * r.RetryTime / r.ServiceTime}
	for levels := 64; max(float64(levels), 4*before.Waiting)*float64(r.Servers+10) < 2e9; levels *= 2 {
		s, err := r.upTo(ctx, levels, load)
		if err != nil || levels > 64 && math.Abs(s.Waiting-before.Waiting) <= 1e-11*s.Waiting {
			return s, err
		}
		before = s
	}
	return Retrying{}, fmt.Errorf("over %.3g callers wait at once, too many to follow; "+
		"the load is too near the servers, or retry_time too long", before.Waiting)
}

// upTo solves the chain in which at most so many callers wait. Time is in mean services.
func (r Retrial) upTo(ctx context.Context, levels int, load float64) (Retrying, error) {
	c := r.Servers
	level := retrialLevel{load: load, times: make([]float64, c+1), returns: make([]float64, c+1), slopes: make([]float64, c)}
	// These are sums over the levels done, for a mass of unit with all servers busy in the next one down.
	unit, mass, full, waiting := 1.0, 0.0, 0.0, 0.0
	for n := levels; n >= 0; n-- {
		if n%64 == 0 && ctx.Err() != nil {
			return Retrying{}, ctx.Err()
		}
		retries := float64(n) * r.ServiceTime / r.RetryTime
		free := level.solve(retries)
		mass += unit * (free + 1)
		full += unit
		waiting += unit * (free + 1) * float64(n)
		if n == 0 {
			break
		}
		// As much enters the level from below as leaves it by retries.
		ratio := load / (retries * free)
		floats.ScaleTo(level.returns[1:], ratio*retries, level.times[:c])
		unit /= ratio
		total := mass + unit
		unit, mass, full, waiting = unit/total, mass/total, full/total, waiting/total
	}
	s := Retrying{Blocking: full / mass, Waiting: waiting / mass}
	s.MeanWait = s.Waiting / r.ArrivalRate
	s.Retries = s.MeanWait / r.RetryTime
	return s, nil
}

// retrialLevel is one level, by the number of busy servers.
type retrialLevel struct {
	load float64
	// returns holds the rates from the full group into each state by way of higher levels.
	returns       []float64
	times, slopes []float64
}

// solve sets the times, that of the full group being 1, and returns the sum of the others. It
// balances the flows across each cut, and so never subtracts.
func (l retrialLevel) solve(retries float64) (free float64) {
	c := len(l.slopes)
	// below is the time under a state, for each unit of time in it.
	var below, offset float64
	for i := range c {
		leave := l.load + retries*(1+below)
		offset = (l.load*offset + l.returns[i]) / leave
		l.times[i], l.slopes[i] = offset, float64(i+1)/leave
		below = min((1+below)*l.slopes[i], 1e300)
	}
	l.times[c] = 1
	for i := c - 1; i >= 0; i-- {
		l.times[i] += l.slopes[i] * l.times[i+1]
		if l.times[i] < 1e-290 { // subnormal numbers are slow
			l.times[i] = 0
		}
		free += l.times[i]
	}
	return free
}
