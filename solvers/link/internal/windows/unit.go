package windows

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/paths"
	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// A unit is one of the like sources in a part of the traffic.
type unit struct {
	curve
	count int
	// pace is the rung of about one of its events or slots.
	pace       int
	longMemory bool
	gaussian   bool
	packets    bool
	laws       map[int]window
}

// A window is a law with the normal score up to which data or theory support it.
type window struct {
	law       law
	supported float64
}

func newUnit(ctx context.Context, part traffic.Part, l ladder) (*unit, error) {
	s := part.Source
	u := &unit{curve: curve{l, s, map[int]float64{}}, count: part.Count, longMemory: traffic.LongMemory(s), laws: map[int]window{}}
	_, u.gaussian = traffic.AsGaussian(s)
	_, u.packets = traffic.AsPointProcess(s)
	switch {
	case paths.Slot(ctx, s) > 0:
	case paths.HasEvents(s):
		rate, err := traffic.EventRate(ctx, s, 0)
		if err != nil || rate == 0 {
			u.gaussian = true // of variance 0
			return u, err
		}
		u.pace = l.rung(1 / rate)
	default:
		u.pace = l.rung(paths.FineSlot)
	}
	return u, nil
}

// shortest returns the rung below which the windows of all copies show nothing new.
func (u *unit) shortest(ctx context.Context) int {
	const packetOctaves, noiseOctaves, fluidOctaves = 8, 16, 40
	switch {
	case u.packets:
		return u.rung(u.time(u.pace)/float64(u.count)) - 2*packetOctaves
	case !paths.HasEvents(u.source):
		return u.pace - 2*noiseOctaves
	case math.IsInf(u.variance(ctx, u.pace), 1):
		return u.pace - 2*packetOctaves
	}
	// The more copies, the shorter the time for which their sum stays in its far tail.
	j := u.pace - 2
	for j > u.pace-2*fluidOctaves && u.variance(ctx, j) > 0 && u.growth(ctx, j) < 3.98 {
		j -= 2
	}
	return j
}

// peak returns the most by which the work of a rung exceeds its mean.
func (u *unit) peak(j int) float64 { return (traffic.PeakRate(u.source) - u.source.Mean()) * u.time(j) }

// window returns the law of rung j. All but a Gaussian unit must have been measured.
func (u *unit) window(ctx context.Context, j int) window {
	if u.gaussian {
		return window{normal(math.Sqrt(u.variance(ctx, j))), never}
	}
	w, known := u.laws[j]
	switch {
	case known:
		return w
	case j > u.pace:
		w = u.doubled(ctx, j)
	default:
		w = u.window(ctx, j+2)
		w.law = u.halved(ctx, w.law, j)
	}
	u.laws[j] = w
	return w
}

// halved builds the law of a window that is too short to measure from that of twice its length.
func (u *unit) halved(ctx context.Context, l law, j int) law {
	mean := u.source.Mean() * u.time(j)
	switch {
	case u.packets:
		// The window holds a packet half as often.
		thinned := law{{-mean, 1}}
		for _, a := range l {
			if a.value > 0 {
				thinned = append(thinned, atom{a.value + mean, a.chance / 2})
				thinned[0].chance -= a.chance / 2
			}
		}
		return thinned
	case math.IsInf(u.variance(ctx, j), 1):
		return l.times(0.5)
	}
	return u.withVariance(ctx, l, j, math.Inf(1))
}

// doubled builds a window that is too long to measure from two of half its length.
func (u *unit) doubled(ctx context.Context, j int) window {
	const persistent, correlated, roughGuess = 3.4, 2.4, 3
	w := u.window(ctx, j-2)
	growth := u.growth(ctx, j)
	hurst, err := u.source.Hurst()
	switch {
	case math.IsInf(u.variance(ctx, j), 1) && err == nil:
		w.law = w.law.times(math.Exp2(hurst))
	case growth > persistent:
		w.law = w.law.times(2)
	default:
		w.law = w.law.plus(w.law)
		w.supported *= math.Sqrt(4 / max(growth, 2))
	}
	if growth > correlated && !u.longMemory {
		w.supported = min(w.supported, roughGuess)
	}
	surge := traffic.Surge(ctx, u.source, u.time(j))
	reach := math.Inf(1)
	if surge != nil {
		// Two halves each count a burst that is longer than both.
		w.law = w.law.withSurges(u.peak(j), surge, u.longMemory).balanced()
		if u.longMemory && math.IsInf(u.peak(j), 1) {
			reach = reachOf(surge, w.law.scale())
		}
	}
	w.law = u.withVariance(ctx, w.law, j, reach)
	return w
}

// withVariance stretches a law to the variance of rung j, if that is finite. No value
// is stretched past the reach of one burst.
func (u *unit) withVariance(ctx context.Context, l law, j int, reach float64) law {
	has, wants := l.variance(), u.variance(ctx, j)
	if has == 0 || math.IsInf(wants, 1) {
		return l
	}
	factor := math.Sqrt(max(wants/has, 1e-6))
	stretched := slices.Clone(l)
	for i, a := range l {
		stretched[i].value = min(a.value*factor, max(a.value, reach))
	}
	return stretched.atMost(u.peak(j)).balanced()
}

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
	settled := func(j int) bool { return u.variance(ctx, j)/u.time(j) > farRate/1.5 }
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
		switch {
		case s.marks == nil:
		case c != nil && settled(j):
			w = window{s.continued(u.peak(j), s.byCumulant(c, u.time(j))), never}
		case len(s.marks) > 1 && surge == nil:
			w = window{s.continued(u.peak(j), s.byShape(1)), score(s.marks[0].chance)}
		case len(s.marks) > 1 && surge(s.marks[0].level) < s.marks[0].chance/3:
			// One burst does not explain the tail, but takes over if that is heavy.
			w = window{s.continued(u.peak(j), s.byShape(0.5)), score(s.marks[0].chance)}
		default:
			w.supported = score(s.marks[0].chance)
		}
		if s.edge > 0.95*u.peak(j) {
			w.supported = never
		}
		if surge != nil {
			w.law = w.law.withSurges(u.peak(j), surge, false)
			if u.source.Slot() == 0 || j == u.pace {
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
