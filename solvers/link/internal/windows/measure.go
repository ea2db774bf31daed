package windows

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/paths"
	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// longestMeasured returns the last rung to measure on a path of n slots. Longer ones are
// too few on it, or are made of independent halves, whose sum reaches further than any data.
func (u *unit) longestMeasured(ctx context.Context, n int) int {
	const fewestWindows, leastOctaves, ahead = 4096, 4, 12
	last := u.pace + 2*max(2, int(math.Log2(float64(n)/fewestWindows)))
	independent := func(j int) bool { return math.Abs(u.growth(ctx, j)/2-1) < 0.02 }
	for j := last + ahead; j > last; j -= 2 {
		if u.longMemory || !independent(j) {
			return last
		}
	}
	for last > u.pace+2*leastOctaves && independent(last) {
		last -= 2
	}
	return last
}

// measure draws about the given number of steps, and finds the laws of the rungs from first on that they show.
func (u *unit) measure(ctx context.Context, first, steps int, r *rng.Stream) error {
	if u.gaussian {
		return nil
	}
	steps = max(fewestSteps/4, int(float64(steps)*paths.Affordable(u.source)))
	if err := job.Reserve(ctx, 2*float64(steps)); err != nil {
		return err
	}
	sums, n, err := u.drawSlots(ctx, steps, r.Split(0))
	if err != nil {
		return err
	}
	var flows []replay.Flow
	if paths.HasEvents(u.source) && first < u.pace+2 {
		if flows, err = u.drawEvents(ctx, steps/4, len(sums), r.Split(1)); err != nil {
			return err
		}
	} else {
		first = u.pace
	}
	last := u.longestMeasured(ctx, n)
	samples := make([]sample, last-first+1)
	err = job.Each(ctx, len(samples), func(_, i int) error {
		j := first + i
		t := u.time(j)
		mean := u.source.Mean() * t
		if flows != nil && j < u.pace+2 {
			samples[i] = measure(scanEvents(flows, t, mean, *r.Split(uint64(2 + i))))
		} else if j != u.pace+1 {
			samples[i] = measure(scanSlots(sums, int(math.Round(t/u.time(u.pace))), mean))
		}
		return nil
	})
	if err != nil {
		return err
	}
	u.complete(ctx, first, samples)
	if len(sums) == paths.SlowStretches {
		// The source hardly changes within a stretch, so its rarer states were not seen.
		for j, w := range u.laws {
			u.laws[j] = window{w.law, min(w.supported, score(fewCrossings/float64(len(sums))))}
		}
	}
	return ctx.Err()
}

// complete continues the samples of the rungs from first on beyond their data.
func (u *unit) complete(ctx context.Context, first int, samples []sample) {
	// The effective bandwidth describes only windows that outlast the correlations.
	const far = 24
	last := first + len(samples) - 1
	farRate := u.variance(ctx, last+far) / u.time(last+far)
	firstRate := u.variance(ctx, first) / u.time(first)
	settled := func(j int) bool {
		rate := u.variance(ctx, j) / u.time(j)
		cyclic := u.packets && rate > 1.5*max(farRate, firstRate) // which it averages out
		return rate > farRate/1.5 && !cyclic
	}
	least, most := math.Inf(1), 0.0
	for i, s := range samples {
		if s.marks != nil && settled(first+i) {
			least, most = min(least, s.edge), max(most, s.edge)
		}
	}
	var c cumulant
	if most > 0 {
		c = newCumulant(ctx, u.source, least, most)
	}
	for i, s := range samples {
		j := first + i
		if s.law == nil {
			continue
		}
		w := window{law: s.law}
		surge := traffic.Surge(ctx, u.source, u.time(j))
		clustered := false
		switch {
		case s.marks == nil:
		case c != nil && settled(j):
			w = window{s.continued(u.peak(j), s.byCumulant(c, u.time(j))), never}
		case len(s.marks) > 1 && surge == nil:
			w = window{s.continued(u.peak(j), s.byShape(1)), score(s.marks[0].chance)}
		case len(s.marks) > 1 && surge(s.marks[0].level) < s.marks[0].chance/3:
			// One burst does not explain the tail, but takes over if that is heavy.
			w = window{s.continued(u.peak(j), s.byShape(0.5)), score(s.marks[0].chance)}
			clustered = u.packets && u.longMemory
		case surge != nil && u.packets && surge(s.marks[0].level) >= s.marks[0].chance/3:
			w = window{s.continued(u.peak(j), s.bySurge(surge)), score(s.marks[0].chance)}
		default:
			w.supported = score(s.marks[0].chance)
		}
		if s.edge > 0.95*u.peak(j) {
			w.supported = never
		}
		if surge != nil {
			w.law = w.law.withSurges(u.peak(j), surge, false)
			if !clustered && (u.source.Slot() == 0 || j == u.pace) {
				w.supported = never
			}
		}
		w.law = w.law.balanced()
		if !u.longMemory && u.variance(ctx, j) > 2*w.law.variance() && u.growth(ctx, j) > 1.9 {
			w.supported = 0 // the path missed a state that matters
		}
		u.laws[j] = w
	}
}

// drawSlots returns the running sums of some stretches in slots of the unit's pace, and the number of slots.
func (u *unit) drawSlots(ctx context.Context, steps int, r *rng.Stream) (sums [][]float64, slots int, err error) {
	const usualCost, fewest = 8, 1 << 14
	dt := u.time(u.pace)
	cost, err := paths.SlotCost(ctx, u.source, dt)
	if err != nil {
		return nil, 0, err
	}
	slots = max(fewest, int(float64(steps)*min(1, usualCost/cost)))
	sums = make([][]float64, paths.Stretches(ctx, u.source, float64(slots)*dt))
	n := slots / len(sums)
	sampler, err := u.source.Sampler(ctx, n, dt)
	if err != nil {
		return nil, 0, err
	}
	return sums, slots, job.Each(ctx, len(sums), func(_, i int) error {
		sums[i] = make([]float64, n+1)
		err := paths.Fill(ctx, sampler, sums[i][1:], r.Split(uint64(i)))
		floats.CumSum(sums[i], sums[i])
		return err
	})
}

func (u *unit) drawEvents(ctx context.Context, steps, stretches int, r *rng.Stream) ([]replay.Flow, error) {
	flows := make([]replay.Flow, stretches)
	slots := float64(steps / stretches)
	return flows, job.Each(ctx, stretches, func(_, i int) (err error) {
		flows[i], err = paths.Events(ctx, u.source, slots*u.time(u.pace), 2*slots, r.Split(uint64(i)))
		return err
	})
}
