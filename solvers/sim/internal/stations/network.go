package stations

import (
	"context"
	"fmt"
	"math"

	work "github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim/internal/calendar"
)

// A Network is one replication of a model.
type Network struct {
	// Observe, if set, hears of each job that finishes or gives up.
	Observe func(class int, wait, sojourn float64)

	model    *Compiled
	stream   *rng.Stream
	stations []*station
	classes  []*class
	// thinking is the station, with a server for everyone, at which closed classes think.
	thinking *station

	// timers holds the next event of each station, of each open class, and of the deadlines.
	timers        calendar.Calendar[func()]
	deadlines     calendar.Calendar[*job]
	deadlineTimer calendar.Ticket

	// Times count from origin, which moves on so that they keep their digits. The counts
	// run from began, and Advance stops at end.
	origin, now, began, end float64
	// unshifted counts the events since the origin moved.
	unshifted int
	// Events within slack of each other count as simultaneous.
	slack           float64
	oldAge, longest float64

	// jobs are all that were ever made, of which those in spare can be used again.
	jobs  []*job
	spare line
	// draining tells that no more jobs begin, except measured ones.
	draining bool
	failure  error
}

type station struct {
	Station
	index      int
	discipline discipline
	timer      calendar.Ticket
	// present counts all jobs, and held those who wait on their server for another station.
	present, held int
	// blocked are the jobs that are held for this station, in order.
	blocked line

	counts StationCounts
	// changed is the time up to which counts are integrated, and renewed when the queue last forgot its past.
	changed, renewed float64
	// closed tells that a closed class comes here. usual is then the mean number present.
	closed bool
	usual  int
}

func (s *station) full() bool { return s.present == s.Places && s.Places > 0 }

type class struct {
	*Class
	rank                  int
	entry                 choice
	exits                 []choice
	services              []supply
	gaps, think, patience supply
	timer                 calendar.Ticket
	// replayed counts the measured arrivals so far.
	replayed int
	counts   ClassCounts
}

// Start begins a replication with empty stations. The jobs of closed classes are part
// way through their thinking. A busy period counts as old from oldAge on.
func (c *Compiled) Start(ctx context.Context, r *rng.Stream, oldAge float64) (*Network, error) {
	n := &Network{model: c, stream: r, oldAge: oldAge, slack: 1e-9 * c.shortest}
	for i, s := range c.Stations {
		n.stations = append(n.stations, n.newStation(s, i, disciplines[s.Discipline]))
	}
	n.thinking = n.newStation(Station{Servers: math.MaxInt}, outside, newFIFO)
	for rank := range c.Classes {
		if err := n.addClass(ctx, rank); err != nil {
			return nil, err
		}
	}
	n.deadlineTimer = n.timers.Add(math.Inf(1), n.abandon)
	return n, ctx.Err()
}

func (n *Network) newStation(design Station, index int, newDiscipline func(servers, classes int) discipline) *station {
	s := &station{Station: design, index: index, discipline: newDiscipline(design.Servers, len(n.model.Classes))}
	s.timer = n.timers.Add(math.Inf(1), func() { n.complete(s) })
	return s
}

func (n *Network) addClass(ctx context.Context, rank int) (err error) {
	c := &class{Class: &n.model.Classes[rank], rank: rank, entry: n.model.entries[rank], exits: n.model.exits[rank]}
	n.classes = append(n.classes, c)
	c.think = supplyOf(ctx, c.Think, n.stream)
	c.patience = supplyOf(ctx, c.Patience, n.stream)
	for i, law := range c.Service {
		c.services = append(c.services, supplyOf(ctx, law, n.stream))
		if law != nil && c.Jobs > 0 {
			n.stations[i].closed = true
		}
	}
	if c.Jobs > 0 {
		return n.populate(ctx, c)
	}
	if c.Gaps != nil {
		c.gaps.fill, err = c.Gaps(ctx, n.stream.Split(uint64(rank)))
		if err != nil {
			return err
		}
	}
	c.timer = n.timers.Add(n.nextArrival(c, 0), func() { n.arrive(c) })
	return nil
}

// populate sets the jobs of a closed class thinking.
func (n *Network) populate(ctx context.Context, c *class) error {
	if err := work.Reserve(ctx, jobSize*float64(len(n.jobs)+c.Jobs)); err != nil {
		return err
	}
	thinking := supplyOf(ctx, n.model.thinking[c.rank], n.stream)
	for i := range c.Jobs {
		if i%block == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		left := 0.0
		if c.Think != nil {
			left = thinking.next()
		}
		n.admit(n.newJob(c), n.thinking, left)
	}
	return nil
}

const (
	// block is the number of events between looks at the context.
	block = 1024
	// jobSize is the memory of a job, with its share of the calendars, in floats.
	jobSize = 20
	// mostWaiting is the length of queue at which a station is taken to be unstable.
	mostWaiting = 1 << 22
)

// Advance runs the network for a time, and reports the events as it goes.
func (n *Network) Advance(ctx context.Context, time float64, spend func(events int)) error {
	n.end = n.now + time
	for reserved := len(n.jobs); ; {
		events := n.runBlock()
		spend(events + 1)
		switch {
		case n.failure != nil:
			return n.failure
		case events < block:
			return nil
		case ctx.Err() != nil:
			return ctx.Err()
		case len(n.jobs) > reserved+reserved/4+block:
			reserved = len(n.jobs)
			if err := n.checkGrowth(ctx); err != nil {
				return err
			}
		}
	}
}

// Drain lets in the rest of the measured arrivals and no other job, and runs the
// network until it is empty.
func (n *Network) Drain(ctx context.Context, spend func(events int)) error {
	n.draining = true
	for _, c := range n.classes {
		if c.Gaps != nil {
			n.timers.Move(c.timer, math.Inf(1))
		}
	}
	n.timers.Move(n.thinking.timer, math.Inf(1))
	return n.Advance(ctx, math.Inf(1), spend)
}

// runBlock handles a block of events, or fewer if the end comes first.
func (n *Network) runBlock() (events int) {
	horizon := n.model.shortest * (1 << 16)
	for ; events < block; events++ {
		time, ticket := n.timers.Next()
		if time >= n.end {
			if !n.draining {
				n.now = max(n.now, n.end)
			}
			break
		}
		n.now = max(n.now, time)
		n.unshifted++
		// A shift costs a step for each job, so it waits for about as many events.
		if n.now > horizon && 8*n.unshifted >= len(n.jobs) {
			n.shift()
		}
		n.timers.Event(ticket)()
	}
	return events
}

// shift moves the origin of time to now.
func (n *Network) shift() {
	by := n.now
	n.timers.Shift(by)
	n.deadlines.Shift(by)
	n.thinking.shift(by)
	for _, s := range n.stations {
		s.shift(by)
	}
	for _, j := range n.jobs {
		j.born -= by
		j.arrived -= by
	}
	n.origin += by
	n.began -= by
	n.end -= by
	n.now = 0
	n.unshifted = 0
}

func (s *station) shift(by float64) {
	s.discipline.shift(by)
	s.changed -= by
	s.renewed -= by
}

// checkGrowth stops a queue that grows before it fills the memory.
func (n *Network) checkGrowth(ctx context.Context) error {
	given := 0
	for _, c := range n.classes {
		given += c.Jobs + len(c.Times)
	}
	for _, s := range n.stations {
		if s.Places == 0 && s.present-given-mostWaiting > s.Servers {
			return fmt.Errorf("station %q appears to be unstable: %d jobs have gathered there", s.Name, s.present)
		}
	}
	return work.Reserve(ctx, jobSize*float64(len(n.jobs)))
}

func (n *Network) newJob(c *class) *job {
	j := n.spare.pop()
	if j == nil {
		j = &job{}
		n.jobs = append(n.jobs, j)
	}
	j.class = c
	return j
}
