package series

import (
	"context"
	"errors"
	"fmt"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
)

// Concurrency is the number of calls in progress over time.
type Concurrency struct {
	// Counts[i] calls are in progress from Times[i] until Times[i+1]. The last count is 0.
	Times, Counts []float64
	// Peak is the largest count, which is first reached at PeakTime.
	Peak     int
	PeakTime float64
	// Mean is the average from the first start to the last end, in erlangs.
	Mean float64
}

// InProgress follows calls whose sizes are their durations. A call that ends
// just as another starts has left by then.
func InProgress(ctx context.Context, calls Events) (Concurrency, error) {
	ends, err := sortedEnds(ctx, calls)
	if err != nil {
		return Concurrency{}, err
	}
	starts := calls.Times
	c := Concurrency{PeakTime: starts[0]}
	started, ended := 0, 0
	for ended < len(ends) {
		now := ends[ended]
		if started < len(starts) {
			now = min(now, starts[started])
		}
		// A start plus a duration is rounded, so times this close are one moment.
		through := now + 0x1p-50*max(now, -now)
		for started < len(starts) && starts[started] <= through {
			started++
		}
		for ended < len(ends) && ends[ended] <= through {
			ended++
		}
		count := started - ended
		c.Times = append(c.Times, now)
		c.Counts = append(c.Counts, float64(count))
		if count > c.Peak {
			c.Peak = count
			c.PeakTime = now
		}
	}
	length := ends[len(ends)-1] - starts[0]
	if length > 0 {
		c.Mean = sample.Mean(calls.Sizes) * float64(len(starts)) / length
	}
	return c, ctx.Err()
}

func sortedEnds(ctx context.Context, calls Events) ([]float64, error) {
	if err := calls.Validate(); err != nil {
		return nil, err
	}
	if calls.Sizes == nil || calls.Unit != "" {
		return nil, errors.New("the events have no durations; their sizes must be the lengths of the calls")
	}
	if err := job.Reserve(ctx, 6*float64(len(calls.Times))); err != nil {
		return nil, err
	}
	ends := make([]float64, len(calls.Times))
	for i, start := range calls.Times {
		if calls.Sizes[i] < 0 {
			return nil, fmt.Errorf("the duration at index %d is %g; it must not be negative", i, calls.Sizes[i])
		}
		ends[i] = start + calls.Sizes[i]
	}
	return sample.Sorted(ctx, ends)
}
