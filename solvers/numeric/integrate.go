package numeric

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/internal/heap"
)

var (
	// ErrDiverges reports an integral that is not finite.
	ErrDiverges = errors.New("the integral diverges")
	// ErrRough reports an integrand too noisy or jagged for the tolerance.
	ErrRough = errors.New("the integral does not converge")
)

const (
	maxSplits = 2000
	// maxStalls is how many fruitless splits show that only rounding is left.
	maxStalls = 30
	// logReach bounds the logarithm of the distances that are explored.
	logReach = 700
)

// Integrate returns the integral of f from a to b, either of which may be
// infinite, to about 1e-12 of the integral of |f|.
//
// It is adaptive Gauss-Kronrod quadrature (Piessens and others 1983). Infinite
// ranges and troublesome end points are taken on a logarithmic axis, so power-law
// tails and integrable singularities at a, b or a break cost little; f is not
// evaluated at those points. Give as breaks the places of kinks, jumps and narrow
// peaks, in any order; those outside the range are ignored. A NaN from f is an error.
func Integrate(f func(float64) float64, a, b float64, breaks ...float64) (float64, error) {
	return IntegrateWithin(f, a, b, 1e-12, breaks...)
}

// IntegrateWithin is [Integrate] with a chosen relative tolerance. If rounding
// in f keeps it from reaching tol, it accepts 1e4 times as much; beyond that it
// returns its best value with [ErrRough].
func IntegrateWithin(f func(float64) float64, a, b, tol float64, breaks ...float64) (float64, error) {
	return IntegrateContext(context.Background(), f, a, b, tol, breaks...)
}

// IntegrateContext is [IntegrateWithin] that stops when ctx is cancelled.
func IntegrateContext(ctx context.Context, f func(float64) float64, a, b, tol float64, breaks ...float64) (float64, error) {
	switch {
	case math.IsNaN(a) || math.IsNaN(b):
		return 0, fmt.Errorf("the limits of the integral are %g and %g; they must be numbers", a, b)
	case a == b:
		return 0, nil
	case a > b:
		value, err := IntegrateContext(ctx, f, b, a, tol, breaks...)
		return -value, err
	}
	points := partition(a, b, breaks)
	if len(points) == 2 && !finite(a) && !finite(b) {
		points = []float64{a, 0, b}
	}
	q := quadrature{ctx: ctx, f: f, tol: tol}
	for i, hi := range points[1:] {
		if finite(points[i]) && finite(hi) {
			q.segment(points[i], hi)
		}
	}
	if !finite(a) {
		q.halfLine(axis{points[1], -1})
	}
	if !finite(b) {
		q.halfLine(axis{points[len(points)-2], 1})
	}
	return q.refine()
}

// IntegrateFromZero is [Integrate] from 0 to a finite b > 0, for an f whose
// weight may lie at any magnitude down to 1e-300.
func IntegrateFromZero(f func(float64) float64, b float64, breaks ...float64) (float64, error) {
	return IntegrateFromZeroContext(context.Background(), f, b, breaks...)
}

// IntegrateFromZeroContext is [IntegrateFromZero] that stops when ctx is cancelled.
func IntegrateFromZeroContext(ctx context.Context, f func(float64) float64, b float64, breaks ...float64) (float64, error) {
	if !(b > 0 && finite(b)) {
		return 0, fmt.Errorf("the upper limit of the integral is %g; it must be positive and finite", b)
	}
	points := partition(min(b/2, 1e-304), b, breaks)[1:]
	q := quadrature{ctx: ctx, f: f, tol: 1e-12}
	for i, hi := range points[1:] {
		q.segment(points[i], hi)
	}
	start := math.Log(points[0])
	q.march(axis{0, 1}, start, min(start-2, -logReach))
	return q.refine()
}

// partition returns a, the distinct breaks between a and b in order, and b.
func partition(a, b float64, breaks []float64) []float64 {
	points := []float64{a, b}
	for _, x := range breaks {
		if a < x && x < b {
			points = append(points, x)
		}
	}
	slices.Sort(points)
	return slices.Compact(points)
}

// quadrature is the state of one integral.
type quadrature struct {
	ctx context.Context
	f   func(float64) float64
	tol float64
	// panels has the most doubtful first.
	panels heap.Min[panel]
	// rest holds the extrapolated ends of logarithmic axes.
	rest        float64
	mass, doubt float64
	err         error
}

// at returns the integrand on an axis, Jacobian included.
func (q *quadrature) at(ax axis, u float64) float64 {
	if q.err != nil {
		return 0
	}
	x, jacobian := u, 1.0
	if ax.sign != 0 {
		x = ax.origin + ax.sign*math.Exp(u)
		jacobian = math.Abs(x - ax.origin)
	}
	y := q.f(x) * jacobian
	if math.IsNaN(y) {
		q.err = notANumber(x)
	} else if !finite(y) {
		q.err = fmt.Errorf("%w near %g", ErrDiverges, x)
	}
	return y
}

func (q *quadrature) add(p panel) {
	if q.err == nil {
		q.err = q.ctx.Err()
	}
	p.value, p.mass, p.doubt = kronrod(func(u float64) float64 { return q.at(p.axis, u) }, p.lo, p.hi)
	q.mass += p.mass
	q.doubt += p.doubt
	q.panels.Push(-p.doubt, p)
}

// segment starts a finite range. One that spans magnitudes goes on a
// logarithmic axis, where no scale hides between the nodes.
func (q *quadrature) segment(lo, hi float64) {
	if !(lo > 0 && hi > 16*lo) {
		q.add(panel{lo: lo, hi: hi, openLo: true, openHi: true})
		return
	}
	q.add(panel{lo: lo, hi: 2 * lo, openLo: true})
	q.add(panel{lo: hi / 2, hi: hi, openHi: true})
	from, to := math.Log(2*lo), math.Log(hi/2)
	n := math.Ceil((to - from) / 8)
	for i := 0.0; i < n; i++ {
		q.add(panel{axis: axis{0, 1}, lo: from + (to-from)*i/n, hi: from + (to-from)*(i+1)/n})
	}
}

// halfLine starts the range from an origin to infinity.
func (q *quadrature) halfLine(ax axis) {
	start := 0.0
	if ax.origin != 0 {
		start = math.Log(math.Abs(ax.origin))
	}
	q.march(ax, start, logReach+8)
	q.march(ax, start, ax.nearest())
}

// nearest returns the logarithm of the least distance from the origin that x
// resolves well.
func (ax axis) nearest() float64 {
	return max(math.Log(math.Abs(ax.origin))-22, -logReach)
}

// march lays ever wider panels from u towards end until what remains is
// negligible. What lies beyond end is extrapolated as a power law, and so is a
// steady power law from where f overflows.
func (q *quadrature) march(ax axis, u, end float64) {
	direction := math.Copysign(1, end-u)
	var outer, decay float64
	steady := false
	for width := 2.0; u != end && q.err == nil; width = min(1.5*width, 24) {
		next := u + direction*width
		if direction*(next-end) >= 0 {
			next = end
		}
		ahead := q.at(ax, next)
		if steady && math.IsInf(ahead, 0) {
			q.err = nil
			break
		}
		q.add(panel{axis: ax, lo: min(u, next), hi: max(u, next)})
		before := decay
		u, outer = next, ahead
		decay = math.Log(math.Abs(q.at(ax, next-direction) / ahead))
		steady = math.Abs(decay-before) < 1e-9
		// The first panels are always laid, since f may yet have a second hump.
		if width > 6 && q.mass > 0 && (outer == 0 || math.Abs(outer) < 1e-3*q.tol*q.mass*decay) {
			break
		}
	}
	switch {
	case outer == 0 || q.err != nil:
	case decay > 1e-9:
		q.rest += outer / decay
	case math.Abs(outer) > q.tol*q.mass:
		q.err = fmt.Errorf("%w towards %g", ErrDiverges, ax.origin+ax.sign*math.Exp(u))
	}
}

// split replaces a panel by its halves. A half that still holds the trouble
// at an open end moves to a logarithmic axis about that end.
func (q *quadrature) split(p panel) {
	mid := p.lo/2 + p.hi/2
	left := panel{axis: p.axis, lo: p.lo, hi: mid, openLo: p.openLo}
	right := panel{axis: p.axis, lo: mid, hi: p.hi, openHi: p.openHi}
	near := math.Log(mid - p.lo)
	fromLo, fromHi := axis{p.lo, 1}, axis{p.hi, -1}
	switch {
	case p.openLo && !p.openHi && near > fromLo.nearest()+2:
		q.add(right)
		q.march(fromLo, near, fromLo.nearest())
	case p.openHi && !p.openLo && near > fromHi.nearest()+2:
		q.add(left)
		q.march(fromHi, near, fromHi.nearest())
	default:
		q.add(left)
		q.add(right)
	}
}

// refine splits the most doubtful panel until the tolerance is met.
func (q *quadrature) refine() (float64, error) {
	const underflow = 1e-320
	allowed := func() float64 { return q.tol*q.mass + underflow }
	stalls := 0
	for i := 0; q.err == nil && i < maxSplits && stalls < maxStalls && q.doubt > allowed(); i++ {
		p := q.panels.Pop().Value
		q.mass -= p.mass
		q.doubt -= p.doubt
		others := q.doubt
		q.split(p)
		if q.doubt-others > 0.9*p.doubt && p.doubt < 1e-7*p.mass {
			stalls++
		}
		if p.doubt > 1e3*q.doubt || i%16 == 15 {
			q.total()
		}
	}
	// A cancellation comes first, since f may have answered it with NaN.
	if err := cmp.Or(q.ctx.Err(), q.err); err != nil {
		return 0, err
	}
	value := q.total()
	if q.doubt > 1e4*allowed() {
		return value, fmt.Errorf("%w: it is %g, give or take %.2g", ErrRough, value, q.doubt)
	}
	return value, nil
}

// total sums the panels afresh, which clears the rounding in the running sums.
func (q *quadrature) total() float64 {
	value := q.rest
	q.mass, q.doubt = math.Abs(q.rest), 0
	for i := range q.panels {
		p := &q.panels[i].Value
		value += p.value
		q.mass += p.mass
		q.doubt += p.doubt
	}
	return value
}
