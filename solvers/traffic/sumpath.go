package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic/internal/stream"
)

// startAll calls start for each copy of each part, with a stream of its own.
func startAll[T any](ctx context.Context, parts []Part, r *rng.Stream, start func(part int, r *rng.Stream) (T, error)) ([]T, error) {
	count := 0.0
	for _, p := range parts {
		count += float64(p.Count)
	}
	if err := job.Reserve(ctx, count*3*block); err != nil {
		return nil, err
	}
	all, root := make([]T, 0, int(count)), rng.New(r.Uint64())
	for i, p := range parts {
		for range p.Count {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			one, err := start(i, root.Split(uint64(len(all))))
			if err != nil {
				return nil, err
			}
			all = append(all, one)
		}
	}
	return all, nil
}

func (s sum) Sampler(ctx context.Context, n int, dt float64) (Sampler, error) {
	samplers := make([]Sampler, len(s.parts))
	for i, p := range s.parts {
		sampler, err := p.Source.Sampler(ctx, n, dt)
		if err != nil {
			return nil, err
		}
		samplers[i] = sampler
	}
	return samplerFunc(func(ctx context.Context, r *rng.Stream) (Path, error) {
		paths, err := startAll(ctx, s.parts, r, func(i int, r *rng.Stream) (stream.Path, error) { return samplers[i].Start(ctx, r) })
		return stream.Sum(ctx, paths, n), err
	}), nil
}

func (s pointSum) Rate() float64 {
	rate := 0.0
	for _, p := range s.parts {
		points, _ := AsPointProcess(p.Source)
		rate += float64(p.Count) * points.Rate()
	}
	return rate
}

func (s pointSum) Arrivals(ctx context.Context, r *rng.Stream) (Arrivals, error) {
	lanes, err := startAll(ctx, s.parts, r, func(i int, r *rng.Stream) (*stream.Lane, error) {
		points, _ := AsPointProcess(s.parts[i].Source)
		events, err := points.Arrivals(ctx, r)
		if err != nil {
			return nil, err
		}
		return stream.NewLane(events), nil
	})
	return stream.MergeArrivals(lanes), err
}

func (s fluidSum) Segments(ctx context.Context, r *rng.Stream) (Segments, error) {
	lanes, err := startAll(ctx, s.parts, r, func(i int, r *rng.Stream) (*stream.Lane, error) {
		fluid, _ := AsFluid(s.parts[i].Source)
		events, err := fluid.Segments(ctx, r)
		if err != nil {
			return nil, err
		}
		return stream.NewLane(events), nil
	})
	return stream.MergeSegments(lanes), err
}
