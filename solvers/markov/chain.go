package markov

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/job"
)

// Chain is a continuous-time chain that lists its moves, and so can have millions
// of states. They are numbered from 0. It is immutable; a [Builder] or [Explore]
// makes one.
type Chain struct {
	// into lists, for each state, the states that move to it.
	into  links
	leave []float64
}

// links lists each state's neighbours on one side, with the rates of those moves.
type links struct {
	// The links of state i are those from start[i] up to start[i+1].
	start, other []int32
	rate         []float64
}

func (l links) len() int { return len(l.start) - 1 }

func (l links) of(i int) (others []int32, rates []float64) {
	from, to := l.start[i], l.start[i+1]
	return l.other[from:to], l.rate[from:to]
}

// reversed returns the same moves, listed by the state at their other end.
func (l links) reversed() links {
	r := links{start: make([]int32, len(l.start)+1), other: make([]int32, len(l.other)), rate: make([]float64, len(l.other))}
	for _, j := range l.other {
		r.start[j+2]++
	}
	for j := 2; j < len(r.start); j++ {
		r.start[j] += r.start[j-1]
	}
	for i := range l.len() {
		others, rates := l.of(i)
		for k, j := range others {
			place := r.start[j+1]
			r.other[place] = int32(i)
			r.rate[place] = rates[k]
			r.start[j+1]++
		}
	}
	r.start = r.start[:len(l.start)]
	return r
}

// spread returns the states that the links lead to from root, the nearest first.
// It passes only through those that allowed accepts, or through all if that is nil.
func (l links) spread(root int, allowed func(i int32) bool) []int32 {
	seen := make([]bool, l.len())
	seen[root] = true
	found := append(make([]int32, 0, l.len()), int32(root))
	for next := 0; next < len(found); next++ {
		others, _ := l.of(int(found[next]))
		for _, j := range others {
			if !seen[j] && (allowed == nil || allowed(j)) {
				seen[j] = true
				found = append(found, j)
			}
		}
	}
	return found
}

func newChain(into links) *Chain {
	c := &Chain{into: into, leave: make([]float64, into.len())}
	c.sumLeaving()
	return c
}

func (c *Chain) sumLeaving() {
	leave, rates := c.leave, c.into.rate[:len(c.into.other)]
	clear(leave)
	for k, i := range c.into.other {
		leave[i] += rates[k]
	}
}

// Len returns the number of states.
func (c *Chain) Len() int { return len(c.leave) }

// Moves returns the number of pairs of states with a move from one to the other.
func (c *Chain) Moves() int { return len(c.into.other) }

// floats returns the memory that the chain holds, in float64 values.
func (c *Chain) floats() float64 { return 1.5 * float64(c.Len()+c.Moves()) }

// restricted returns the chain among the given states, renumbered in that order.
func (c *Chain) restricted(states []int32) *Chain {
	number := make([]int32, c.Len()) // counts from 1
	for k, i := range states {
		number[i] = int32(k + 1)
	}
	into := links{start: []int32{0}}
	for _, j := range states {
		sources, rates := c.into.of(int(j))
		for k, i := range sources {
			if number[i] > 0 {
				into.other = append(into.other, number[i]-1)
				into.rate = append(into.rate, rates[k])
			}
		}
		into.start = append(into.start, int32(len(into.other)))
	}
	return newChain(into)
}

// matrix returns the rates as a dense matrix.
func (c *Chain) matrix() *mat.Dense {
	a := mat.NewDense(c.Len(), c.Len(), nil)
	for j := range c.Len() {
		sources, rates := c.into.of(j)
		for k, i := range sources {
			a.Set(int(i), j, rates[k])
		}
	}
	return a
}

// Builder collects the moves of a [Chain] state by state, from state 0 on.
type Builder struct {
	out links
	err error
}

// NewBuilder returns a builder at state 0.
func NewBuilder() *Builder { return &Builder{out: links{start: []int32{0}}} }

// Move adds a move out of the present state. A rate of 0, or a move to the state
// itself, is none. Moves to one state add up.
func (b *Builder) Move(to int, rate float64) {
	from := b.out.len()
	switch {
	case b.err != nil || to == from || rate == 0:
	case !(rate > 0 && rate <= 1e300):
		b.err = fmt.Errorf("the rate from state %d to state %d is %g; it must lie in [0, 1e300]", from, to, rate)
	case to < 0 || to >= math.MaxInt32:
		b.err = fmt.Errorf("state %d moves to state %d, which the chain does not have", from, to)
	case len(b.out.other) == math.MaxInt32:
		b.err = errors.New("the chain has more than 2^31 moves")
	default:
		b.out.other = append(b.out.other, int32(to))
		b.out.rate = append(b.out.rate, rate)
	}
}

// EndState ends the moves of the present state, and turns to the next.
func (b *Builder) EndState() { b.out.start = append(b.out.start, int32(len(b.out.other))) }

// Chain returns the chain of the states that have been ended, or the first fault.
func (b *Builder) Chain() (*Chain, error) {
	n := b.out.len()
	switch {
	case b.err != nil:
		return nil, b.err
	case n == 0:
		return nil, errors.New("the chain has no states")
	case int(b.out.start[n]) < len(b.out.other):
		return nil, fmt.Errorf("state %d has moves, but was not ended", n)
	}
	for _, to := range b.out.other {
		if int(to) >= n {
			return nil, fmt.Errorf("a move leads to state %d, but the chain has %d states", to, n)
		}
	}
	return newChain(b.out.reversed().merged()), nil
}

// merged adds up, in place, neighbouring links between the same two states.
func (l links) merged() links {
	kept, from := int32(0), int32(0)
	for i := range l.len() {
		for k := from; k < l.start[i+1]; k++ {
			if kept > l.start[i] && l.other[kept-1] == l.other[k] {
				l.rate[kept-1] += l.rate[k]
				continue
			}
			l.other[kept] = l.other[k]
			l.rate[kept] = l.rate[k]
			kept++
		}
		from, l.start[i+1] = l.start[i+1], kept
	}
	return links{l.start, l.other[:kept], l.rate[:kept]}
}

// Explore returns the chain of the states that can be reached from starts, and
// those states in the chain's order, which begins with the distinct starts.
//
// moves calls add for each move out of a state. Explore goes on as long as it finds
// new states and memory allows, so moves should fail once they are too many.
func Explore[S comparable](ctx context.Context, starts []S, moves func(from S, add func(to S, rate float64)) error) (*Chain, []S, error) {
	return ExploreAhead(ctx, starts, func(waiting []S, add func(S, float64)) error { return moves(waiting[0], add) })
}

// ExploreAhead is [Explore] for a function that prepares many states at once. It adds the
// moves out of waiting[0], and its next calls are for the other waiting states, in order.
func ExploreAhead[S comparable](
	ctx context.Context, starts []S, moves func(waiting []S, add func(to S, rate float64)) error,
) (*Chain, []S, error) {
	var states []S
	numbers := map[S]int32{}
	number := func(s S) int {
		i, known := numbers[s]
		if !known {
			i = int32(len(states))
			numbers[s] = i
			states = append(states, s)
		}
		return int(i)
	}
	for _, s := range starts {
		number(s)
	}
	b := NewBuilder()
	add := func(to S, rate float64) {
		if rate != 0 {
			b.Move(number(to), rate)
		}
	}
	for i := 0; i < len(states) && b.err == nil; i++ {
		if i%1024 == 0 {
			if err := errors.Join(ctx.Err(), job.Reserve(ctx, float64(8*len(states)+3*len(b.out.other)))); err != nil {
				return nil, nil, err
			}
		}
		if err := moves(states[i:], add); err != nil {
			return nil, nil, err
		}
		b.EndState()
	}
	chain, err := b.Chain()
	return chain, states, err
}
