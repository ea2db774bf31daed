package link

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// replayMethod runs Lindley's recursion over a series, from an empty buffer.
// Overflow is the share of slots that end with more than the buffer waiting.
func replayMethod() method {
	return method{
		name:    "replay",
		takes:   "a single measured series",
		assumes: "nothing about the traffic; exact for these data, and blind to events rarer or shorter than they show",
		bind: func(_ context.Context, s traffic.Source, _ Options) model {
			if m, ok := s.(*measured); ok {
				return replayModel{m, new(int)}
			}
			return nil
		},
	}
}

type replayModel struct {
	*measured
	// wanted is one more than the overflows that a target allowed, or 0 without one.
	wanted *int
}

func (m replayModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	n, err := replay.Overflows(ctx, m.work, rate*m.dt, x)
	return float64(n) / float64(len(m.work)), err
}

// allowed returns the most overflowing slots whose share meets a target below 1.
func (m replayModel) allowed(overflow float64) int {
	n := float64(len(m.work))
	k := math.Round(overflow * n)
	if k/n > overflow {
		k--
	}
	*m.wanted = int(k) + 1
	return int(k)
}

func (m replayModel) rateFor(ctx context.Context, x, overflow float64) (float64, error) {
	drain, err := replay.Drain(ctx, m.work, x, m.allowed(overflow))
	return drain / m.dt, err
}

func (m replayModel) bufferFor(ctx context.Context, rate, overflow float64) (float64, error) {
	return replay.Buffer(ctx, m.work, rate*m.dt, m.allowed(overflow))
}

// moments replays twice: for the mean, and for the deviations from it.
func (m replayModel) moments(ctx context.Context, rate float64) (Backlog, error) {
	var mean, unit, second, third float64
	n := float64(len(m.work))
	err := replay.Backlog(ctx, m.work, rate*m.dt, func(backlog []float64) {
		mean, unit = mean+floats.Sum(backlog)/n, max(unit, floats.Max(backlog))
	})
	if err != nil || unit == 0 {
		return Backlog{}, err
	}
	err = replay.Backlog(ctx, m.work, rate*m.dt, func(backlog []float64) {
		for _, q := range backlog {
			d := (q - mean) / unit
			second, third = second+d*d, third+d*d*d
		}
	})
	return scaledMoments(unit, mean/unit, second/n, third/n), err
}

func (m replayModel) review(ctx context.Context, l Link) error {
	if l.Usable() <= m.mean && m.mean > 0 {
		job.Warn(ctx, "a usable capacity of %.6g does not exceed the mean rate, %.6g: the backlog is bounded only because the series ends", l.Usable(), m.mean)
	}
	if *m.wanted > 0 && *m.wanted <= 10 {
		job.Warn(ctx, "the target allows only %d of the %d slots to overflow, so the answer rests on a few peaks and may not hold for other traffic", *m.wanted-1, len(m.work))
	}
	return nil
}

// Loss returns the share of a series' work that is dropped when no more than
// l.Buffer may wait at the end of a slot.
func Loss(ctx context.Context, x series.Series, l Link) (float64, error) {
	if err := check.First(l.Validate(), x.Validate()); err != nil {
		return 0, err
	}
	offered := 0.0
	for _, w := range x.Values {
		offered += max(w, 0)
	}
	if offered == 0 || math.IsInf(offered, 1) {
		return 0, errors.New("a loss ratio needs a series whose total work is positive and finite")
	}
	warnFading(ctx, l)
	lost, err := replay.Lost(ctx, x.Values, l.Usable()*x.Dt, l.Buffer)
	return min(1, lost/offered), err
}
