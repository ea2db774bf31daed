package sim

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// scales describes how a buffer fills, taking the source as Gaussian. To fill it
// in a time t, the work must lie y(t) = (buffer + spare·t)/√V(t) deviations above
// its mean.
type scales struct {
	// likeliest is the t at which y is least, deviations is that y, and spread is √V there.
	likeliest, deviations, spread float64
	// horizon is the t beyond which filling is negligibly likely, beside that.
	horizon float64
}

// scales returns false for a source without a variance. An overloaded link has the
// scales on which its finite buffer empties.
func (m linkModel) scales(ctx context.Context, buffer, dt float64) (scales, bool) {
	spare := math.Abs(m.spec.Usable() - m.source.Mean())
	t := dt
	if t == 0 {
		t = buffer / max(spare, m.spec.Usable()) / 1024
	}
	if !(t > 0) {
		return scales{}, false
	}
	fades := m.spec.Capacity * m.spec.Usable() * (1 - m.spec.Working()) * m.spec.Frame
	s := scales{deviations: math.Inf(1)}
	mattered := true
	for range 400 {
		v, err := traffic.VarianceContext(ctx, m.source, t)
		v += fades * t
		if err != nil || ctx.Err() != nil || math.IsInf(v, 1) {
			break
		}
		y := (buffer + spare*t) / math.Sqrt(v)
		matters := numeric.NormalLogTail(y) >= numeric.NormalLogTail(s.deviations)+math.Log(m.negligible())
		if matters || mattered {
			s.horizon = t
		}
		mattered = matters
		if y < s.deviations {
			s.likeliest, s.deviations = t, y
			s.spread = math.Sqrt(v)
		}
		// The variance of a cyclic source ripples, so an unlikely t ends the search only
		// once the drain has outgrown the buffer.
		if !matters && spare*t > 2*buffer && t > 4*s.horizon {
			break
		}
		if m.spec.Finite && math.Sqrt(v) > 4*buffer {
			break
		}
		t *= 1.25
		if dt > 0 {
			t = dt * math.Ceil(t/dt)
		}
	}
	return s, s.likeliest > 0
}

// negligible is the share of the overflow that a horizon may cut off.
func (m linkModel) negligible() float64 {
	if m.run.Method == Importance {
		return m.run.precision() / 100
	}
	return m.run.precision() / 5
}
