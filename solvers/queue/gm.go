package queue

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// gmRoot returns the root σ of σ = φ(cμ(1-σ)), where φ is the transform of the
// gaps, and 1-σ. It solves for the logarithm of 1-σ, which heavy tails make tiny.
func (m model) gmRoot(ctx context.Context) (ratio, slack float64, err error) {
	var failure error
	surplus := func(logSlack float64) float64 {
		y := math.Exp(logSlack)
		_, oneMinus, err := dist.LaplaceContext(ctx, m.gaps, m.drain()*y)
		if err != nil {
			failure = err
			return math.NaN()
		}
		return oneMinus/y - 1
	}
	logSlack := 0.0
	if surplus(0) < 0 {
		var a, b float64
		if a, b, err = numeric.Bracket(surplus, -0.5, 0.5, -690, 0); err == nil {
			logSlack, err = numeric.RootWithin(surplus, a, b, 1e-15)
		}
	}
	if errors.Is(err, numeric.ErrNoRoot) {
		err = fmt.Errorf("at load %.6g the gaps are so heavy-tailed that the mean queue exceeds 1e299; "+
			"limit the places or lower the load", m.load)
	}
	if err = check.First(failure, err); err != nil {
		return 0, 0, err
	}
	slack = math.Exp(logSlack)
	ratio, _, err = dist.LaplaceContext(ctx, m.gaps, m.drain()*slack)
	return ratio, slack, err
}

// outOfReach reports whether a G/M/c/K queue has so many places that it fills
// with a chance below the smallest float64.
func (m model) outOfReach(ctx context.Context) bool {
	if m.Places-m.Servers <= longestListed || m.gaps == nil || !m.exponential || m.Servers < fewestStable(m.load) {
		return false
	}
	_, slack, err := m.gmRoot(ctx)
	return err == nil && slack*float64(m.Places-m.Servers) > 750
}

// manyServers is the number from which Takács's sum is quicker than the chain. For
// fewer, the chain keeps more digits in heavy traffic.
const manyServers = 200

// gmUnlimited solves G/M/c. From c-1 customers on, the states that arrivals see
// fall by the ratio σ (Kendall 1953).
func (m model) gmUnlimited(ctx context.Context) (Result, error) {
	ratio, slack, err := m.gmRoot(ctx)
	if err != nil {
		return Result{}, err
	}
	if spare := 1 - m.load/float64(m.Servers); spare < 1e-8 {
		job.Warn(ctx, "the load is within %.2g of the number of servers, so rounding costs the waits many of their digits", spare)
	}
	if m.brief && m.Servers >= manyServers {
		waiting, err := m.takacsDelay(ctx, slack)
		return m.geometric("gm_root", waiting, slack), err
	}
	states, waiting, err := m.gmFreeStates(ctx, ratio, slack)
	r := m.geometric("gm_root", waiting, slack)
	r.states = listed(appendGeometric(states, waiting, ratio, slack))
	return r, err
}

// gmFreeStates returns the chances that an arrival to G/M/c finds 0 to c-1
// customers, and that it finds more.
func (m model) gmFreeStates(ctx context.Context, ratio, slack float64) (states []float64, waiting float64, err error) {
	states = make([]float64, m.Servers)
	states[m.Servers-1] = resetWeight
	if m.Servers > 1 {
		counts, err := tailOf(ctx, m.gaps).Counts(ctx, m.drain(), m.horizon(70)+1)
		if err != nil {
			return nil, 0, err
		}
		entering := geometricEntries(counts.AtLeast, ratio, slack, m.Servers)
		floats.Scale(resetWeight, entering)
		if err := m.descend(ctx, states, counts.AtLeast, entering); err != nil {
			return nil, 0, err
		}
	}
	// Everything is multiplied by the slack, which may be 1e-300.
	waiting = states[m.Servers-1] * ratio
	total := floats.Sum(states)*slack + waiting
	for k := range states {
		states[k] = states[k] * slack / total
	}
	return states, waiting / total, nil
}

// geometricEntries returns e[n] = Σ σ^i atLeast[n+1+i] over all i ≥ 0. The
// recursion e[n] = atLeast[n+1] + σ e[n+1] forgets its start if σ is well below
// 1. Otherwise it runs forwards from e[0] = 1, which is the root's equation, and
// its errors grow more slowly than c servers empty.
func geometricEntries(atLeast []float64, ratio, slack float64, servers int) []float64 {
	e := make([]float64, len(atLeast)-1)
	if slack*float64(servers) > 0.5 || atLeast[len(e)] == 0 {
		next := atLeast[len(e)] / slack
		for n := range slices.Backward(e) {
			next = atLeast[n+1] + ratio*next
			e[n] = next
		}
		return e
	}
	e[0] = 1
	for n := 1; n < len(e); n++ {
		e[n] = min(max(e[n-1]-atLeast[n], 0)/ratio, atLeast[n+1]/slack)
	}
	return e
}

// gmLimited solves G/M/c/K.
func (m model) gmLimited(ctx context.Context) (Result, error) {
	seen, err := m.gmStates(ctx)
	if err != nil {
		return Result{}, err
	}
	return m.fromStates("embedded_arrivals", seen), nil
}

// gmStates returns weights of the states that arrivals to G/M/c/K see, from the
// full one down.
func (m model) gmStates(ctx context.Context) ([]float64, error) {
	room, horizon := m.Places-m.Servers, 0
	if m.Servers > 1 {
		horizon = m.horizon(40)
	}
	if m.brief && m.Servers >= manyServers {
		// Longer gaps matter only to the states that are too rare to count.
		ticks := m.drain() * m.gaps.UpperQuantile(1e-18)
		horizon = int(min(float64(horizon), ticks+10*math.Sqrt(ticks)+50))
	}
	counts, err := tailOf(ctx, m.gaps).Counts(ctx, m.drain(), room+horizon+1)
	if err != nil {
		return nil, err
	}
	none, _, err := dist.LaplaceContext(ctx, m.gaps, m.drain())
	if err != nil {
		return nil, err
	}
	seen, err := ladder(ctx, none, counts.AtLeast, room+1)
	if err != nil {
		return nil, err
	}
	seen = append(seen, make([]float64, m.Servers-1)...)
	slices.Reverse(seen)

	// after[i] is the weight of c + i customers just after an arrival.
	after := slices.Clone(seen[m.Servers-1 : m.Places])
	after[room] += seen[m.Places]
	first := slices.IndexFunc(after, func(w float64) bool { return w > 0 })
	entering := make([]float64, horizon)
	for n := range entering {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		entering[n] = floats.Dot(after[first:], counts.AtLeast[n+1+first:n+2+room])
		if entering[n] == 0 {
			break
		}
	}
	return seen, m.descend(ctx, seen, counts.AtLeast, entering)
}
