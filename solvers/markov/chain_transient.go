package markov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

const (
	// mostDense is the most states for which matrices of transitions are squared.
	mostDense = 3000
	// mostSteps bounds ticks times moves, to some minutes.
	mostSteps = 1e11
)

// At returns where the masses in from are after time t. Small ones keep their
// relative accuracy.
//
// The chain is uniformized, at a cost of its moves times its fastest rate times t,
// until it has settled. If that costs more, a chain of up to 3,000 states is
// handed to [Transient].
func (c *Chain) At(ctx context.Context, from []float64, t float64) ([]float64, error) {
	if err := check.First(c.checkMasses(from), check.NonNegative("t", t)); err != nil {
		return nil, err
	}
	rate, size := floats.Max(c.leave), float64(c.Len())
	perTick := float64(c.Moves()) + 4*size
	steps := rate * t * perTick
	if c.Len() <= mostDense && steps > size*size*size*(8+math.Log2(1+rate*t))/2 {
		chain, err := NewTransient(c.matrix(), nil)
		if err != nil {
			return nil, err
		}
		masses, _, err := chain.At(ctx, from, t)
		return masses, err
	}
	if err := job.Reserve(ctx, 6*size); err != nil {
		return nil, err
	}
	rate = max(rate, 1e-300)
	tick := c.ticker(rate)
	if rate*t <= 4096 || steps <= 1e9 {
		return uniformize(ctx, from, rate*t, tick)
	}
	// In spans that double, so as to stop once nothing changes any more.
	limit, _ := c.Stationary(ctx) // without one, the whole time is followed
	floats.Scale(floats.Sum(from), limit)
	masses := from
	for done, span := 0.0, 1024.0; done < rate*t; done, span = done+span, 2*span {
		if limit != nil && settled(masses, limit) {
			return limit, nil
		}
		if steps > mostSteps && (limit == nil || done*perTick > mostSteps/10) {
			return nil, fmt.Errorf("t is %g, in which the fastest of the chain's %d states moves %.3g times; that is too many to follow",
				t, c.Len(), rate*t)
		}
		var err error
		masses, err = uniformize(ctx, masses, min(span, rate*t-done), tick)
		if err != nil {
			return nil, err
		}
	}
	return masses, nil
}

// settled reports whether masses match their limit in every state. They then do
// for all later times, since the largest ratio between the two cannot grow.
func settled(masses, limit []float64) bool {
	return floats.EqualFunc(masses, limit, func(m, l float64) bool { return math.Abs(m-l) <= 1e-8*l+1e-250 })
}

// ticker returns one tick of a clock of the given rate, for [uniformize].
func (c *Chain) ticker(rate float64) func(next, now []float64) {
	return func(next, now []float64) {
		for j := range next {
			flow := now[j] * (rate - c.leave[j])
			sources, rates := c.into.of(j)
			for k, i := range sources {
				flow += now[i] * rates[k]
			}
			if mass := flow / rate; mass > 1e-300 { // subnormal numbers are slow
				next[j] = mass
			}
		}
	}
}

func (c *Chain) checkMasses(from []float64) error {
	if len(from) != c.Len() {
		return fmt.Errorf("the start has %d masses, but the chain has %d states", len(from), c.Len())
	}
	return check.First(check.Each("start", from, check.NonNegative), check.Positive("the sum of start", floats.Sum(from)))
}

// Absorption tells how a chain comes to rest in a state that it cannot leave.
type Absorption struct {
	// Mean is the mean time until then.
	Mean float64
	// Chances holds the chance of coming to rest in each state, and Times the mean
	// time spent in each state before.
	Chances, Times []float64
}

// TrapError reports a state that a chain may reach, and from which it never comes
// to rest. It matches [ErrEndless].
type TrapError struct{ State int }

func (e TrapError) Error() string {
	return fmt.Sprintf("the chain can reach state %d, from which it never comes to a state without moves", e.State)
}

// Is reports whether target is [ErrEndless].
func (TrapError) Is(target error) bool { return target == ErrEndless }

// Absorption returns how the chain comes to rest, given the law of its first
// state. It restarts the chain whenever it does, and takes the stationary law of
// that renewal process, so it has the accuracy and the reach of [Chain.Stationary].
func (c *Chain) Absorption(ctx context.Context, from []float64) (Absorption, error) {
	if err := check.First(c.checkMasses(from), job.Reserve(ctx, 4*c.floats())); err != nil {
		return Absorption{}, err
	}
	n, pace := c.Len(), max(floats.Max(c.leave), 1e-100)
	restarting := c.withRestart(from, pace)
	reached := restarting.into.reversed().spread(n, nil)
	renewal := restarting.restricted(reached)
	if returning := renewal.into.spread(0, nil); len(returning) < len(reached) {
		returns := make([]bool, len(reached))
		for _, k := range returning {
			returns[k] = true
		}
		return Absorption{}, TrapError{int(reached[slices.Index(returns, false)])}
	}
	pi, err := renewal.Stationary(ctx)
	if err != nil {
		return Absorption{}, err
	}
	if pi[0] < significant {
		return Absorption{}, errors.New("the chain makes more than 1e255 moves before it comes to rest")
	}
	a := Absorption{Chances: make([]float64, n), Times: make([]float64, n)}
	for k, i := range reached[1:] {
		if c.leave[i] == 0 {
			a.Chances[i] = pi[k+1] / pi[0]
		} else {
			a.Times[i] = pi[k+1] / pi[0] / pace
		}
	}
	floats.Scale(1/floats.Sum(a.Chances), a.Chances)
	a.Mean = floats.Sum(a.Times)
	return a, nil
}

// withRestart returns the chain with one more state, which follows every state
// without moves and leads to the start. Each of those is left at the given pace.
func (c *Chain) withRestart(from []float64, pace float64) *Chain {
	out, b := c.into.reversed(), NewBuilder()
	for i, leave := range c.leave {
		targets, rates := out.of(i)
		for k, j := range targets {
			b.Move(int(j), rates[k])
		}
		if leave == 0 {
			b.Move(c.Len(), pace)
		}
		b.EndState()
	}
	total := floats.Sum(from)
	for i, mass := range from {
		b.Move(i, pace*mass/total)
	}
	b.EndState()
	return newChain(b.out.reversed())
}
