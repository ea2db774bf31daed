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

// Spec describes a queue.
type Spec struct {
	// Exactly one of Gaps and Source gives the arrivals. Gaps are independent
	// times between arrivals, and may have an infinite mean. Source is a point
	// process, each arrival of which is one customer.
	Gaps   dist.Dist
	Source traffic.Source

	Service dist.Dist
	Servers int
	// Places counts the customers in service too, of all classes. Zero means no
	// limit. An arrival that finds no place is lost, whatever its class.
	Places int

	// Classes takes the place of Gaps, Source and Service where customers are of
	// several kinds. It is a pointer so that a Spec stays comparable.
	Classes *Classes
	// Discipline is the order of service. The zero value means [FIFO].
	Discipline Discipline
	// Patience is the law of the time after which a customer whose service has not
	// begun gives up. Nil means that nobody does.
	Patience dist.Dist
}

// ClassList returns the classes of s. A queue without Classes has one, unnamed.
func (s Spec) ClassList() []Class {
	if s.Classes != nil {
		return *s.Classes
	}
	return []Class{{Gaps: s.Gaps, Source: s.Source, Service: s.Service}}
}

// Validate reports what keeps s from describing a queue. It does not ask for a
// steady state; see [Spec.Stable].
func (s Spec) Validate() error {
	if err := check.First(s.validateClasses(), s.Discipline.Validate()); err != nil {
		return err
	}
	if s.Patience != nil {
		if err := checkTimes("patience", s.Patience); err != nil {
			return err
		}
	}
	return check.First(
		check.Count("servers", s.Servers, 1),
		check.That(s.Places == 0 || s.Places >= s.Servers, "places", float64(s.Places),
			fmt.Sprintf("be at least servers (%d), since it counts those in service", s.Servers)))
}

func (s Spec) validateClasses() error {
	if s.Classes == nil {
		return s.ClassList()[0].validate()
	}
	if s.Gaps != nil || s.Source != nil || s.Service != nil {
		return errors.New("a queue with classes takes its arrivals and service from them; give those in each class")
	}
	return s.Classes.validate()
}

// Rate returns the arrival rate of a valid s. It is 0 for gaps of infinite mean.
func (s Spec) Rate() float64 {
	var rate float64
	for _, class := range s.ClassList() {
		rate += class.Rate()
	}
	return rate
}

// Load returns the offered load of a valid s, in erlangs.
func (s Spec) Load() float64 {
	var load float64
	for _, class := range s.ClassList() {
		load += class.Load()
	}
	return load
}

// Stable returns an error if the valid queue s grows without bound.
func (s Spec) Stable() error {
	load := s.Load()
	if s.Places > 0 || s.Patience != nil || s.Servers >= fewestStable(load) || s.NeverWaits() {
		return nil
	}
	return fmt.Errorf("the queue is unstable: the load is %.6g erlangs and servers is %d; "+
		"it needs at least %d servers, a load below %d, or a limit on places", load, s.Servers, fewestStable(load), s.Servers)
}

// fewestStable returns the fewest servers that keep up with a load. One that
// rounding has left just below a whole number counts as that number.
func fewestStable(load float64) int { return int(min(math.Floor(load*(1+1e-14)), 1<<30)) + 1 }

// NeverWaits reports whether every arrival to the valid queue s is sure to find a
// free server, as in D/D/c at a load of at most c.
func (s Spec) NeverWaits() bool {
	free := min(s.Servers, math.MaxInt-1)
	for _, class := range s.ClassList() {
		free -= class.mostInService(free)
		if free < 0 {
			return false
		}
	}
	return true
}

// String returns the script map that describes s.
func (s Spec) String() string {
	var fields []check.Field
	if s.Classes != nil {
		fields = append(fields, check.Field{Key: "classes", Value: s.Classes.String()})
	} else {
		fields = s.ClassList()[0].fields()
	}
	if s.Servers != 1 {
		fields = append(fields, check.Field{Key: "servers", Value: strconv.Itoa(s.Servers)})
	}
	if s.Places != 0 {
		fields = append(fields, check.Field{Key: "places", Value: strconv.Itoa(s.Places)})
	}
	if !s.Discipline.InOrder() {
		fields = append(fields, check.Field{Key: "discipline", Value: strconv.Quote(string(s.Discipline))})
	}
	if s.Patience != nil {
		fields = append(fields, check.Field{Key: "patience", Value: s.Patience.String()})
	}
	return check.Map(fields...)
}
