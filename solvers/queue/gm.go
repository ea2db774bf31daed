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
	"github.com/tscript/tscript/solvers/internal/lattice"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// gmRoot returns the root σ of σ = φ(cμ(1-σ)), where φ is the transform of the
// gaps, and 1-σ. It solves for the logarithm of 1-σ, which heavy tails make tiny.
func (m model) gmRoot() (ratio, slack float64, err error) {
	var failure error
	surplus := func(logSlack float64) float64 {
		y := math.Exp(logSlack)
		_, oneMinus, err := dist.Laplace(m.gaps, m.drain()*y)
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
		err = fmt.Errorf("at load %.6g the gaps are so heavy-tailed that the mean queue exceeds 1e299; limit the places or lower the load", m.load)
	}
	if err = check.First(failure, err); err != nil {
		return 0, 0, err
	}
	slack = math.Exp(logSlack)
	ratio, _, err = dist.Laplace(m.gaps, m.drain()*slack)
	return ratio, slack, err
}

// outOfReach reports whether a G/M/c/K queue has so many places that it fills
// with a chance below the smallest float64.
func (m model) outOfReach() bool {
	if m.Places-m.Servers <= longestListed || m.gaps == nil || !m.exponential || m.Servers < fewestStable(m.load) {
		return false
	}
	_, slack, err := m.gmRoot()
	return err == nil && slack*float64(m.Places-m.Servers) > 750
}

// gmUnlimited solves G/M/c. From c-1 customers on, the states that arrivals see
// fall by the ratio σ.
func (m model) gmUnlimited(ctx context.Context) (Result, error) {
	ratio, slack, err := m.gmRoot()
	if err != nil {
		return Result{}, err
	}
	if spare := 1 - m.load/float64(m.Servers); spare < 1e-8 {
		job.Warn(ctx, "the load is within %.2g of the number of servers, so rounding costs the waits many of their digits", spare)
	}
	states := make([]float64, m.Servers)
	states[m.Servers-1] = resetWeight
	if m.Servers > 1 {
		counts, err := lattice.Of(m.gaps).Counts(ctx, m.drain(), m.horizon(70)+1)
		if err != nil {
			return Result{}, err
		}
		entering := geometricEntries(counts.AtLeast, ratio, slack, m.Servers)
		floats.Scale(resetWeight, entering)
		if err := m.descend(ctx, states, counts.AtLeast, entering); err != nil {
			return Result{}, err
		}
	}
	// Everything is multiplied by the slack, which may be 1e-300.
	waiting := states[m.Servers-1] * ratio
	total := floats.Sum(states)*slack + waiting
	for k := range states {
		states[k] = states[k] * slack / total
	}
	r := m.geometric("gm_root", waiting/total, slack)
	r.states = listed(appendGeometric(states, waiting/total, ratio, slack))
	return r, nil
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
	counts, err := lattice.Of(m.gaps).Counts(ctx, m.drain(), room+horizon+1)
	if err != nil {
		return nil, err
	}
	none, _, err := dist.Laplace(m.gaps, m.drain())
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
		if entering[n] = floats.Dot(after[first:], counts.AtLeast[n+1+first:n+2+room]); entering[n] == 0 {
			break
		}
	}
	return seen, m.descend(ctx, seen, counts.AtLeast, entering)
}

// takacsLoss solves G/M/c/c by 1/B = Σ_j C(c,j) Π_{i≤j} (1-φ(iμ))/φ(iμ).
func (m model) takacsLoss(ctx context.Context) (Result, error) {
	odds, term := 0.0, 1.0
	for j := 1; j <= m.Servers && term > 1e-300 && !math.IsInf(odds, 1); j++ {
		value, oneMinus, err := dist.Laplace(m.gaps, float64(j)/m.mean)
		if err = check.First(err, ctx.Err()); err != nil {
			return Result{}, err
		}
		term *= float64(m.Servers-j+1) / float64(j) * oneMinus / value
		odds += term
	}
	return Result{
		Method: "takacs_loss", Blocking: 1 / (1 + odds), admitted: 1 / (1 + 1/odds),
		states: func(ctx context.Context) ([]float64, error) {
			r, err := m.gmLimited(ctx)
			if err != nil {
				return nil, err
			}
			return r.states(ctx)
		},
	}, nil
}
