package sim

import (
	"context"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
)

func (m queueModel) prepare(_ context.Context, s engine.Span) (engine.Trial, error) {
	busy, err := m.primer()
	if err != nil {
		return nil, err
	}
	mean := m.Service.Mean()
	start := clock{horizon: mean * (1 << 16)}
	if dist.IsDiscrete(m.Service) {
		start.slack = mean * 1e-9
	}
	// The mean serves in place of service times whose sum would have no variance.
	meanWork := dist.TailIndex(m.Service) <= 2
	cost := m.system().Cost
	return func(ctx context.Context, r *engine.Replica) error {
		t := &queueTrial{queueModel: m, Replica: r, oldAge: s.OldAge(), meanWork: meanWork, cost: cost}
		t.threshold += start.slack
		t.Service = dist.WithContext(ctx, m.Service)
		var err error
		if t.customers, err = m.arrivals(ctx, r.Stream.Split(0)); err != nil {
			return err
		}
		switch {
		case m.listed():
			list := newListed(start, m.Servers, m.Places, busy(r.Stream))
			t.station, t.found = list, list.found
		case m.Servers > 1 || m.Places > 0:
			t.station = newPooled(start, m.Servers, m.Places, busy(r.Stream))
		default:
			t.station = &lindley{}
		}
		t.advance(ctx, s.Warmup)
		clear(r.Tallies)
		clear(t.found)
		t.advance(ctx, s.Length)
		for k, n := range t.found {
			r.Tallies[firstState+k] = engine.Tally{Sum: float64(n), Weight: r.Tallies[blocking].Weight}
		}
		return ctx.Err()
	}, nil
}

// primer returns a function that draws the services in progress at the start, as
// in Erlang's loss system. From an empty start, the rare long services that keep
// many servers busy would take far longer to gather than any warm-up.
func (m queueModel) primer() (func(*rng.Stream) []float64, error) {
	if !m.primed || m.rate == 0 || m.uncontended {
		return func(*rng.Stream) []float64 { return nil }, nil
	}
	residual, err := dist.Residual(m.Service)
	if err != nil {
		return nil, err
	}
	count, err := dist.NewPoisson(min(m.load(), 2*float64(m.Servers)))
	return func(r *rng.Stream) []float64 {
		n := count.Rand(r)
		for try := 0; n > float64(m.Servers) && try < 64; try++ {
			n = count.Rand(r)
		}
		busy := make([]float64, min(int(n), m.Servers))
		residual.Fill(r, busy)
		return busy
	}, err
}

// queueTrial is one replication of a queue.
type queueTrial struct {
	queueModel
	*engine.Replica
	customers   customers
	station     station
	found       []int
	cost        float64
	meanWork    bool
	age, oldAge float64
	services    [block]float64
}

func (t *queueTrial) advance(ctx context.Context, left float64) {
	for left > 0 && ctx.Err() == nil {
		gaps, used := t.customers.next(left)
		left -= used
		services := t.services[:len(gaps)]
		t.Service.Fill(t.Stream, services)
		admitted, work := t.station.serve(gaps, services)
		if t.meanWork {
			work = float64(admitted) * t.Service.Mean()
		}
		t.count(len(gaps), gaps[:admitted], services, work, used)
	}
}

// count adds a block of customers to the tallies. Averages over time follow from
// Little's law and the known rate, since the sum of heavy-tailed gaps has no variance.
func (t *queueTrial) count(offered int, waits, services []float64, work, used float64) {
	wait, threshold := 0.0, t.threshold
	delayed, longer := 0, 0
	for _, w := range waits {
		wait += w
		delayed += one(w > 0)
		longer += one(w > threshold)
	}
	if t.delay == sojournTime {
		longer = 0
		for i, w := range waits {
			longer += one(w+services[i] > threshold)
		}
	}
	n, admitted := float64(offered), float64(len(waits))
	// A customer who is served at once, or turned away, finds the queue at one of
	// its ends, where it forgets its past.
	fresh := offered - delayed
	if fresh > 0 {
		cycle := n / float64(fresh)
		t.age, t.Episode = 0, max(t.Episode, min(4*cycle*cycle, block))
	} else {
		t.age += used
		t.Episode = max(t.Episode, t.age)
	}
	old := float64(one(t.age > t.oldAge))
	add := func(j int, sum, weight float64) {
		t.Tallies[j].Add(engine.Tally{Sum: sum, Weight: weight, Old: old * sum})
	}
	add(blocking, n-admitted, n)
	add(waitProbability, float64(longer), admitted)
	add(meanWait, wait, admitted)
	add(meanWaitOffered, wait, n)
	add(meanSojourn, wait+work, admitted)
	add(meanInSystem, (wait+work)*t.rate, n)
	add(utilization, work*t.rate/float64(t.Servers), n)
	t.Spend((n + 1) * t.cost)
}
