package queue

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic"
)

// Spec describes a first-come, first-served queue.
type Spec struct {
	// Exactly one of Gaps and Source gives the arrivals. Gaps are independent
	// times between arrivals, and may have an infinite mean. Source is a point
	// process, each arrival of which is one customer.
	Gaps   dist.Dist
	Source traffic.Source

	Service dist.Dist
	Servers int
	// Places counts the customers in service too. Zero means no limit.
	Places int
}

// Validate reports what keeps s from describing a queue. It does not ask for a
// steady state; see [Spec.Stable].
func (s Spec) Validate() error {
	switch {
	case (s.Gaps == nil) == (s.Source == nil):
		return errors.New("arrivals must be either a dist of gaps or a source")
	case s.Service == nil:
		return errors.New("service is missing")
	case s.Gaps != nil:
		if err := checkGaps(s.Gaps); err != nil {
			return err
		}
	default:
		p, ok := traffic.AsPointProcess(s.Source)
		if !ok {
			return fmt.Errorf("arrivals is %v, which has no separate arrivals; the link module takes such sources", s.Source)
		}
		if err := check.Positive("the rate of arrivals", p.Rate()); err != nil {
			return err
		}
	}
	if err := dist.CheckDuration("service", s.Service); err != nil {
		return err
	}
	return check.First(
		check.That(s.Rate() == 0 || s.Load() >= 1e-200 && s.Load() <= 1e200, "the load", s.Load(), "lie in [1e-200, 1e200]"),
		check.Count("servers", s.Servers, 1),
		check.That(s.Places == 0 || s.Places >= s.Servers, "places", float64(s.Places),
			fmt.Sprintf("be at least servers (%d), since it counts those in service", s.Servers)))
}

// checkGaps is dist.CheckDuration, except that the mean may be infinite.
func checkGaps(d dist.Dist) error {
	if lo, _ := d.Support(); lo >= 0 && math.IsInf(d.Mean(), 1) {
		return nil
	}
	return dist.CheckDuration("arrivals", d)
}

// Rate returns the arrival rate of a valid s. It is 0 for gaps of infinite mean.
func (s Spec) Rate() float64 {
	if s.Gaps != nil {
		return 1 / s.Gaps.Mean()
	}
	p, _ := traffic.AsPointProcess(s.Source)
	return p.Rate()
}

// Load returns the offered load of a valid s, in erlangs.
func (s Spec) Load() float64 { return s.Rate() * s.Service.Mean() }

// Stable returns an error if the valid queue s grows without bound.
func (s Spec) Stable() error {
	load := s.Load()
	if s.Places > 0 || s.Servers >= fewestStable(load) || s.neverWaits() {
		return nil
	}
	return fmt.Errorf("the queue is unstable: the load is %.6g erlangs and servers is %d; it needs at least %d servers, a load below %d, or a limit on places",
		load, s.Servers, fewestStable(load), s.Servers)
}

// fewestStable returns the fewest servers that keep up with a load. One that
// rounding has left just below a whole number counts as that number.
func fewestStable(load float64) int { return int(min(math.Floor(load*(1+1e-14)), 1<<30)) + 1 }

// neverWaits reports whether every service ends before the next arrival.
func (s Spec) neverWaits() bool {
	gaps := s.Gaps
	if gaps == nil {
		var ok bool
		if gaps, ok = traffic.AsRenewal(s.Source); !ok {
			return false
		}
	}
	shortest, _ := gaps.Support()
	_, longest := s.Service.Support()
	return longest <= shortest
}

// String returns the script map that describes s.
func (s Spec) String() string {
	var arrivals fmt.Stringer = s.Source
	if s.Gaps != nil {
		arrivals = s.Gaps
	}
	fields := []check.Field{{Key: "arrivals", Value: fmt.Sprint(arrivals)}, {Key: "service", Value: fmt.Sprint(s.Service)}}
	if s.Servers != 1 {
		fields = append(fields, check.Field{Key: "servers", Value: strconv.Itoa(s.Servers)})
	}
	if s.Places != 0 {
		fields = append(fields, check.Field{Key: "places", Value: strconv.Itoa(s.Places)})
	}
	return check.Map(fields...)
}
