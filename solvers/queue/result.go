package queue

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Result is the steady state of a queue.
type Result struct {
	Method string
	// Load is offered, in erlangs. Blocking is the share of arrivals turned away.
	Load, Blocking float64
	// WaitProbability, MeanWait and MeanSojourn are over the admitted customers.
	WaitProbability, MeanWait, MeanSojourn float64
	// MeanWaitOffered is over all arrivals, and counts a blocked one as zero.
	MeanWaitOffered float64
	// MeanInSystem and Utilization, the busy share of a server, average over time.
	MeanInSystem, Utilization float64

	admitted float64 // 1 - Blocking, accurate in overload
	states   func(ctx context.Context) ([]float64, error)
	waitTail func(ctx context.Context, t float64) (float64, error)
}

// The states of a queue without a limit are listed until the rest is below
// negligibleRest, or the queue is longestListed long.
const (
	negligibleRest = 1e-12
	longestListed  = 10_000
)

// ArrivalStates returns, for k = 0, 1, ..., the chance that an arrival finds k
// customers. Without a limit on places the list ends where the rest is below
// 1e-12, or at 10,000 waiting. It is nil for Kingman's approximation, and for
// more than 10,000 servers.
func (r Result) ArrivalStates(ctx context.Context) ([]float64, error) {
	if r.states == nil {
		return nil, nil
	}
	return r.states(ctx)
}

// WaitCCDF returns the chance that an admitted customer waits longer than t.
func (r Result) WaitCCDF(ctx context.Context, t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil {
		return 0, err
	}
	if t == 0 || r.WaitProbability == 0 {
		return r.WaitProbability, nil
	}
	p, err := r.waitTail(ctx, t)
	return min(max(p, 0), r.WaitProbability), err
}

// complete fills in what follows from the blocking and the mean wait.
func (m model) complete(r Result) Result {
	r.Load = m.load
	if m.Servers > longestListed {
		r.states = nil
	}
	r.WaitProbability = min(r.WaitProbability, 1)
	r.MeanWaitOffered = r.MeanWait * r.admitted
	r.MeanSojourn = r.MeanWait + m.mean
	r.MeanInSystem = m.rate * r.admitted * r.MeanSojourn
	r.Utilization = min(m.load*r.admitted/float64(m.Servers), 1)
	return r
}

func listed(states []float64) func(context.Context) ([]float64, error) {
	return func(context.Context) ([]float64, error) { return slices.Clone(states), nil }
}

// fromStates returns the result for exponential service, given weights of the
// states 0 to Places as arrivals see them. One who finds k waits for k - c + 1
// departures from c servers.
func (m model) fromStates(method string, seen []float64) Result {
	total, entering := floats.Sum(seen), floats.Sum(seen[:m.Places])
	r := Result{Method: method, Blocking: seen[m.Places] / total, admitted: min(entering/total, 1)}
	// longer[n] is the chance of having to wait for more than n departures.
	longer := make([]float64, m.Places-m.Servers)
	for n := range slices.Backward(longer) {
		r.WaitProbability += seen[m.Servers+n] / entering
		longer[n] = r.WaitProbability
	}
	r.MeanWait = floats.Sum(longer) / m.drain()
	r.waitTail = func(_ context.Context, t float64) (float64, error) { return poissonMean(longer, m.drain()*t), nil }
	floats.Scale(1/total, seen)
	r.states = listed(seen)
	return r
}

// poissonMean returns the mean of values[N] for a Poisson N, with zeros beyond
// the values.
func poissonMean(values []float64, mean float64) (sum float64) {
	reach := 40*math.Sqrt(mean) + 200
	for n := max(math.Floor(mean-reach), 0); n < min(mean+reach, float64(len(values))); n++ {
		sum += values[int(n)] * math.Exp(numeric.LogPoisson(n, mean))
	}
	return sum
}

// geometric returns the result for exponential service and no limit, where the
// states from the first with a wait on fall by the ratio 1 - slack.
func (m model) geometric(method string, waitProbability, slack float64) Result {
	decay := m.drain() * slack
	return Result{
		Method: method, admitted: 1, WaitProbability: waitProbability, MeanWait: waitProbability / decay,
		waitTail: func(_ context.Context, t float64) (float64, error) {
			return waitProbability * math.Exp(-decay*t), nil
		},
	}
}

// appendGeometric lists the waiting states of such a queue after the others.
func appendGeometric(states []float64, waitProbability, ratio, slack float64) []float64 {
	for n, rest := 0, waitProbability; n <= longestListed && rest > negligibleRest; n++ {
		states = append(states, rest*slack)
		rest *= ratio
	}
	return states
}
