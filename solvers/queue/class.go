package queue

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic"
)

// A Discipline is the order in which a queue serves its customers. Within a class
// that is always the order of arrival.
type Discipline string

// The disciplines.
const (
	// FIFO serves in the order of arrival, whatever the class.
	FIFO Discipline = "fifo"
	// Priority gives a free server to the first class that has a customer waiting.
	Priority Discipline = "priority"
	// Preemptive also takes a server from the latest customer of the last class in
	// service, who resumes later with no work lost.
	Preemptive Discipline = "preemptive"
	// Sharing serves all n customers at once, each at the speed min(1, servers/n).
	Sharing Discipline = "sharing"
)

// Disciplines returns every discipline.
func Disciplines() []Discipline { return []Discipline{FIFO, Priority, Preemptive, Sharing} }

// InOrder reports whether d is [FIFO], or the zero value that stands for it.
func (d Discipline) InOrder() bool { return d == FIFO || d == "" }

// Validate returns an error for an unknown discipline.
func (d Discipline) Validate() error {
	if d == "" || slices.Contains(Disciplines(), d) {
		return nil
	}
	return fmt.Errorf("discipline is %q; it must be one of %v", string(d), Disciplines())
}

// Class is one kind of customer. Its arrivals are independent of the other
// classes', and its fields mean what they do in a [Spec].
type Class struct {
	// Name may be empty.
	Name    string
	Gaps    dist.Dist
	Source  traffic.Source
	Service dist.Dist
}

// Classes lists the classes of a queue, the highest priority first.
type Classes []Class

func (classes Classes) validate() error {
	if len(classes) == 0 {
		return errors.New("classes is empty; it must hold at least one class")
	}
	named := map[string]int{}
	for i, class := range classes {
		if err := class.validate(); err != nil {
			return fmt.Errorf("classes[%d]: %w", i, err)
		}
		first, taken := named[class.Name]
		if taken && class.Name != "" {
			return fmt.Errorf("classes[%d] and classes[%d] are both named %q", first, i, class.Name)
		}
		named[class.Name] = i
	}
	return nil
}

func (c Class) validate() error {
	if err := c.validateArrivals(); err != nil {
		return err
	}
	if c.Service == nil {
		return errors.New("service is missing")
	}
	if err := dist.CheckDuration("service", c.Service); err != nil {
		return err
	}
	load := c.Load()
	return check.That(c.Rate() == 0 || load >= 1e-200 && load <= 1e200, "the load", load, "lie in [1e-200, 1e200]")
}

func (c Class) validateArrivals() error {
	if (c.Gaps == nil) == (c.Source == nil) {
		return errors.New("arrivals must be either a dist of gaps or a source; measured events can only be simulated")
	}
	if c.Gaps != nil {
		return checkTimes("arrivals", c.Gaps)
	}
	process, ok := traffic.AsPointProcess(c.Source)
	if !ok {
		return fmt.Errorf("arrivals is %v, which has no separate arrivals; a link takes such sources", c.Source)
	}
	return check.Positive("the rate of arrivals", process.Rate())
}

// checkTimes is dist.CheckDuration, except that the mean may be infinite.
func checkTimes(name string, d dist.Dist) error {
	shortest, _ := d.Support()
	if shortest >= 0 && math.IsInf(d.Mean(), 1) {
		return nil
	}
	return dist.CheckDuration(name, d)
}

// Rate returns the arrival rate of a valid class. It is 0 for gaps of infinite mean.
func (c Class) Rate() float64 {
	if c.Gaps != nil {
		return 1 / c.Gaps.Mean()
	}
	process, _ := traffic.AsPointProcess(c.Source)
	return process.Rate()
}

// Load returns the offered load of a valid class, in erlangs.
func (c Class) Load() float64 { return c.Rate() * c.Service.Mean() }

// renewalGaps returns the law of the gaps if they are independent, or else nil.
func (c Class) renewalGaps() dist.Dist {
	if c.Gaps != nil {
		return c.Gaps
	}
	if coin, ok := c.Source.(traffic.Bernoulli); ok {
		return geometricGaps(coin)
	}
	gaps, ok := traffic.AsRenewal(c.Source)
	if !ok {
		return nil
	}
	return gaps
}

// geometricGaps returns the gaps of a Bernoulli process, or nil if they are out of range.
func geometricGaps(coin traffic.Bernoulli) dist.Dist {
	slots, err := dist.NewGeometric(min(coin.Rate()*coin.Slot(), 1), 1)
	if err != nil {
		return nil
	}
	gaps, err := dist.Scale(slots, coin.Slot())
	if err != nil {
		return nil
	}
	return gaps
}

// mostInService returns the most servers that the class can hold at once, or
// servers+1 if that is more than there are.
func (c Class) mostInService(servers int) int {
	source := c.Source
	if c.Gaps != nil {
		// Only the shortest gap counts, and a source cannot have gaps of infinite mean.
		shortest, _ := c.Gaps.Support()
		steady, err := dist.NewDeterministic(shortest)
		if err == nil {
			source, err = traffic.NewRenewal(steady)
		}
		if err != nil {
			return servers + 1
		}
	}
	return 1 + sort.Search(servers, func(n int) bool { return traffic.NeverWaits(source, c.Service, n+1) })
}

func (c Class) fields() []check.Field {
	var fields []check.Field
	if c.Name != "" {
		fields = append(fields, check.Field{Key: "name", Value: strconv.Quote(c.Name)})
	}
	var arrivals fmt.Stringer = c.Source
	if c.Gaps != nil {
		arrivals = c.Gaps
	}
	return append(fields, check.Field{Key: "arrivals", Value: fmt.Sprint(arrivals)}, check.Field{Key: "service", Value: fmt.Sprint(c.Service)})
}

// String returns the script list that describes the classes.
func (classes Classes) String() string {
	items := make([]string, len(classes))
	for i, class := range classes {
		items[i] = check.Map(class.fields()...)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// poisson reports whether the arrivals are a Poisson process.
func (c Class) poisson() bool {
	gaps := c.renewalGaps()
	if gaps == nil {
		return false
	}
	_, exponential := dist.ExponentialRate(gaps)
	return exponential
}
