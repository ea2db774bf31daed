package queue

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/lattice"
	"github.com/tscript/tscript/solvers/queue/internal/classes"
)

// pollaczekKhinchine solves M/G/1, whose mean wait is λE[S²]/(2(1-ρ)) (Pollaczek
// 1930, Khinchine 1932).
func (m model) pollaczekKhinchine(ctx context.Context) (Result, error) {
	all, err := classes.Poisson(ctx, []classes.Flow{{Rate: m.rate, Service: m.Service}}, classes.InOrder)
	if err != nil {
		return Result{}, err
	}
	warnOfInfiniteWait(ctx, all[0].Mean)
	return Result{
		Method: "pollaczek_khinchine", admitted: 1, WaitProbability: m.load, MeanWait: all[0].Mean,
		states: m.mg1States, waitTail: m.mg1WaitTail, sojournTail: doubting(all[0].Sojourn),
	}, nil
}

// mg1States lists the states of M/G/1, which arrivals and departures see alike.
func (m model) mg1States(ctx context.Context) ([]float64, error) {
	for n := 100; ; n *= 10 {
		states, _, err := m.departureStates(ctx, n)
		if err != nil {
			return nil, err
		}
		floats.Scale((1-m.load)/states[0], states)
		rest := 1.0
		for k, p := range states {
			if rest -= p; rest < negligibleRest || p == 0 || k == longestListed {
				return states[:k+1], nil
			}
		}
	}
}

// departureStates returns weights of the states 0 to n that departures leave
// behind, and the counts of arrivals during a service that they come from.
func (m model) departureStates(ctx context.Context, n int) ([]float64, lattice.Counts, error) {
	counts, err := tailOf(ctx, m.Service).Counts(ctx, m.rate, n)
	if err != nil {
		return nil, counts, err
	}
	none, _, err := dist.LaplaceContext(ctx, m.Service, m.rate)
	if err != nil {
		return nil, counts, err
	}
	left, err := ladder(ctx, none, counts.AtLeast, n)
	return left, counts, err
}

// mg1Limited solves M/G/1/K at departures (Kendall 1951). The usual formula for the
// blocking, 1 - 1/(π₀ + ρ), cancels; this counts the arrivals lost during a service.
func (m model) mg1Limited(ctx context.Context) (Result, error) {
	left, counts, err := m.departureStates(ctx, m.Places-1)
	if err != nil {
		return Result{}, err
	}
	floats.Scale(1/floats.Sum(left), left)
	r := Result{Method: "embedded_departures", WaitProbability: floats.Sum(left[1:])}

	// A service that starts with i customers loses the arrivals beyond K - i.
	var lost, queued float64
	beyond := counts.Rest + m.rate*dist.Excess(m.Service, counts.Reach)
	for i, p := range starts(left)[1:] {
		lost += p * beyond
		beyond += counts.AtLeast[m.Places-1-i]
		queued += float64(i) * left[i+1]
	}
	r.Blocking, r.admitted = lost/(1+lost), 1/(1+lost)
	r.MeanWait = (queued + float64(m.Places-1)*lost) / m.rate
	seen := append(slices.Clone(left), lost)
	floats.Scale(r.admitted, seen)
	r.states = listed(seen)
	r.waitTail = func(ctx context.Context, t float64) (float64, error) { return m.mg1LimitedWaitTail(ctx, left, t) }
	return r, nil
}

// starts returns the chances that a service starts with 0, 1, ... customers.
func starts(left []float64) []float64 {
	s := slices.Clone(left)
	s[0], s[1] = 0, s[0]+s[1]
	return s
}
