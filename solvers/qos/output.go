package qos

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// Shaper lets traffic through as far as a token bucket allows, and holds back the rest in a
// buffer, which may be +Inf. With a Burst of 0 it is a link, and with a Buffer of 0 a policer.
type Shaper struct{ Capacity, Burst, Buffer float64 }

func (s Shaper) prepare(ctx context.Context, c Class, count int) error {
	return check.First(
		c.Validate(), moderate("capacity", s.Capacity), check.NonNegative("burst", s.Burst),
		check.That(s.Buffer >= 0, "buffer", s.Buffer, "not be negative"), job.Reserve(ctx, float64(count)),
	)
}

// SeriesOutput returns the work that leaves in each slot. What exceeds the buffer at the end of
// a slot is dropped, and what still waits after the last is left out.
func SeriesOutput(ctx context.Context, x series.Series, s Shaper) (series.Series, error) {
	if err := s.prepare(ctx, Class{Series: x}, len(x.Values)); err != nil {
		return series.Series{}, err
	}
	out := series.Series{Values: make([]float64, len(x.Values)), Dt: x.Dt, Unit: x.Unit, Origin: x.Origin}
	tokens, waiting := s.Burst, 0.0
	for i, work := range x.Values {
		tokens += s.Capacity * x.Dt
		out.Values[i] = min(waiting+work, tokens)
		waiting = min(waiting+work-out.Values[i], s.Buffer)
		tokens = min(tokens-out.Values[i], s.Burst)
	}
	offered := floats.Sum(x.Values)
	if waiting > 0.01*offered && waiting > s.Capacity*x.Dt {
		job.Warn(ctx, "%.3g%% of the work still waits when the series ends, and is not in the output", 100*waiting/offered)
	}
	return out, ctx.Err()
}

// EventsOutput returns the packets that leave, each when it has its tokens, which on a link is
// with its last bit. A packet that does not fit whole is dropped. The times keep their origin.
func EventsOutput(ctx context.Context, e series.Events, s Shaper) (series.Events, error) {
	if err := check.First(e.Validate(), s.prepare(ctx, Class{Events: e}, 3*len(e.Times))); err != nil {
		return series.Events{}, err
	}
	out := series.Events{Origin: e.Origin, Unit: e.Unit}
	// owed is the tokens that the bucket lacks, with those of the packets that wait.
	owed, previous, departure := 0.0, e.Times[0], e.Times[0]
	for i, size := range sizesOf(e) {
		owed = max(0, owed-s.Capacity*(e.Times[i]-previous))
		previous = e.Times[i]
		if owed+size > (s.Burst+s.Buffer)*(1+1e-9) { // so that the least bucket passes its own traffic
			continue
		}
		owed += size
		departure = max(departure, e.Times[i]+max(0, owed-s.Burst)/s.Capacity)
		out.Times = append(out.Times, departure)
		if e.Sizes != nil {
			out.Sizes = append(out.Sizes, size)
		}
	}
	if out.Times == nil {
		return out, errors.New("no packet fits; the buffer and the burst together must hold one at least")
	}
	return out, ctx.Err()
}
