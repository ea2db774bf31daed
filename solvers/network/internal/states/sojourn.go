package states

import (
	"context"
	"errors"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/queue"
)

// A Sojourn is the chain that follows one job from its entry until it finishes, in
// state 0, or is lost, in state 1.
type Sojourn struct {
	chain *markov.Chain
	// entry is the law of its first state.
	entry []float64
	// sure tells that no job is lost once it has entered.
	sure bool
}

// ErrStarved reports a class none of whose jobs ever enters.
var ErrStarved = errors.New("no job of the class ever finishes")

// Sojourn follows a job of a class. It fails with [ErrTooMany] beyond the given number of states.
func (s *Solution) Sojourn(ctx context.Context, class, most int) (*Sojourn, error) {
	inOrder := s.model.inOrder()
	if !inOrder && s.taggedStates(class) > 2*most {
		return nil, ErrTooMany
	}
	entries := map[string]float64{}
	g := &generator{Model: s.model, tagging: int16(class), aheadOnly: inOrder}
	for k, key := range s.keys {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		g.add = func(to string, rate float64) { entries[to] += s.law[k] * rate }
		if s.law[k] > 0 {
			g.moves(parse(key))
		}
	}
	delete(entries, lostKey)
	if len(entries) == 0 {
		return nil, ErrStarved
	}
	g.tagging = -1
	starts := append([]string{finishedKey, lostKey}, slices.Sorted(maps.Keys(entries))...)
	chain, _, err := g.explore(ctx, starts, most)
	if err != nil {
		return nil, err
	}
	entry := make([]float64, chain.Len())
	for k, key := range starts {
		entry[k] = entries[key]
	}
	floats.Scale(1/floats.Sum(entry), entry)
	return &Sojourn{chain: chain, entry: entry, sure: !s.Wasted[class]}, nil
}

// inOrder reports whether a job is affected only by those that entered before it, as in a
// line of single servers that drop what finds no place.
func (m Model) inOrder() bool {
	for i, s := range m.Stations {
		if s.Servers > 1 || s.Discipline != queue.FIFO && s.Places != 1 {
			return false
		}
		for _, c := range m.Classes {
			if c.Jobs > 0 || c.Enter[0] != 1 {
				return false
			}
			for j, p := range c.Routing[i] {
				if p > 0 && j != i+1 {
					return false
				}
			}
		}
	}
	return !m.Hold
}

// aheadOfTag returns the tagged job of a line of stations, and those that entered before it.
func (g *generator) aheadOfTag(s state) state {
	k := slices.IndexFunc(s, func(job group) bool { return job.tagged })
	line := s[k].line
	return slices.Concat(s[s.endOf(line-1):k+1], s[s.endOf(line):s.endOf(g.thinking())])
}

// taggedStates guesses the size of a class's tagged chain.
func (s *Solution) taggedStates(class int) (count int) {
	g := generator{Model: s.model}
	for _, key := range s.keys {
		for _, jobs := range parse(key) {
			switch {
			case int(jobs.class) != class || jobs.line >= g.thinking():
			case jobs.phase == unstarted || g.Stations[jobs.line].Discipline == queue.Preemptive:
				count += int(jobs.count)
			default:
				count++
			}
		}
	}
	return count
}

// Mean returns the mean sojourn of a job that finishes. The time that a job spends in a
// state counts in proportion to its chance of finishing from there.
func (s *Sojourn) Mean(ctx context.Context) (float64, error) {
	whole, err := s.chain.Absorption(ctx, s.entry)
	if err != nil {
		return 0, err
	}
	chance, err := s.finishing(ctx, whole.Times)
	return chance / whole.Chances[0], err
}

// Tail returns the function that gives the chance that a job which finishes takes longer than t.
func (s *Sojourn) Tail(ctx context.Context) (func(context.Context, float64) (float64, error), error) {
	total, err := s.finishing(ctx, s.entry)
	return func(ctx context.Context, t float64) (float64, error) {
		masses, err := s.chain.At(ctx, s.entry, t)
		if err != nil {
			return 0, err
		}
		clear(masses[:2])
		later, err := s.finishing(ctx, masses)
		return later / total, err
	}, err
}

// finishing returns how much of the masses in the states will finish.
func (s *Sojourn) finishing(ctx context.Context, masses []float64) (float64, error) {
	total := floats.Sum(masses)
	if s.sure || total < 1e-290 {
		return total, nil
	}
	law := floats.ScaleTo(make([]float64, len(masses)), 1/total, masses)
	ends, err := s.chain.Absorption(ctx, law)
	if err != nil {
		return 0, err
	}
	return total * ends.Chances[0], nil
}
