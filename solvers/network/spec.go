package network

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// Spec describes a network of queues.
type Spec struct {
	Stations []Station
	// Classes are in order of priority, the highest first.
	Classes []Class
	// Hold keeps a job on its server while its next station is full. Otherwise the
	// job is dropped. An arrival of an open class that finds no place is lost either way.
	Hold bool
}

// Unlimited as the Servers of a [Station] gives every job a server of its own.
const Unlimited = math.MaxInt32

// A Station is a group of like servers with one queue.
type Station struct {
	Name    string
	Servers int
	// Places counts the jobs in service too. Zero means no limit.
	Places     int
	Discipline queue.Discipline
}

// A Class is jobs of one kind. It has exactly one of Gaps, Source, Events and Jobs.
type Class struct {
	Name string
	// An open class arrives after independent Gaps, from a point process, or as measured Events.
	Gaps   dist.Dist
	Source traffic.Source
	Events series.Events
	// A closed class is so many Jobs. Each that leaves thinks, unless Think is nil, and enters again.
	Jobs  int
	Think dist.Dist

	// Service holds a law for each station, or nil where the class does not go.
	Service []dist.Dist
	// Enter holds the chance of beginning at each station. If it is nil, jobs begin
	// at the first that has a service.
	Enter []float64
	// Routing[i][j] is the chance of going from station i to j, and what a row lacks of 1
	// leaves. If Routing is nil, jobs visit the stations that have a service, in order.
	// If no job of a closed class ever leaves, its round ends on the way back to where it entered.
	Routing [][]float64
}

// Closed reports whether the class is a fixed number of jobs.
func (c Class) Closed() bool { return c.Jobs != 0 }

func (c Class) measured() bool { return c.Events.Times != nil }

// rounding is how far a sum of probabilities may lie from 1 and count as 1.
const rounding = 1e-9

func (s Spec) validate() error {
	if err := check.First(check.NotEmpty("stations", len(s.Stations)), check.NotEmpty("classes", len(s.Classes))); err != nil {
		return err
	}
	stations, classes := map[string]bool{}, map[string]bool{}
	for _, station := range s.Stations {
		if stations[station.Name] {
			return fmt.Errorf("two stations are named %q", station.Name)
		}
		stations[station.Name] = true
		if err := station.validate(); err != nil {
			return fmt.Errorf("station %q: %w", station.Name, err)
		}
	}
	for _, class := range s.Classes {
		if classes[class.Name] {
			return fmt.Errorf("two classes are named %q", class.Name)
		}
		classes[class.Name] = true
		if err := check.First(class.validateArrivals(), class.validateRoute(s.Stations)); err != nil {
			return fmt.Errorf("class %q: %w", class.Name, err)
		}
	}
	return nil
}

func (s Station) validate() error {
	roomy := s.Places == 0 || s.Places >= s.Servers || s.Servers == Unlimited
	return check.First(
		check.Closed("servers", float64(s.Servers), 1, Unlimited),
		check.Closed("places", float64(s.Places), 0, Unlimited),
		check.That(roomy, "places", float64(s.Places), fmt.Sprintf("be at least servers (%d), since it counts those in service", s.Servers)),
		s.Discipline.Validate())
}

func (c Class) validateArrivals() error {
	given := 0
	for _, has := range []bool{c.Gaps != nil, c.Source != nil, c.measured(), c.Closed()} {
		if has {
			given++
		}
	}
	switch {
	case given != 1:
		return errors.New("it needs either arrivals, for an open class, or jobs, for a closed one")
	case c.Think != nil && !c.Closed():
		return errors.New("think is for a closed class, which has jobs in place of arrivals")
	case c.Gaps != nil:
		return dist.CheckDuration("arrivals", c.Gaps)
	case c.measured():
		if err := c.Events.Validate(); err != nil {
			return err
		}
		if math.IsInf(c.rate(), 1) || math.IsNaN(c.rate()) {
			return errors.New("arrivals must have events at two or more different times")
		}
		return nil
	case c.Source != nil:
		points, ok := traffic.AsPointProcess(c.Source)
		if !ok {
			return fmt.Errorf("arrivals is %v, which has no separate arrivals", c.Source)
		}
		return check.Positive("the rate of arrivals", points.Rate())
	case c.Think != nil:
		if err := dist.CheckDuration("think", c.Think); err != nil {
			return err
		}
	}
	return check.Closed("jobs", float64(c.Jobs), 1, 1e9)
}

// rate returns the arrival rate of a valid class, which is 0 for a closed one.
func (c Class) rate() float64 {
	switch {
	case c.Gaps != nil:
		return 1 / c.Gaps.Mean()
	case c.Source != nil:
		points, _ := traffic.AsPointProcess(c.Source)
		return points.Rate()
	case c.measured():
		times := c.Events.Times
		return float64(len(times)-1) / (times[len(times)-1] - times[0])
	}
	return 0
}

func (c Class) validateRoute(stations []Station) error {
	n := len(stations)
	switch {
	case !slices.ContainsFunc(c.Service, func(law dist.Dist) bool { return law != nil }):
		return errors.New("service names no station")
	case len(c.Service) != n || c.Enter != nil && len(c.Enter) != n || c.Routing != nil && len(c.Routing) != n:
		return fmt.Errorf("service, enter and routing must have an entry for each of the %d stations", n)
	}
	for i, law := range c.Service {
		if law == nil {
			continue
		}
		if err := dist.CheckDuration(fmt.Sprintf("the service at %q", stations[i].Name), law); err != nil {
			return err
		}
	}
	if c.Enter != nil {
		sum, err := c.validateChances("enter", c.Enter, stations)
		if err != nil {
			return err
		}
		if math.Abs(sum-1) > rounding {
			return fmt.Errorf("the chances in enter sum to %.10g; they must sum to 1", sum)
		}
	}
	for i, row := range c.Routing {
		what := fmt.Sprintf("the routing from %q", stations[i].Name)
		sum, err := c.validateChances(what, row, stations)
		switch {
		case err != nil:
			return err
		case sum > 1+rounding:
			return fmt.Errorf("the chances in %s sum to %.10g; they must sum to at most 1", what, sum)
		case sum > 0 && c.Service[i] == nil:
			return fmt.Errorf("routing leads on from %q, where the class has no service", stations[i].Name)
		}
	}
	return nil
}

// validateChances checks the chances of going to each station, and returns their sum.
func (c Class) validateChances(what string, chances []float64, stations []Station) (sum float64, err error) {
	if len(chances) != 0 && len(chances) != len(stations) {
		return 0, fmt.Errorf("%s must have an entry for each of the %d stations", what, len(stations))
	}
	for j, p := range chances {
		if !(p >= 0 && p <= 1) {
			return 0, fmt.Errorf("%s gives %q a chance of %g; it must lie in [0, 1]", what, stations[j].Name, p)
		}
		if p > 0 && c.Service[j] == nil {
			return 0, fmt.Errorf("%s leads to %q, where the class has no service", what, stations[j].Name)
		}
		sum += p
	}
	return sum, nil
}
