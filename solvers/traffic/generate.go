package traffic

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
)

// Generate returns the work of s in n slots of length dt, from the stationary
// state. A dt of 0 stands for [DefaultDt].
func Generate(ctx context.Context, s Source, n int, dt float64, r *rng.Stream) (series.Series, error) {
	if dt == 0 {
		dt = DefaultDt(s)
	}
	if err := checkGrid(n, dt); err != nil {
		return series.Series{}, err
	}
	if err := job.Reserve(ctx, float64(n)); err != nil {
		return series.Series{}, err
	}
	sampler, err := s.Sampler(ctx, n, dt)
	if err != nil {
		return series.Series{}, err
	}
	path, err := sampler.Start(ctx, r)
	if err != nil {
		return series.Series{}, err
	}
	work := make([]float64, n)
	step := min(max(n/128, block), 1<<16)
	for i := 0; i < n; i += step {
		part := work[i:min(i+step, n)]
		path.Fill(part)
		if err := ctx.Err(); err != nil {
			return series.Series{}, err
		}
		for j, w := range part {
			if !(math.Abs(w) <= math.MaxFloat64) {
				return series.Series{}, fmt.Errorf("the work in slot %d is too large for a float", i+j)
			}
		}
		job.Progress(ctx, "generating traffic", float64(i+len(part))/float64(n))
	}
	return series.Series{Values: work, Dt: dt}, nil
}

// Events returns the first n arrivals of a point process. Times count from an
// arbitrary instant, so the first is in general not 0.
func Events(ctx context.Context, s Source, n int, r *rng.Stream) (series.Events, error) {
	if n < 1 {
		return series.Events{}, fmt.Errorf("n is %d; it must be at least 1", n)
	}
	return collect(ctx, s, n, math.Inf(1), r)
}

// EventsWithin returns the arrivals of a point process before the given time.
// There may be none.
func EventsWithin(ctx context.Context, s Source, duration float64, r *rng.Stream) (series.Events, error) {
	if err := check.Positive("duration", duration); err != nil {
		return series.Events{}, err
	}
	return collect(ctx, s, math.MaxInt, duration, r)
}

// collect gathers arrivals until there are n or the duration is over.
func collect(ctx context.Context, s Source, n int, duration float64, r *rng.Stream) (series.Events, error) {
	p, ok := AsPointProcess(s)
	if !ok {
		return series.Events{}, fmt.Errorf("%v has no separate arrivals; use generate for its work per slot", s)
	}
	expected := p.Rate() * duration
	room := math.Min(float64(n), expected+4*math.Sqrt(expected)+block)
	if err := job.Reserve(ctx, 2*room); err != nil {
		return series.Events{}, err
	}
	stream, err := p.Arrivals(ctx, r)
	if err != nil {
		return series.Events{}, err
	}
	e := series.Events{Times: make([]float64, 0, int(room)), Sizes: make([]float64, 0, int(room))}
	var (
		gaps, sizes [block]float64
		now         clock
	)
	for round := 1; ; round++ {
		stream.Next(gaps[:], sizes[:])
		if err := ctx.Err(); err != nil {
			return series.Events{}, err
		}
		for i, gap := range gaps {
			t := now.advance(gap)
			if len(e.Times) == n || t >= duration && n == math.MaxInt {
				return e, nil
			}
			if !(t <= math.MaxFloat64 && math.Abs(sizes[i]) <= math.MaxFloat64) {
				return series.Events{}, fmt.Errorf("the time or size of arrival %d is too large for a float", len(e.Times))
			}
			if len(e.Times) == cap(e.Times) {
				if err := job.Reserve(ctx, 2.5*float64(cap(e.Times))); err != nil {
					return series.Events{}, err
				}
			}
			e.Times, e.Sizes = append(e.Times, t), append(e.Sizes, sizes[i])
		}
		if round%256 == 0 {
			job.Progress(ctx, "generating arrivals", math.Min(1, float64(len(e.Times))/room))
		}
	}
}

// clock adds up gaps with Kahan's compensation (1965), so that arrivals on a grid
// stay on it.
type clock struct{ time, lost float64 }

func (c *clock) advance(gap float64) float64 {
	if gap == 0 {
		return c.time
	}
	y := gap - c.lost
	t := max(c.time+y, c.time)
	c.time, c.lost = t, (t-c.time)-y
	return t
}
