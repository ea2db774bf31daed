package classes

import (
	"context"
	"math"
	"math/cmplx"
	"sync"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/laplace"
)

// Flow is a class with Poisson arrivals.
type Flow struct {
	Rate    float64
	Service dist.Dist
}

type flows []Flow

func (fs flows) rate() (sum float64) {
	for _, f := range fs {
		sum += f.Rate
	}
	return sum
}

func (fs flows) load() (sum float64) {
	for _, f := range fs {
		sum += f.Rate * f.Service.Mean()
	}
	return sum
}

// residual returns the mean work left of the service in progress.
func (fs flows) residual(ctx context.Context) (sum float64) {
	for _, f := range fs {
		sum += f.Rate * dist.WithContext(ctx, f.Service).Moment(2) / 2
	}
	return sum
}

// cumulant returns Σ λ (E[exp(θS)] - 1), or +Inf.
func (fs flows) cumulant(ctx context.Context, theta float64) (sum float64) {
	for _, f := range fs {
		_, oneMinus, err := dist.LaplaceContext(ctx, f.Service, -theta)
		if err != nil {
			return math.Inf(1)
		}
		sum -= f.Rate * oneMinus
	}
	return sum
}

// Poisson solves M/G/1 at a load below 1. The means are those of Cobham (1954) for
// priorities, and of Kleinrock (1967) for sharing.
func Poisson(ctx context.Context, classes []Flow, d Discipline) ([]Waits, error) {
	all := make([]Waits, len(classes))
	for k := range classes {
		var err error
		if d == Sharing {
			all[k], err = newShared(classes, k).waits(ctx)
		} else {
			all[k], err = newPassage(classes, k, d).waits(ctx)
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// passage is the time that a customer takes to get through the work that it finds,
// while arrivals of higher classes keep adding to it.
type passage struct {
	// found is the classes whose service in progress delays the customer. Its first
	// ahead classes do so with their whole queue, and the first higher ones overtake.
	found         flows
	ahead, higher int
	own           int
	preemptive    bool
	// kept, if not nil, holds the sums along each line that has been used.
	kept *sync.Map
}

func newPassage(classes flows, k int, d Discipline) passage {
	switch d {
	case InOrder:
		return passage{found: classes, ahead: len(classes), own: k}
	case Preemptive:
		return passage{found: classes[:k+1], ahead: k + 1, higher: k, own: k, preemptive: k > 0}
	}
	return passage{found: classes, ahead: k + 1, higher: k, own: k, kept: &sync.Map{}}
}

func (p passage) waits(ctx context.Context) (Waits, error) {
	higher, service := p.found[:p.higher], p.found[p.own].Service
	w := Waits{Admitted: 1, Probability: p.found.load()}
	work := p.found.residual(ctx) / (1 - p.found[:p.ahead].load())
	if p.preemptive {
		_, interrupted, err := dist.LaplaceContext(ctx, service, higher.rate())
		if err != nil {
			return Waits{}, err
		}
		w.Probability += (1 - w.Probability) * interrupted
		work += higher.load() * service.Mean()
	}
	w.Mean = work / (1 - higher.load())
	w.Wait = func(ctx context.Context, t float64) (float64, float64, error) { return p.tail(ctx, t, false) }
	if p.preemptive || p.higher == 0 {
		w.Sojourn = func(ctx context.Context, t float64) (float64, float64, error) { return p.tail(ctx, t, true) }
	}
	return w, ctx.Err()
}

// logBound returns the logarithm of Chernoff's bound on the tail at t, for a tilt
// θ of the work.
func (p passage) logBound(ctx context.Context, t, theta float64, sojourn bool) float64 {
	overtaking := p.found[:p.higher].cumulant(ctx, theta)
	spare := theta - overtaking - p.found[p.higher:p.ahead].cumulant(ctx, theta)
	if !(spare > 0) {
		return math.Inf(1)
	}
	bound := math.Log(((1-p.found.load())*theta+p.found[p.ahead:].cumulant(ctx, theta))/spare) - t*(theta-overtaking)
	if !sojourn && !p.preemptive {
		return bound
	}
	if !sojourn {
		theta = overtaking
	}
	own, err := dist.LogMGFContext(ctx, p.found[p.own].Service, theta)
	if err != nil {
		return math.Inf(1)
	}
	return bound + own
}

// tail inverts the transform of the wait or the sojourn.
//
// Getting through work V takes a time with the transform E[exp(-σV)] at
// s = φ(σ) = σ - Σ λ (1 - E[exp(-σS)]), summed over the higher classes (Takács
// 1962). The inversion runs along a line in σ, which spares solving for σ at each s.
func (p passage) tail(ctx context.Context, t float64, sojourn bool) (float64, float64, error) {
	if p.preemptive && !sojourn {
		t = max(t, 1e-7*p.found[:p.higher].load()/p.found[:p.higher].rate()) // sooner, σψ would cancel
	}
	tilt := func(x float64) (float64, float64) {
		return laplace.Tilt(x, func(theta float64) float64 { return p.logBound(ctx, x, theta, sojourn) })
	}
	// A sojourn behind higher classes takes hundreds of tails of the wait. Those of one
	// octave share the line of its end x, unless the tail is tiny there.
	x := t
	if p.kept != nil && p.higher > 0 {
		x = math.Exp2(math.Ceil(math.Log2(min(t, 1e300))))
	}
	decay, logBound := tilt(x)
	if x != t && logBound < -30 {
		x = t
		decay, logBound = tilt(x)
	}
	if logBound <= -800 {
		return 0, 0, ctx.Err()
	}
	problem := laplace.Problem{X: x, Decay: decay}
	if decay > 0 {
		problem.LogScale = t*p.found[:p.higher].cumulant(ctx, decay) + decay*(x-t)
	}
	laws := make([]laplace.Law, len(p.found))
	for j, f := range p.found {
		laws[j] = laplace.Of(dist.WithContext(ctx, f.Service))
		problem.Rough = problem.Rough || laws[j].Values != nil
	}
	problem.Affords = func(n int) bool {
		cost := 0
		for _, law := range laws {
			cost += law.Cost(n)
		}
		return n*cost < 1e8
	}
	// Without overtaking, those who do not wait have the service as their sojourn.
	var direct float64
	if sojourn && p.higher == 0 {
		direct = 1 - p.found.load()
		problem.Known = direct * laws[p.own].CCDF(t)
	}
	problem.Transform = func(l laplace.Line) ([]complex128, error) {
		sums, err := p.sumsAlong(ctx, laws, l, x)
		if err != nil {
			return nil, err
		}
		values, err := p.workTransform(ctx, laws[p.own], l, sums, sojourn)
		if err != nil {
			return nil, err
		}
		for k := range values {
			exponent := l.At(k)*(complex(t-x, 0)-complex(t, 0)*sums.higher[k]) - complex(problem.LogScale, 0)
			values[k] -= complex(direct, 0) * sums.own[k]
			values[k] *= cmplx.Exp(exponent) * (1 - sums.slope[k]) / (1 - sums.higher[k])
		}
		return values, nil
	}
	return laplace.Invert(ctx, problem)
}

// lineSums holds, along a line: Σ λχ over the classes found, Σ λψ over those ahead
// and over the higher ones, Σ λ E[S exp(-σS)] over the higher ones, and the
// customer's own ψ.
type lineSums struct{ found, ahead, higher, slope, own []complex128 }

func (p passage) sumsAlong(ctx context.Context, laws []laplace.Law, l laplace.Line, t float64) (lineSums, error) {
	if p.kept != nil {
		if sums, ok := p.kept.Load(l); ok {
			return sums.(lineSums), nil
		}
	}
	row := func() []complex128 { return make([]complex128, l.N) }
	sums := lineSums{row(), row(), row(), row(), row()}
	for j, law := range laws {
		chi, err := law.Chi(ctx, l, t)
		if err != nil {
			return sums, err
		}
		slope := row()
		if j < p.higher {
			if slope, err = law.Slope(ctx, l, t); err != nil {
				return sums, err
			}
		}
		rate, mean := complex(p.found[j].Rate, 0), complex(law.Mean(), 0)
		for k := range chi {
			psi := mean - l.At(k)*chi[k]
			sums.found[k] += rate * chi[k]
			sums.slope[k] += rate * slope[k]
			if j < p.ahead {
				sums.ahead[k] += rate * psi
			}
			if j < p.higher {
				sums.higher[k] += rate * psi
			}
			if j == p.own {
				sums.own[k] = psi
			}
		}
	}
	if fraction, _ := math.Frexp(t); p.kept != nil && fraction == 0.5 && ctx.Err() == nil { // the end of an octave
		p.kept.Store(l, sums)
	}
	return sums, nil
}

// workTransform returns (1 - E[exp(-σV)])/σ for the work V to get through. To the
// work found, a sojourn adds the customer's own service, and a wait under
// preemption adds the work of those who arrive during that service.
func (p passage) workTransform(ctx context.Context, own laplace.Law, l laplace.Line, sums lineSums, sojourn bool) ([]complex128, error) {
	added := make([]complex128, l.N)
	switch {
	case sojourn:
		added = sums.own
	case p.preemptive:
		points := make([]complex128, l.N)
		for k := range points {
			points[k] = l.At(k) * sums.higher[k]
		}
		psi, err := own.Psi(ctx, 0, points)
		if err != nil {
			return nil, err
		}
		for k := range added {
			added[k] = psi[k] * sums.higher[k]
		}
	}
	values := make([]complex128, l.N)
	for k := range values {
		found := sums.found[k] / (1 - sums.ahead[k])
		values[k] = found*(1-l.At(k)*added[k]) + added[k]
	}
	return values, nil
}
