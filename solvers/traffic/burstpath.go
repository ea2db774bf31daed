package traffic

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// Sampler implements [Source]. A path costs O(bursts + slots) however long the
// bursts are, and its memory is bounded by the number in progress.
func (b Bursts) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	if err := checkEffort(n, dt, b.arrivalRate); err != nil {
		return nil, err
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		p, err := b.shape().Path(ctx, n, dt, r)
		if err != nil {
			return nil, err
		}
		return p, b.inProgress(ctx, r, p.Begin)
	}), nil
}

// PathFrom begins a path of n slots that is conditioned on its start: remaining
// holds the time left to each burst in progress, and may hold +Inf. In the
// stationary state their number is Poisson with mean ArrivalRate × E[Duration],
// and each is a residual life of Duration.
func (b Bursts) PathFrom(ctx context.Context, remaining []float64, n int, dt float64, r *rng.Stream) (Path, error) {
	if err := check.First(checkEffort(n, dt, b.arrivalRate), checkRemaining(remaining)); err != nil {
		return nil, err
	}
	p, err := b.shape().Path(ctx, n, dt, r)
	if err != nil {
		return nil, err
	}
	p.Begin(remaining)
	return p, nil
}

// Segments implements [Fluid].
func (b Bursts) Segments(ctx context.Context, r *rng.Stream) (Segments, error) {
	s, err := b.shape().Segments(ctx, r)
	if err != nil {
		return nil, err
	}
	return s, b.inProgress(ctx, r, s.Begin)
}

// SegmentsFrom is to Segments what [Bursts.PathFrom] is to a sampler.
func (b Bursts) SegmentsFrom(ctx context.Context, remaining []float64, r *rng.Stream) (Segments, error) {
	s, err := b.shape().Segments(ctx, r)
	if err := check.First(checkRemaining(remaining), err); err != nil {
		return nil, err
	}
	s.Begin(remaining)
	return s, nil
}

func (b Bursts) shape() stream.Bursts {
	return stream.Bursts{ArrivalRate: b.arrivalRate, BurstRate: b.burstRate, Duration: b.duration.Law}
}

func checkRemaining(remaining []float64) error {
	return check.Each("remaining", remaining, func(name string, v float64) error { return check.That(v >= 0, name, v, "not be negative") })
}

// inProgress draws the stationary start, and hands it to use in blocks.
func (b Bursts) inProgress(ctx context.Context, r *rng.Stream, use func(remaining []float64)) error {
	load := b.shape().Load()
	if load > maxEventsPerSlot {
		return fmt.Errorf("%.3g bursts are in progress at once; at most %g can be generated", load, maxEventsPerSlot)
	}
	count, countErr := dist.NewPoisson(load)
	residual, err := b.duration.Residual(ctx)
	if err := check.First(countErr, err); err != nil {
		return err
	}
	left := int(count.Rand(r))
	buffer := make([]float64, min(left, block))
	for ; left > 0; left -= block {
		part := buffer[:min(left, block)]
		residual.Fill(r, part)
		if err := ctx.Err(); err != nil {
			return err
		}
		use(part)
	}
	return ctx.Err()
}
