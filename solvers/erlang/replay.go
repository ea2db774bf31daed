package erlang

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/heap"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
)

// Roster is the servers that measured calls meet.
type Roster struct {
	// Servers has a number for each interval of that Length from Start on. The first also holds
	// before them, and the last after. A server who leaves ends its call first, and those before
	// an interval without servers stay until their queue is empty.
	Servers       []int
	Start, Length float64
	// Patience is the mean of an exponential time. With 0 a blocked call is lost, and with +Inf it waits.
	Patience float64
}

// Replayed is what became of each call.
type Replayed struct {
	// Waits last until the answer, or until the caller hangs up.
	Waits []float64
	// Lost is 1 for a call that was blocked or hung up, and otherwise 0.
	Lost []float64
}

// Replay serves calls, whose sizes are their durations, in order of arrival. Only patience is drawn from r.
func (o Roster) Replay(ctx context.Context, calls series.Events, r *rng.Stream) (Replayed, error) {
	if err := check.First(o.validate(), calls.Validate(), job.Reserve(ctx, 3*float64(len(calls.Times)))); err != nil {
		return Replayed{}, err
	}
	if calls.Sizes == nil || calls.Unit == "bytes" {
		return Replayed{}, errors.New("the calls need their durations as sizes")
	}
	if err := check.Each("durations", calls.Sizes, check.NonNegative); err != nil {
		return Replayed{}, err
	}
	result := Replayed{Waits: make([]float64, len(calls.Times)), Lost: make([]float64, len(calls.Times))}
	var ends heap.Keys
	// No call is answered before the one ahead of it could have been.
	turn := math.Inf(-1)
	for i, arrival := range calls.Times {
		if i%4096 == 0 && ctx.Err() != nil {
			return Replayed{}, ctx.Err()
		}
		limit := arrival + o.Patience*r.Exp()
		turn = o.firstFree(&ends, max(turn, arrival), limit, o.Servers[o.interval(arrival)])
		switch {
		case math.IsInf(turn, 1) && math.IsInf(limit, 1):
			return Replayed{}, fmt.Errorf("the call at %g would wait for ever, since no server comes after it", arrival)
		case turn > limit:
			result.Waits[i], result.Lost[i] = limit-arrival, 1
			turn = limit
		default:
			result.Waits[i] = turn - arrival
			ends.Push(turn+calls.Sizes[i], struct{}{})
		}
	}
	return result, nil
}

func (o Roster) validate() error {
	if err := check.NotEmpty("servers", len(o.Servers)); err != nil {
		return err
	}
	if len(o.Servers) > 1 {
		if err := check.First(check.Positive("interval", o.Length), check.Finite("start", o.Start)); err != nil {
			return err
		}
	}
	return check.First(check.Count("servers", slices.Min(o.Servers), 0),
		check.That(o.Patience >= 0, "patience", o.Patience, "not be negative"))
}

func (o Roster) interval(t float64) int {
	if len(o.Servers) == 1 {
		return 0
	}
	return int(min(max(math.Floor((t-o.Start)/o.Length), 0), float64(len(o.Servers)-1)))
}

// firstFree returns the first time from t on with a free server, or some time after limit.
// It drops the calls that have ended by then. The overtime servers stay while the center is closed.
func (o Roster) firstFree(ends *heap.Keys, t, limit float64, overtime int) float64 {
	for k := o.interval(t); t <= limit && !math.IsInf(t, 1); {
		for len(*ends) > 0 && (*ends)[0].Key <= t {
			ends.Pop()
		}
		if o.Servers[k] > 0 {
			overtime = o.Servers[k]
		}
		if len(*ends) < overtime {
			break
		}
		t = math.Inf(1)
		if len(*ends) > 0 {
			t = (*ends)[0].Key
		}
		change := o.Start + float64(k+1)*o.Length
		if k+1 < len(o.Servers) && change <= t {
			t = change
			k++
		}
	}
	return t
}
