package states

import (
	"context"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
)

// Flows are the rates and mean numbers of the steady state.
type Flows struct {
	// Finished goes by class, and Lost, Visits and Present by class and station.
	Finished              []float64
	Lost, Visits, Present [][]float64
	// Wasted tells, by class, that jobs are lost after they have entered.
	Wasted []bool
	// These go by station: the servers at work, the other jobs, and the rate of arrivals beyond the cutoff.
	Working, Waiting, Ignored []float64
	// Entering is, by class, the mean number who have thought and wait for a place.
	Entering []float64
}

// A Solution is the steady state of a model.
type Solution struct {
	Flows
	model Model
	keys  []string
	law   []float64
}

// Solve fails with [ErrTooMany] beyond the given number of states.
func Solve(ctx context.Context, m Model, most int) (*Solution, error) {
	g := &generator{Model: m, tagging: -1}
	chain, keys, err := g.explore(ctx, []string{g.start()}, most)
	if err != nil {
		return nil, err
	}
	law, err := chain.Stationary(ctx)
	if err != nil {
		return nil, err
	}
	s := &Solution{Flows: newFlows(m), model: m, keys: keys, law: law}
	g.add, g.flows = nil, &s.Flows
	for k, key := range keys {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if law[k] > 0 {
			g.weight = law[k]
			now := parse(key)
			g.moves(now)
			g.countJobs(now)
		}
	}
	return s, nil
}

func newFlows(m Model) Flows {
	byStation := func() []float64 { return make([]float64, len(m.Stations)) }
	f := Flows{Working: byStation(), Waiting: byStation(), Ignored: byStation()}
	f.Finished, f.Entering = make([]float64, len(m.Classes)), make([]float64, len(m.Classes))
	f.Wasted = make([]bool, len(m.Classes))
	for range m.Classes {
		f.Lost = append(f.Lost, byStation())
		f.Visits = append(f.Visits, byStation())
		f.Present = append(f.Present, byStation())
	}
	return f
}

// start returns a state in which the jobs of closed classes think, or else have just entered.
func (g *generator) start() (key string) {
	var s state
	for r, c := range g.Classes {
		jobs := group{class: int16(r), count: int32(c.Jobs)}
		entry := int16(slices.IndexFunc(c.Enter, func(p float64) bool { return p > 0 }))
		switch {
		case c.Jobs == 0:
			s = append(s, group{line: g.arriving(), class: int16(r), count: 1})
		case c.Laws[g.thinking()] != nil:
			s = g.join(s, jobs, g.thinking())
		case g.Stations[entry].Places == 0:
			s = g.join(s, jobs, entry)
		default:
			jobs.line, jobs.phase = g.heldFor(entry), g.thinking()
			end := s.endOf(jobs.line)
			s = g.unblock(s.replace(end, end, jobs), entry)
		}
	}
	g.add = func(start string, _ float64) { key = start }
	g.placing = true
	g.emit(s, 1)
	g.placing = false
	return key
}

func (g *generator) explore(ctx context.Context, starts []string, most int) (*markov.Chain, []string, error) {
	explored, bytes := 0, 0
	return markov.Explore(ctx, starts, func(key string, add func(string, float64)) error {
		explored++
		bytes += len(key)
		const usualKey = 200 // longer ones make a chain count as larger
		if explored > most || bytes > usualKey*most {
			return ErrTooMany
		}
		if explored%4096 == 0 {
			if err := job.Reserve(ctx, float64(bytes)/8); err != nil {
				return err
			}
		}
		if key != finishedKey && key != lostKey {
			g.add = add
			g.moves(parse(key))
		}
		return g.failure
	})
}

// countJobs adds the jobs of a state to the mean numbers.
func (g *generator) countJobs(s state) {
	for _, jobs := range s {
		at, mass := jobs.line, g.weight*float64(jobs.count)
		if g.isHeld(jobs) {
			at = jobs.phase
			if at == g.thinking() {
				g.flows.Entering[jobs.class] += mass
			}
		}
		if at < g.thinking() {
			g.flows.Present[jobs.class][at] += mass
		}
	}
	for i, station := range g.Stations {
		active, held := g.occupancy(s, int16(i))
		working := min(active, station.Servers-held)
		g.flows.Working[i] += g.weight * float64(working)
		g.flows.Waiting[i] += g.weight * float64(active+held-working)
	}
}
