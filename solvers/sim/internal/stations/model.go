package stations

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
)

// A Model is a valid network.
type Model struct {
	Stations []Station
	// Classes are in order of priority, the highest first.
	Classes []Class
	// Hold keeps a job on its server while its next station is full. Otherwise it is lost.
	Hold bool
}

// A Station is a group of servers with a queue.
type Station struct {
	Name    string
	Servers int
	// Places counts those in service. Zero means no limit.
	Places     int
	Discipline queue.Discipline
}

// A Class has one of Gaps, Times and Jobs.
type Class struct {
	// Gaps begins an endless stream of arrivals, and returns what draws the times between them.
	Gaps func(context.Context, *rng.Stream) (func([]float64), error)
	// Times are those of measured arrivals, from 0 on.
	Times []float64
	// Jobs circulate for ever, and between rounds Think, if that is not nil.
	Jobs  int
	Think dist.Dist
	// Patience, if not nil, is how long a job waits for its service to begin.
	Patience dist.Dist
	// Service, Enter and Routing go by station. What a row of Routing lacks of 1
	// leaves. A station that the class never visits has no service.
	Service []dist.Dist
	Enter   []float64
	Routing [][]float64
}

// Compiled is what the replications of a model share.
type Compiled struct {
	Model
	// entries[c] and exits[c][s] pick the first and the next station of class c.
	entries []choice
	exits   [][]choice
	// thinking[c] is the law of what remains of a thought at the start.
	thinking []dist.Dist
	// shortest is the least mean service time.
	shortest float64
}

// Compile prepares a model.
func Compile(ctx context.Context, m Model) (*Compiled, error) {
	for _, s := range m.Stations {
		if disciplines[s.Discipline] == nil {
			return nil, fmt.Errorf("the discipline %q cannot be simulated", s.Discipline)
		}
	}
	c := &Compiled{Model: m, thinking: make([]dist.Dist, len(m.Classes)), shortest: math.Inf(1)}
	for i, class := range m.Classes {
		exits := make([]choice, len(m.Stations))
		for s, row := range class.Routing {
			exits[s] = newChoice(row)
		}
		c.exits = append(c.exits, exits)
		c.entries = append(c.entries, newChoice(class.Enter))
		for _, law := range class.Service {
			if law != nil {
				c.shortest = min(c.shortest, law.Mean())
			}
		}
		if class.Think != nil {
			residual, err := dist.Residual(class.Think)
			if err != nil {
				return nil, err
			}
			c.thinking[i] = residual
		}
	}
	return c, ctx.Err()
}

// A choice lists stations with the running sum of their probabilities.
type choice []branch

type branch struct {
	station int
	below   float64
}

// outside is where a job goes that picks no station.
const outside = -1

func newChoice(probabilities []float64) choice {
	var c choice
	sum := 0.0
	for s, p := range probabilities {
		if p > 0 {
			sum += p
			c = append(c, branch{s, sum})
		}
	}
	if sum > 1-1e-12 {
		c[len(c)-1].below = 1
	}
	return c
}

func (c choice) pick(r *rng.Stream) int {
	if len(c) == 0 {
		return outside
	}
	if c[0].below == 1 {
		return c[0].station
	}
	u := r.Float64()
	for _, b := range c {
		if u < b.below {
			return b.station
		}
	}
	return outside
}

// A supply hands out values that it draws in blocks.
type supply struct {
	fill   func([]float64)
	values []float64
	used   int
}

func supplyOf(ctx context.Context, law dist.Dist, r *rng.Stream) supply {
	if law == nil {
		return supply{}
	}
	law = dist.WithContext(ctx, law)
	return supply{fill: func(values []float64) { law.Fill(r, values) }}
}

func (s *supply) next() float64 {
	if s.used == len(s.values) {
		s.refill()
	}
	s.used++
	return s.values[s.used-1]
}

func (s *supply) refill() {
	if s.values == nil {
		s.values = make([]float64, 64)
	}
	s.fill(s.values)
	s.used = 0
}
