package windows

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/link/internal/paths"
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
		// The window holds an arrival half as often, and each further one less often still.
		largest := LargeArrival(u.source, 0)
		thinning := u.thinning(ctx, largest)
		thinned := law{{-mean, 1}}
		for _, a := range l {
			if a.value > 0 {
				further := max(0, math.Ceil((a.value+2*mean)/largest-0.01)-1)
				chance := a.chance / 2 / math.Pow(thinning, further)
				thinned = append(thinned, atom{a.value + mean, chance})
				thinned[0].chance -= chance
			}
		}
		return thinned
	case math.IsInf(u.variance(ctx, j), 1):
		return l.times(0.5)
	}
	return u.withVariance(ctx, l, j, math.Inf(1))
}

// LargeArrival returns the work of an arrival whose batch and size each have the given chance
// of being exceeded. With a chance of 0 it is the most that one arrival brings, or +Inf.
func LargeArrival(s traffic.Source, chance float64) float64 {
	_, marks := traffic.Unmarked(s)
	largest := 1.0
	for _, d := range []dist.Dist{marks.Batch, marks.Size} {
		if d != nil {
			largest *= d.Quantile(1 - chance)
		}
	}
	return largest
}

// thinning returns the factor by which a second arrival gets rarer when a short window is
// halved: 2 for Poisson arrivals, and down to 1 for clusters. Pairs are what makes the mean
// square of the work grow faster than the time.
func (u *unit) thinning(ctx context.Context, largest float64) float64 {
	square := func(j int) float64 {
		mean := u.source.Mean() * u.time(j)
		return (u.variance(ctx, j) + mean*mean) / u.time(j)
	}
	j := u.pace - 16
	ratio := (square(j+4) - square(j+2)) / (square(j+2) - square(j))
	simultaneous := square(j) > 1.05*u.source.Mean()*largest
	if simultaneous || !(ratio > 1) {
		return 1
	}
	return min(ratio, 2)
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
		w.law = w.law.twice()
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
	if surge != nil && growth > persistent && u.longMemory && !math.IsInf(u.peak(j), 1) {
		// Shrinking to the variance takes the bursts that span the window off its peak.
		w.law = w.law.withSurges(u.peak(j), surge, false).balanced()
	}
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
