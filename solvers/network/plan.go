package network

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/queue"
)

// A Plan is a valid network with its flows: what solving and simulating both start from.
type Plan struct {
	// Spec has every name, discipline, entry and routing filled in. A station that
	// cannot fill has no Places, and one that a class cannot reach has no Service.
	Spec
	// Rates are the arrival rates of the classes, and 0 for closed ones.
	Rates []float64
	// Visits[c][s] is how often a job of class c comes to station s in one round, if it is not dropped.
	Visits [][]float64
	// Loads are the erlangs that open classes bring to each station, if none of their jobs is lost.
	Loads []float64
	// Most is the most jobs that each station can have at once, or [Unlimited].
	Most []int
}

// NewPlan validates a network and solves its traffic equations (Jackson 1957). It does not
// ask for a steady state; see [Plan.Stable].
func NewPlan(ctx context.Context, s Spec) (Plan, error) {
	s.Stations, s.Classes = slices.Clone(s.Stations), slices.Clone(s.Classes)
	for i, station := range s.Stations {
		s.Stations[i].Name = cmp.Or(station.Name, fmt.Sprint("station ", i))
		s.Stations[i].Discipline = cmp.Or(station.Discipline, queue.FIFO)
	}
	for r, class := range s.Classes {
		s.Classes[r].Name = cmp.Or(class.Name, fmt.Sprint("class ", r))
	}
	if err := s.validate(); err != nil {
		return Plan{}, err
	}
	n := len(s.Stations)
	if err := job.Reserve(ctx, float64(n)*float64(n)*float64(len(s.Classes)+2)); err != nil {
		return Plan{}, err
	}
	p := Plan{Spec: s, Loads: make([]float64, n), Most: make([]int, n)}
	for r := range p.Classes {
		if err := p.addClass(ctx, &p.Classes[r]); err != nil {
			return Plan{}, fmt.Errorf("class %q: %w", p.Classes[r].Name, err)
		}
	}
	for i := range p.Stations {
		p.limit(i)
	}
	return p, p.checkReentry()
}

func (p *Plan) addClass(ctx context.Context, c *Class) error {
	c.fillRoute()
	reached := reachable(c.Enter, c.Routing)
	for i, law := range c.Service {
		if law != nil && !reached[i] {
			job.Warn(ctx, "class %q has a service at %q, but its routing never leads there", c.Name, p.Stations[i].Name)
			c.Service[i] = nil
			clear(c.Routing[i])
		}
	}
	c.endRounds()
	trapped := c.trapped()
	if trapped >= 0 {
		return fmt.Errorf("jobs that reach %q never leave; some row of routing on their way must sum to less than 1", p.Stations[trapped].Name)
	}
	visits, err := visitCounts(ctx, c.Enter, c.Routing)
	if err != nil {
		return err
	}
	p.Rates = append(p.Rates, c.rate())
	p.Visits = append(p.Visits, visits)
	for i, law := range c.Service {
		if law == nil {
			continue
		}
		p.Loads[i] += c.rate() * visits[i] * law.Mean()
		p.Most[i] = min(p.Most[i]+cmp.Or(c.Jobs, Unlimited), Unlimited)
		demand := visits[i] * law.Mean() * cmp.Or(c.rate(), 1)
		if !(demand >= 1e-100 && demand <= 1e100) {
			return fmt.Errorf("its demand on %q is %g; it must lie in [1e-100, 1e100]", p.Stations[i].Name, demand)
		}
	}
	return nil
}

// limit settles the servers and places of a station.
func (p *Plan) limit(i int) {
	s := &p.Stations[i]
	if s.Places == 0 {
		return
	}
	s.Servers = min(s.Servers, s.Places)
	if s.Places >= p.Most[i] {
		s.Places = 0
	} else {
		p.Most[i] = s.Places
	}
}

// checkReentry refuses a closed class that does not think, where that would make a job
// be dropped again and again in no time, or keep its place for ever.
func (p Plan) checkReentry() error {
	for _, c := range p.Classes {
		for i, s := range p.Stations {
			if !c.Closed() || c.Think != nil || c.Enter[i] == 0 || s.Places == 0 {
				continue
			}
			if !p.Hold {
				return fmt.Errorf("class %q does not think, so a job that finds %q full would be dropped over and over in no time; "+
					"give it a time to think, or hold jobs instead", c.Name, s.Name)
			}
			if c.Enter[i] == 1 && floats.Sum(c.Routing[i]) == c.Routing[i][i] {
				return fmt.Errorf("class %q does not think and visits only %q, so its jobs would keep their places there for ever; "+
					"give it a time to think", c.Name, s.Name)
			}
		}
	}
	return nil
}

// Stable returns an error if the queue at some station is sure to grow without bound.
// Jobs that a full station may drop on their way are not counted.
func (p Plan) Stable(ctx context.Context) error {
	loads, err := p.sureLoads(ctx)
	if err != nil {
		return err
	}
	worst, utilization := 0, 0.0
	for i, s := range p.Stations {
		if s.Servers != Unlimited && loads[i]/float64(s.Servers) > utilization {
			worst, utilization = i, loads[i]/float64(s.Servers)
		}
	}
	if utilization < 1-1e-14 {
		return nil
	}
	s := p.Stations[worst]
	return fmt.Errorf("station %q is unstable: its load is %.6g erlangs and servers is %d; it needs at least %.0f servers, or a load below %d",
		s.Name, loads[worst], s.Servers, math.Floor(loads[worst]*(1+1e-14))+1, s.Servers)
}

// sureLoads returns the erlangs at each station from jobs that cannot have been lost.
func (p Plan) sureLoads(ctx context.Context) ([]float64, error) {
	if !p.limited() {
		return p.Loads, nil
	}
	roomy := make([]float64, len(p.Stations))
	for i, s := range p.Stations {
		if s.Places == 0 {
			roomy[i] = 1
		}
	}
	kept := func(chances []float64) []float64 { return floats.MulTo(make([]float64, len(roomy)), chances, roomy) }
	loads := make([]float64, len(p.Stations))
	for r, c := range p.Classes {
		routing := slices.Clone(c.Routing)
		for i := range routing {
			if !p.Hold {
				routing[i] = kept(routing[i])
			}
		}
		visits, err := visitCounts(ctx, kept(c.Enter), routing)
		if err != nil {
			return nil, err
		}
		for i, v := range visits {
			loads[i] += p.Rates[r] * v * p.mean(r, i)
		}
	}
	return loads, nil
}

// limited reports whether some station can be full.
func (p Plan) limited() bool {
	return slices.ContainsFunc(p.Stations, func(s Station) bool { return s.Places > 0 })
}

// contended reports whether station i can have more jobs than servers.
func (p Plan) contended(i int) bool { return p.Most[i] > p.Stations[i].Servers }

// mean returns the mean service of class r at station i, or 0 if it does not go there.
func (p Plan) mean(r, i int) float64 { return meanOf(p.Classes[r].Service[i]) }

func meanOf(law dist.Dist) float64 {
	if law == nil {
		return 0
	}
	return law.Mean()
}

// demand returns the service that a job of class r needs at station i in one round.
func (p Plan) demand(r, i int) float64 { return p.Visits[r][i] * p.mean(r, i) }

// table returns zeros by class and station.
func (p Plan) table() [][]float64 {
	rows := make([][]float64, len(p.Classes))
	for r := range rows {
		rows[r] = make([]float64, len(p.Stations))
	}
	return rows
}
