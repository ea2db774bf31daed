package traffic

import (
	"context"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Segments implements [Fluid].
func (b Bursts) Segments(ctx context.Context, r *rng.Stream) (Segments, error) {
	s, err := b.emptySegments(ctx, r)
	if err != nil {
		return nil, err
	}
	return s, b.inProgress(ctx, r, s.begin)
}

// SegmentsFrom is to Segments what [Bursts.PathFrom] is to a sampler.
func (b Bursts) SegmentsFrom(ctx context.Context, remaining []float64, r *rng.Stream) (Segments, error) {
	s, err := b.emptySegments(ctx, r)
	if err := check.First(checkRemaining(remaining), err); err != nil {
		return nil, err
	}
	s.begin(remaining)
	return s, nil
}

func (b Bursts) emptySegments(ctx context.Context, r *rng.Stream) (*burstSegments, error) {
	if err := job.Reserve(ctx, 4*b.arrivalRate*b.duration.mean); err != nil {
		return nil, err
	}
	gap := 1 / b.arrivalRate
	return &burstSegments{r: r, lengths: newDraws(b.duration.law, r), gap: gap, rate: b.burstRate, arrival: gap * r.Exp()}, nil
}

type burstSegments struct {
	r            *rng.Stream
	lengths      draws
	gap, rate    float64
	now, arrival float64
	ends         calendar
	steps        int
}

func (s *burstSegments) begin(remaining []float64) {
	for _, t := range remaining {
		s.ends.push(entry{time: t})
	}
}

func (s *burstSegments) Next(durations, rates []float64) {
	for i := range durations {
		rates[i] = s.rate * float64(len(s.ends))
		if len(s.ends) > 0 && s.ends[0].time < s.arrival {
			durations[i], s.now = s.ends[0].time-s.now, s.ends[0].time
			s.ends.pop()
			continue
		}
		durations[i] = s.arrival - s.now
		s.now = s.ends.rebase(s.arrival, &s.steps)
		s.ends.push(entry{time: s.now + s.lengths.next()})
		s.arrival = s.now + s.gap*s.r.Exp()
	}
}
