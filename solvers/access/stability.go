package access

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Population is the users of a slotted Aloha channel. Each is either free, or
// backlogged with one packet to repeat.
type Population struct {
	// Users may be +Inf, and then new packets come at Input whatever the backlog.
	Users float64
	// Input is the new packets per slot while all users are free.
	Input float64
	// RetryDelay is the mean number of slots between a packet's attempts.
	RetryDelay float64
	// Spacing is as in [Spec].
	Spacing dist.Dist
}

// A Verdict says how a channel behaves in the long run.
type Verdict string

// The verdicts, after Kleinrock and Lam (1975).
const (
	// Stable is one operating point, at or below the load of maximum throughput.
	Stable Verdict = "stable"
	// Bistable is several operating points, between which the channel flips.
	Bistable Verdict = "bistable"
	// Overloaded is one operating point, beyond the load of maximum throughput.
	Overloaded Verdict = "overloaded"
	// Unstable is a backlog that sooner or later grows without bound.
	Unstable Verdict = "unstable"
)

// Point is a state of the channel.
type Point struct {
	Load, Throughput float64
	// Backlog is RetryDelay·(Load - Throughput), by Little's law.
	Backlog float64
	// Input is the load line: the new packets per slot at this backlog.
	Input float64
	Delay float64
	// Attracts is whether the channel returns to this operating point.
	Attracts bool
}

// Equilibria is the result of [Stability].
type Equilibria struct {
	Verdict Verdict
	// Points are where the load line meets the curve, by rising load.
	Points []Point
	// Curve samples the curve and the load line, for a figure.
	Curve []Point
}

// firstTry is the delay of a packet that gets through at once: half a slot's wait, and the slot.
const firstTry = 1.5

// Stability finds the operating points of a slotted Aloha channel, at which
// packets get through as fast as free users make new ones.
func Stability(ctx context.Context, p Population) (Equilibria, error) {
	err := check.First(check.That(p.Users >= 1, "users", p.Users, "be at least 1"),
		check.Closed("input", p.Input, 1e-100, 1e12), check.Closed("retry_delay", p.RetryDelay, 1e-12, 1e12))
	if err != nil {
		return Equilibria{}, err
	}
	c := curve{ctx: ctx, spec: Spec{Protocol: SlottedAloha, Spacing: p.Spacing}}
	peak, err := Maximum(ctx, c.spec)
	if err != nil {
		return Equilibria{}, err
	}
	point := func(load float64) Point {
		s := c.at(load)
		backlog := p.RetryDelay * (load - s)
		return Point{Load: load, Throughput: s, Backlog: backlog, Input: p.Input * (1 - backlog/p.Users), Delay: firstTry + backlog/s}
	}
	drift := func(load float64) float64 {
		q := point(load)
		return q.Input - q.Throughput
	}

	// Below the first load the backlog grows; beyond the last, it exceeds the users.
	first := min(p.Input, p.Users/p.RetryDelay) / 4
	last := min(p.Users/p.RetryDelay+2, 1e30)
	var e Equilibria
	loads := monotonePieces(drift, first, last)
	for i := 1; i < len(loads) && err == nil; i++ {
		growing := drift(loads[i-1]) > 0
		if growing != (drift(loads[i]) > 0) {
			var load float64
			load, err = numeric.Root(drift, loads[i-1], loads[i])
			q := point(load)
			q.Attracts, q.Input = growing, q.Throughput
			e.Points = append(e.Points, q)
		}
	}
	switch {
	case len(e.Points) == 0 || !e.Points[len(e.Points)-1].Attracts:
		e.Verdict, last = Unstable, 10*peak.Load
	case len(e.Points) > 1:
		e.Verdict = Bistable
	case e.Points[0].Load > peak.Load:
		e.Verdict = Overloaded
	default:
		e.Verdict = Stable
	}
	const samples = 200
	for i := range samples + 1 {
		q := point(last * math.Pow(float64(i)/samples, 3))
		if i == 0 {
			q.Delay = firstTry
		}
		if q.Input >= 0 {
			e.Curve = append(e.Curve, q)
		}
	}
	return e, check.First(c.err, err)
}

// monotonePieces returns rising points from lo to hi that include the turning
// points of f, so that no close pair of its zeros hides between two of them.
func monotonePieces(f func(float64) float64, lo, hi float64) []float64 {
	var xs, ys, turns []float64
	for x := lo; x < hi*1.1; x *= 1.1 {
		xs, ys = append(xs, x), append(ys, f(x))
	}
	for i := 1; i+1 < len(xs); i++ {
		rise := ys[i] - ys[i-1]
		if rise*(ys[i+1]-ys[i]) < 0 && rise*ys[i] <= 0 {
			turns = append(turns, climb(func(x float64) float64 { return rise * f(x) }, xs[i-1], xs[i], xs[i+1]))
		}
	}
	return slices.Sorted(slices.Values(append(xs, turns...)))
}
