package sim

import (
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// A grid is the slots of a link's paths.
type grid struct {
	// dt is the slot of the paths that are drawn, or 0 in continuous time.
	dt float64
	// views are the slot lengths that have result rows.
	views []float64
	// beyond, if positive, extrapolates to continuous time: a figure is that at dt,
	// plus beyond times its gain over that at coarser·dt.
	beyond float64
	// blur is about how far the peaks between the ends of slots rise above those, and
	// missed the share of the overflow that the extrapolation still lacks.
	blur, missed float64
}

const (
	coarser = 4
	// mostSlots bounds an automatic path that must be held in memory.
	mostSlots = 1 << 22
)

func (m linkModel) grid(ctx context.Context) (grid, error) {
	_, _, events := splitEvents(m.source)
	_, gaussian := traffic.AsGaussian(m.source)
	slot := m.source.Slot()
	switch {
	case len(m.run.Dts) > 0:
		return grid{dt: slices.Min(m.run.Dts), views: m.run.Dts}, nil
	case slot > 0 || events:
		return grid{dt: slot, views: []float64{slot}}, nil
	case gaussian && slices.Min(m.spec.Buffers) == 0:
		return grid{}, errors.New("buffer is 0, but an fBm queue is never empty in continuous time; give a buffer above 0, or dt")
	}
	return m.fineGrid(ctx), ctx.Err()
}

// fineGrid chooses slots for a source in continuous time that has no events to follow.
//
// Slots miss the peaks between their ends. That lowers the overflow by a share that
// is proportional to a slot's deviation, and so falls like dt^H: too slowly for any
// affordable dt. The slot keeps that share near a tenth, and Richardson's (1911)
// extrapolation leaves about its square.
func (m linkModel) fineGrid(ctx context.Context) grid {
	allowed := 0.15 * math.Sqrt(min(m.run.precision()/0.05, 1))
	// decay is the fastest rate at which an overflow falls with its buffer.
	var decay, horizon float64
	dt, shortest := math.Inf(1), math.Inf(1)
	for _, buffer := range m.spec.Buffers {
		s, ok := m.scales(ctx, buffer, 0)
		if !ok {
			continue
		}
		rate := s.deviations / s.spread
		if m.spec.Finite {
			rate = 2*rate + 3/buffer // both of its ends are blurred
		}
		_, hurst := m.roughness(ctx, s.likeliest/64)
		share := math.Pow(allowed/(rate*s.spread), 1/hurst)
		dt = min(dt, s.likeliest*min(max(share, 1.0/4096), 1.0/16))
		shortest = min(shortest, s.likeliest)
		horizon = max(horizon, s.horizon)
		decay = max(decay, rate)
	}
	resolving := m.eventSlot(allowed)
	if resolving < math.Inf(1) && slices.Min(m.spec.Buffers) == 0 {
		job.Warn(ctx, "buffer is 0, but noise keeps a queue from ever being empty in continuous time, so the overflow depends on dt")
	}
	if decay == 0 {
		dt = min(traffic.DefaultDt(m.source), resolving)
		return grid{dt: dt, views: []float64{dt}}
	}
	dt = min(dt, resolving)
	// Where the horizon is far, the slot gives way a little so that paths can reach it.
	dt = roundDown(max(dt, min(32*horizon/mostSlots, shortest/4)))
	deviation, hurst := m.roughness(ctx, dt)
	// The factor is Siegmund's (1979) at H = 1/2, and grows for rougher paths.
	blur := 0.5826 * deviation * max(1, 0.5/hurst)
	g := grid{dt: dt, views: []float64{dt}, beyond: 1 / (math.Pow(coarser, hurst) - 1), blur: blur}
	first := g.blur * decay
	g.missed = max(first*first, allowed*allowed*min(dt/resolving, 40))
	if g.missed > m.run.precision()/2 {
		job.Warn(ctx, "the finest affordable slot, %g, is coarse for this buffer, "+
			"so the result may be up to %.0f%% below that in continuous time", dt, math.Ceil(100*g.missed/(1+g.missed)))
	}
	return g
}

// eventSlot returns a slot that resolves the parts of a sum that have events, or +Inf if none
// has. Their peaks are far from Gaussian: a slot misses about half of what drains in it, which
// must be little beside the buffer or a packet.
func (m linkModel) eventSlot(allowed float64) float64 {
	slot := math.Inf(1)
	for _, part := range traffic.Parts(m.source) {
		_, points, events := splitEvents(part.Source)
		if !events || traffic.PeakRate(part.Source) == part.Source.Mean() {
			continue
		}
		height := slices.Min(m.spec.Buffers)
		if points != nil {
			height = max(height, points.Mean()/points.Rate())
		}
		if height > 0 {
			slot = min(slot, allowed*allowed*height/2/math.Abs(m.spec.Usable()-m.source.Mean()))
		}
	}
	return slot
}

// roughness returns the deviation of the work in a time t, and the power of t with
// which that grows there.
func (m linkModel) roughness(ctx context.Context, t float64) (deviation, hurst float64) {
	v, _ := traffic.VarianceContext(ctx, m.source, t)
	further, _ := traffic.VarianceContext(ctx, m.source, coarser*t)
	if !(v > 0 && further > 0) {
		return 0, 1
	}
	return math.Sqrt(v), min(max(math.Log(further/v)/math.Log(coarser)/2, 0.05), 1)
}

// roundDown keeps the first digit of x, or x itself if that fails.
func roundDown(x float64) float64 {
	text := strconv.FormatFloat(x, 'e', 6, 64)
	short, err := strconv.ParseFloat(text[:1]+text[min(8, len(text)):], 64)
	if err == nil && short > 0 {
		return short
	}
	return x
}
