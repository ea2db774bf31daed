package sim

import (
	"cmp"
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/traffic"
)

// conditioned is the fast method of Chen's thesis. The bursts that last for a whole
// replication are a Poisson number, independent of all others, and only take away
// capacity. So a path of the others is drawn once, and run through one lane for
// each such number, weighted by its probability.
func (t linkTrial) conditioned(ctx context.Context, s engine.Span, rarest float64) (opener, error) {
	b, constant, _ := traffic.AsBursts(t.source)
	unit := cmp.Or(t.dt, 1)
	horizon := s.Total() * unit
	long := b.ArrivalRate() * dist.Excess(dist.WithContext(ctx, b.Duration()), horizon)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	count, err := dist.NewPoisson(b.ArrivalRate() * b.Duration().Mean())
	if err != nil {
		return nil, err
	}
	residual, err := dist.Residual(b.Duration())
	return func(ctx context.Context, r *rng.Stream) (feed, []lane, error) {
		var lanes []lane
		for _, n := range strata(long, max(rarest, 1e-30)/2, r) {
			for _, l := range t.lanes {
				l.inflow, l.weight = (n.count*b.BurstRate()+constant)*unit, n.weight
				lanes = append(lanes, l)
			}
		}
		short, err := shortBursts(ctx, residual, count.Rand(r), horizon, r)
		if err != nil {
			return nil, nil, err
		}
		if t.dt > 0 {
			path, err := b.PathFrom(ctx, short, int(s.Total()), t.dt, r)
			return &slotFeed{path: path}, lanes, err
		}
		segments, err := b.SegmentsFrom(ctx, short, r)
		return &eventFeed{draw: drawFluid(segments)}, lanes, err
	}, err
}

// shortBursts draws what remains of n bursts in progress, and keeps those that end
// within the horizon.
func shortBursts(ctx context.Context, residual dist.Dist, n, horizon float64, r *rng.Stream) ([]float64, error) {
	if err := job.Reserve(ctx, n); err != nil {
		return nil, err
	}
	all, err := dist.Sample(job.Quiet(ctx), residual, max(int(n), 1), r)
	if err != nil {
		return nil, err
	}
	short := all[:0]
	for _, left := range all[:int(n)] {
		if left <= horizon {
			short = append(short, left)
		}
	}
	return short, nil
}

// A stratum is a number of long bursts, with the weight of its lane.
type stratum struct{ count, weight float64 }

// strata picks counts from a Poisson law, with weights whose expectation is the
// law itself, so that no tail is cut off. Of a wide law it takes every few counts,
// from a random start. Counts in a tail of less than the given probability are
// taken only in proportion to that tail, and weigh more when they are.
func strata(mean, common float64, r *rng.Stream) []stratum {
	if mean == 0 {
		return []stratum{{0, 1}}
	}
	stride := max(1, math.Round(0.8*math.Sqrt(mean)))
	n := max(0, math.Floor(mean-8*math.Sqrt(mean))) + float64(r.IntN(int(stride)))
	var list []stratum
	for luck := r.Float64(); ; n += stride {
		taken := 1.0
		if n > mean {
			taken = min(1, numeric.GammaP(n, mean)/common)
		}
		if taken < luck {
			return list
		}
		list = append(list, stratum{n, stride * math.Exp(numeric.LogPoisson(n, mean)) / taken})
	}
}
