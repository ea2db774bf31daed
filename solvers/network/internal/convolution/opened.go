package convolution

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/numeric"
)

// A station is a queue of the opened network, and so an M/M/c queue.
type station struct {
	index, servers    int
	load, utilization float64
	// A job here is of an open class with the chance openShare, and of closed class k with shares[k].
	openShare float64
	shares    []float64
	// total is the sum of the weights of all states, where that of n ≤ servers is Poisson's.
	total float64
}

// open returns a queue to which the closed classes come at the given rates.
func open(q Queue, index int, rates []float64) station {
	s := station{index: index, servers: q.Servers, load: q.load(rates)}
	s.utilization = s.load / float64(q.Servers)
	s.openShare = q.OpenLoad / s.load
	s.shares = make([]float64, len(rates))
	for k, rate := range rates {
		s.shares[k] = rate * q.Demands[k] / s.load
	}
	servers := float64(q.Servers)
	s.total = numeric.GammaQ(servers, s.load) + math.Exp(numeric.LogPoisson(servers, s.load))/(1-s.utilization)
	return s
}

func (q Queue) load(rates []float64) float64 { return q.OpenLoad + floats.Dot(rates, q.Demands) }

// chance returns the probability of n jobs, up to the number of servers.
func (s station) chance(n int) float64 {
	return math.Exp(numeric.LogPoisson(float64(n), s.load)) / s.total
}

// wait returns the mean wait, in mean services.
func (s station) wait() float64 {
	slack := 1 - s.utilization
	return s.chance(s.servers) / (slack * slack * float64(s.servers))
}

// openingRates returns rates at which the opened network is stable, and holds about the
// population on average. They change no result, and only keep the constants in range.
func (m Model) openingRates(ctx context.Context, guess []float64) ([]float64, error) {
	rates := slices.Clone(guess)
	shrink, jobs := 1.0, 1.0
	for _, q := range m.Queues {
		if q.closed() {
			shrink = min(shrink, (float64(q.Servers)-q.OpenLoad)/floats.Dot(rates, q.Demands))
		}
	}
	for _, n := range m.Jobs {
		jobs += float64(n)
	}
	floats.Scale(shrink*(1-1/jobs), rates)

	const sweeps = 3
	for step := range sweeps * len(rates) {
		k := step % len(rates)
		demand := m.Delays[k]
		for _, q := range m.Queues {
			demand += q.Demands[k]
		}
		lowest := 0.0 // the highest rate tried that is not too high
		_, err := search.Bisect(ctx, 0, 2*float64(m.Jobs[k])/demand, func(rate float64) (bool, error) {
			rates[k] = rate
			if m.population(rates, k) > float64(m.Jobs[k]) {
				return true, nil
			}
			lowest = max(lowest, rate)
			return false, nil
		})
		if err != nil {
			return nil, err
		}
		rates[k] = lowest
	}
	return rates, nil
}

// population returns the mean number of jobs of class k in the opened network.
func (m Model) population(rates []float64, k int) float64 {
	round := m.Delays[k]
	for i, q := range m.Queues {
		if q.Demands[k] == 0 || q.load(rates) == 0 {
			continue
		}
		if q.load(rates) >= float64(q.Servers) {
			return math.Inf(1)
		}
		round += q.Demands[k] * (1 + open(q, i, rates).wait())
	}
	return rates[k] * round
}
