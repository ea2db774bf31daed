package trace

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// usage answers how many calls began, and how much was carried, up to a time.
type usage struct {
	calls series.Events
	ends  []float64
	// The running sums of the starts and of the sorted ends.
	startSums, endSums []float64
}

func newUsage(ctx context.Context, calls series.Events, length float64) (*usage, error) {
	if !(length >= 1e-6) || math.IsInf(length, 0) {
		return nil, fmt.Errorf("window is %g; it must be finite and at least 1e-6", length)
	}
	if err := calls.Validate(); err != nil {
		return nil, err
	}
	if err := job.Reserve(ctx, 4*float64(len(calls.Times))); err != nil {
		return nil, err
	}
	u := &usage{calls: calls, ends: slices.Clone(calls.Times)}
	u.startSums, u.endSums = make([]float64, 1, len(u.ends)+1), make([]float64, 1, len(u.ends)+1)
	if calls.Unit != "bytes" { // a packet's size is no duration
		for i, size := range calls.Sizes {
			if size < 0 {
				return nil, fmt.Errorf("the duration at index %d is %g; it must not be negative", i, size)
			}
			u.ends[i] += size
		}
	}
	if err := sortUntilCancelled(ctx, u.ends, cmp.Compare); err != nil {
		return nil, err
	}
	for i, t := range calls.Times {
		u.startSums, u.endSums = append(u.startSums, u.startSums[i]+t), append(u.endSums, u.endSums[i]+u.ends[i])
	}
	return u, nil
}

// began returns the range of the calls that began in [start, start+length). A
// time within rounding error of an edge counts as on it.
func (u *usage) began(start, length float64) (from, to int) {
	slack := 1e-10 + 1e-15*math.Abs(start)
	return sort.SearchFloat64s(u.calls.Times, start-slack), sort.SearchFloat64s(u.calls.Times, start+length-slack)
}

// carried returns the call-seconds before t: Σ (t - start)⁺ - Σ (t - end)⁺.
func (u *usage) carried(t float64) float64 {
	i, j := sort.SearchFloat64s(u.calls.Times, t), sort.SearchFloat64s(u.ends, t)
	return float64(i-j)*t - (u.startSums[i] - u.endSums[j])
}

func (u *usage) period(start, length float64) Period {
	p := Period{Start: start, Length: length, Load: max(0, u.carried(start+length)-u.carried(start)) / length}
	if u.calls.Origin.Year() >= 1979 { // an earlier origin is a clock that began at 0
		p.Stamp = u.calls.Origin.Add(time.Duration(math.Round(start*1e6)) * time.Microsecond)
	}
	from, to := u.began(start, length)
	if from == to {
		return p
	}
	first := u.calls.Times[from]
	p.lead, p.Calls = max(0, first-start), series.Events{Times: make([]float64, to-from), Unit: u.calls.Unit}
	for i := range p.Calls.Times {
		p.Calls.Times[i] = u.calls.Times[from+i] - first
	}
	if u.calls.Sizes != nil {
		p.Calls.Sizes = u.calls.Sizes[from:to:to]
	}
	if !u.calls.Origin.IsZero() {
		p.Calls.Origin = u.calls.Origin.Add(time.Duration(math.Round(first * 1e9)))
	}
	return p
}
