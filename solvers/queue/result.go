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
	"github.com/tscript/tscript/solvers/queue/internal/classes"
)

// Result is the steady state of a queue, or of one class at it.
type Result struct {
	Method string
	// Name is that of a class.
	Name string
	// Load is offered, in erlangs. Blocking is the share of arrivals turned away.
	Load, Blocking float64
	// Abandonment is the share of arrivals who give up. Their waits and sojourns count up to that moment.
	Abandonment float64
	// WaitProbability, MeanWait and MeanSojourn are over the admitted customers. A
	// wait is the sojourn less the customer's own service. Under [Sharing] with
	// several servers or a limit, WaitProbability is NaN if only the means are known.
	WaitProbability, MeanWait, MeanSojourn float64
	// MeanWaitOffered is over all arrivals, and counts a blocked one as zero.
	MeanWaitOffered float64
	// MeanInSystem and Utilization, the busy share of a server, average over time.
	MeanInSystem, Utilization float64
	// Classes holds a result for each of the Spec's Classes.
	Classes []Result

	admitted float64 // 1 - Blocking, accurate in overload
	states   func(ctx context.Context) ([]float64, error)
	// Without a sojournTail, the wait is independent of the service.
	waitTail, sojournTail tailFunc
	service               dist.Dist
}

// tailFunc returns the chance that a time exceeds t > 0.
type tailFunc func(ctx context.Context, t float64) (float64, error)

// doubting returns a tail that warns if its estimated error is large, or nil for nil.
func doubting(tail classes.Tail) tailFunc {
	if tail == nil {
		return nil
	}
	return func(ctx context.Context, t float64) (float64, error) {
		p, doubt, err := tail(ctx, t)
		if errors.Is(err, classes.ErrTooLarge) {
			return 0, noMethod("this queue has too many states for the law of its waits")
		}
		if err == nil && math.IsNaN(p) {
			err = noMethod(fmt.Sprintf("the time %.6g is beyond the reach of the method, so far is it from this queue's own", t))
		}
		if err != nil {
			return 0, err
		}
		warnOfDoubt(ctx, t, p, doubt)
		return p, nil
	}
}

func warnOfDoubt(ctx context.Context, t, p, doubt float64) {
	switch {
	case doubt <= 1e-4*p || doubt < 1e-300:
	case doubt < p:
		job.Warn(ctx, "the chance of more than %.6g comes from a grid or a series, and its relative error may be %.1g", t, doubt/p)
	default:
		job.Warn(ctx, "the chance of more than %.6g is below about %.1g, and too small for the method to resolve", t, 2*doubt)
	}
}

// The states of a queue without a limit are listed until the rest is below
// negligibleRest, or the queue is longestListed long.
const (
	negligibleRest = 1e-12
	longestListed  = 10_000
)

// ArrivalStates returns, for k = 0, 1, ..., the chance that an arrival finds k
// customers. Without a limit on places the list ends where the rest is below
// 1e-12, or at 10,000 waiting. It is nil for more than 10,000 servers, and for
// the methods that follow work rather than customers.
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
	most := r.WaitProbability
	if math.IsNaN(most) {
		most = 1
	} else if t == 0 || most == 0 {
		return most, nil
	}
	p, err := r.waitTail(ctx, t)
	return min(max(p, 0), most), err
}

// SojournCCDF returns the chance that an admitted customer's wait and service
// together take longer than t.
func (r Result) SojournCCDF(ctx context.Context, t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil {
		return 0, err
	}
	tail := r.sojournTail
	switch {
	case r.service == nil && tail == nil:
		return 0, errors.New("the result is not that of a queue")
	case tail == nil:
		tail = r.convolved
	case r.service != nil && t < 1e-12*r.service.Mean() && r.service.CDF(t) < 1e-9:
		return 1, nil
	case r.service != nil && t == 0:
		tail = r.convolved // a service of no length cannot be interrupted
	}
	p, err := tail(ctx, t)
	return min(max(p, 0), 1), err
}

// complete fills in what follows from the blocking and the mean wait.
func (m model) complete(r Result) Result {
	r.Load, r.service = m.load, m.Service
	if m.brief {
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
