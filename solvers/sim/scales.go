package sim

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// scales describes how a buffer fills, taking the source as Gaussian. To fill it
// in a time t, the work must lie y(t) = (buffer + spare·t)/√V(t) deviations above
// its mean.
type scales struct {
	// likeliest is the t at which y is least, and deviations is that y.
	likeliest, deviations float64
	// horizon is the t beyond which filling is negligibly likely, beside that.
	horizon float64
}

// scales returns false for a source without a variance, or a link without spare
// capacity. negligible is the ratio of probabilities that defines the horizon.
func (m linkModel) scales(ctx context.Context, buffer, dt, negligible float64) (scales, bool) {
	spare := m.spec.Usable() - m.source.Mean()
	t := dt
	if t == 0 {
		t = buffer / spare / 64
	}
	if !(spare > 0 && t > 0) {
		return scales{}, false
	}
	fades := m.spec.Capacity * m.spec.Usable() * (1 - m.spec.Working()) * m.spec.Frame
	s, step := scales{deviations: math.Inf(1)}, 1.25
	for range 400 {
		v, err := m.source.Variance(t)
		if v += fades * t; err != nil || ctx.Err() != nil || math.IsInf(v, 1) {
			break
		}
		y := (buffer + spare*t) / math.Sqrt(v)
		if s.horizon = t; y < s.deviations {
			s.likeliest, s.deviations = t, y
		} else if numeric.NormalLogTail(y) < numeric.NormalLogTail(s.deviations)+math.Log(negligible) {
			break
		}
		if t *= step; dt > 0 {
			t = dt * math.Ceil(t/dt)
		}
	}
	return s, s.likeliest > 0
}

// A grid is the slots of a link's paths.
type grid struct {
	// dt is the slot of the paths that are drawn, or 0 in continuous time.
	dt float64
	// views are the slot lengths that have result rows.
	views []float64
	// beyond, if positive, extrapolates to continuous time: a figure is that at dt,
	// plus beyond times its gain over that at coarser·dt.
	beyond float64
	// missed is about the share of the overflow that an automatic slot still misses.
	missed float64
}

const (
	coarser = 4
	// mostSlots bounds an automatic path that must be held in memory.
	mostSlots = 1 << 22
)

// grid chooses the slots.
//
// Slots miss the peaks between their ends. For fBm that lowers the overflow by a
// share of about y·(dt/likeliest)^H, and so slowly that no affordable dt removes it.
// The automatic slot keeps that share below a tenth, and Richardson's extrapolation
// in dt^H takes care of the rest.
func (m linkModel) grid(ctx context.Context) (grid, error) {
	_, fluid := traffic.AsFluid(m.source)
	_, points := traffic.AsPointProcess(m.source)
	switch slot := m.source.Slot(); {
	case len(m.run.Dts) > 0:
		return grid{dt: slices.Min(m.run.Dts), views: m.run.Dts}, nil
	case slot > 0 || fluid || points:
		return grid{dt: slot, views: []float64{slot}}, nil
	}
	hurst := 0.5
	fbm, isFBM := m.source.(traffic.FBM)
	if isFBM {
		_, _, hurst = fbm.Parameters()
		if slices.Min(m.spec.Buffers) == 0 {
			return grid{}, errors.New("buffer is 0, but an fBm queue is never empty in continuous time; give a buffer above 0, or dt")
		}
	}
	allowed := 0.15 * math.Sqrt(min(m.run.precision()/0.05, 1))
	dt, horizon, steepest := math.Inf(1), 0.0, 0.0
	for _, buffer := range m.spec.Buffers {
		s, ok := m.scales(ctx, buffer, 0, m.negligible())
		if ok {
			steepest = max(steepest, s.deviations/math.Pow(s.likeliest, hurst))
			share := math.Pow(allowed/s.deviations, 1/hurst)
			dt, horizon = min(dt, s.likeliest*min(max(share, 1.0/4096), 1.0/16)), max(horizon, s.horizon)
		} else if buffer > 0 && m.spec.Finite {
			dt = min(dt, buffer/m.source.Mean()/64)
		}
	}
	if math.IsInf(dt, 1) {
		dt = traffic.DefaultDt(m.source)
	}
	g := grid{dt: roundDown(max(dt, 32*horizon/mostSlots))}
	if g.views = []float64{g.dt}; isFBM && !m.spec.Finite {
		// The first-order share is this at H = 1/2, and extrapolation leaves its square.
		first := 0.6 * steepest * math.Pow(g.dt, hurst) * max(1, 0.5/hurst)
		g.beyond, g.missed = 1/(math.Pow(coarser, hurst)-1), first*first
		if g.missed > m.run.precision()/2 {
			job.Warn(ctx, "the finest affordable slot, %g, is coarse for this buffer, so the result may be about %.2g%% below that in continuous time", g.dt, 100*g.missed/(1+g.missed))
		}
	}
	return g, ctx.Err()
}

// negligible is the share of the overflow that a horizon may cut off.
func (m linkModel) negligible() float64 {
	if m.run.Method == Importance {
		return m.run.precision() / 100
	}
	return m.run.precision() / 5
}

// roundDown keeps the first digit of x.
func roundDown(x float64) float64 {
	power := math.Floor(math.Log10(x))
	digit := max(1, math.Floor(x/math.Pow(10, power)))
	if power < 0 {
		return digit / math.Pow(10, -power)
	}
	return digit * math.Pow(10, power)
}
