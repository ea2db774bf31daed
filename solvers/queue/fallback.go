package queue

import (
	"context"
	"errors"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// These bound a fitted QBD, to a few tenths of a second.
const (
	mostFittedWork   = 1e8
	mostFittedPhases = 200
)

func warnOfApproximation(ctx context.Context, method, how string) {
	job.Warn(ctx, "no exact method fits this queue, so the result is the approximation %q, which %s; check it by simulation", method, how)
}

const fittedHow = "matches the moments of each law with a phase-type one"

// approximate answers for one class where no exact method does.
func (m model) approximate(ctx context.Context) (Result, error) {
	for _, phases := range []int{64, 16, 8} {
		class, ok := fitted(ctx, m.ClassList()[0], phases)
		if !ok {
			continue
		}
		f := newModel(Spec{Gaps: class.Gaps, Source: class.Source, Service: class.Service, Servers: m.Servers, Places: m.Places})
		q, ok := f.asQBD(mostFittedWork)
		if !ok || q.arriving.RawMatrix().Rows*q.moving.RawMatrix().Rows > mostFittedPhases {
			continue
		}
		r, err := q.solve(ctx)
		r.Method = "phase_fit"
		warnOfApproximation(ctx, r.Method, fittedHow)
		return r, err
	}
	r, err := m.scaled(ctx)
	if err == nil {
		warnOfApproximation(ctx, r.Method, "rescales the waits that exponential service would give")
	}
	return r, err
}

// approximate answers for classes where no exact method does.
func (m mix) approximate(ctx context.Context) ([]Result, error) {
	results, err := m.solveFitted(ctx, 8)
	if m.Places != 0 && errors.Is(err, ErrNoMethod) {
		return m.solveFitted(ctx, 4) // a chain has room for few phases
	}
	return results, err
}

// solveFitted solves the classes with laws of at most so many phases.
func (m mix) solveFitted(ctx context.Context, phases int) ([]Result, error) {
	var list Classes
	for _, class := range m.list {
		class, ok := fitted(ctx, class, phases)
		if !ok {
			return nil, ErrNoMethod
		}
		list = append(list, class)
	}
	s := Spec{Classes: &list, Servers: m.Servers, Places: m.Places, Discipline: m.Discipline}
	results, err := solver{brief: m.brief}.newMix(s).solveEach(ctx)
	if err != nil {
		return nil, err
	}
	for k := range results {
		results[k].Method = "phase_fit"
	}
	warnOfApproximation(ctx, "phase_fit", fittedHow)
	return results, nil
}

// fitted returns the class with phase-type laws of at most the given phases in
// place of its own. It reports false if a law is too heavy-tailed for that.
func fitted(ctx context.Context, class Class, phases int) (Class, bool) {
	ok := true
	if gaps := class.renewalGaps(); gaps != nil {
		class.Source = nil
		class.Gaps, ok = phaseFit(ctx, gaps, phases)
	}
	service, fits := phaseFit(ctx, class.Service, phases)
	class.Service = service
	return class, ok && fits
}

// phaseFit returns a phase-type law with the mean and variance of d, as far as the
// phases allow, or d itself if it is one (Tijms 2003).
func phaseFit(ctx context.Context, d dist.Dist, phases int) (dist.Dist, bool) {
	if own, ok := dist.AsPhaseType(d); ok && len(own.Exit()) <= phases {
		return d, true
	}
	d = dist.WithContext(ctx, d)
	mean, scv := d.Mean(), dist.SCV(d)
	var fit dist.Dist
	var err error
	switch {
	case !(d.Moment(3) < math.Inf(1)) || ctx.Err() != nil:
		return nil, false
	case scv > 1+1e-6:
		fit, err = twoBranches(mean, scv, d.Moment(3)/(mean*mean*mean))
	case scv*float64(phases) <= 1:
		fit, err = dist.NewGamma(float64(phases), mean/float64(phases))
	default:
		fit, err = mixedErlang(mean, min(scv, 1))
	}
	return fit, err == nil
}

// mixedErlang returns k phases in a row, of which the first is sometimes skipped.
func mixedErlang(mean, scv float64) (dist.Dist, error) {
	k := max(math.Ceil(1/scv-1e-9), 2)
	skip := (k*scv - math.Sqrt(max(k*(1+scv)-k*k*scv, 0))) / (1 + scv)
	skip = min(max(skip, 0), 1)
	rate := (k - skip) / mean
	initial, generator := make([]float64, int(k)), make([][]float64, int(k))
	initial[0], initial[1] = 1-skip, skip
	for i := range generator {
		generator[i] = make([]float64, int(k))
		generator[i][i] = -rate
		if i+1 < len(generator) {
			generator[i][i+1] = rate
		}
	}
	return dist.NewPhaseType(initial, generator)
}

// twoBranches returns the hyperexponential law with three given moments, the third
// in units of the mean, or with the nearest third one that it can have (Whitt 1982).
func twoBranches(mean, scv, third float64) (dist.Dist, error) {
	// The branches' means are a law of two points, with these moments.
	second := (1 + scv) / 2
	third = max(third/6, 1.05*second*second)
	sum := (third - second) / (second - 1)
	product := sum - second
	long := sum/2 + math.Sqrt(sum*sum/4-product)
	short := product / long
	chance := (1 - short) / (long - short)
	return dist.NewHyperexponentialMeans([]float64{1 - chance, chance}, []float64{short * mean, long * mean})
}

// scaled solves the queue with exponential service, whose chance of a wait is much
// the same (Whitt 1993), and stretches the waits for the true service.
func (m model) scaled(ctx context.Context) (Result, error) {
	variability, err := m.serviceVariability(ctx)
	if err != nil {
		return Result{}, err
	}
	s := m.Spec
	if s.Service, err = dist.NewExponential(1 / m.mean); err != nil {
		return Result{}, err
	}
	base := newModel(s)
	base.brief = true
	if m.Places != 0 {
		return base.scaledRoom(ctx, variability)
	}
	r, err := base.solve(ctx)
	if err != nil || r.MeanWait == 0 {
		return r.stretched(1), err
	}
	// The service adds to the wait of those who wait what it would with Poisson arrivals.
	added := (variability - 1) / (m.drain() - m.rate)
	return r.stretched(max(1+added*r.WaitProbability/r.MeanWait, leastStretch)), nil
}

// leastStretch keeps a nearly constant queue from having no waits at all.
const leastStretch = 0.02

// serviceVariability returns the wait of those who wait in M/G/c, over that in M/M/c.
// It goes from the least of c residual services in light traffic to one cth of a
// residual service in heavy traffic (Tijms, van Hoorn and Federgruen 1981).
func (m model) serviceVariability(ctx context.Context) (float64, error) {
	service := dist.WithContext(ctx, m.Service)
	heavy := (1 + dist.SCV(service)) / 2
	if !(heavy < math.Inf(1)) {
		return 0, check.First(ctx.Err(), noMethod("no method fits this queue, whose service has an infinite variance"))
	}
	if m.Servers == 1 {
		return heavy, nil
	}
	c := float64(m.Servers)
	light, err := numeric.IntegrateContext(ctx, func(u float64) float64 {
		return math.Pow(min(dist.Excess(service, u/m.drain())/m.mean, 1), c)
	}, 0, math.Inf(1), 1e-6, 1, 10, 100)
	utilization := min(m.load/c, 1)
	return (1-utilization)*light + utilization*heavy, err
}

// scaledRoom serves a limit on places. A queue whose waits are some factor longer
// fills its room as the exponential one would fill that much less (Whitt 2004).
func (m model) scaledRoom(ctx context.Context, variability float64) (Result, error) {
	burstiness, err := m.dispersion(ctx)
	if errors.Is(err, ErrNoMethod) {
		return Result{}, ErrNoMethod
	}
	if err != nil {
		return Result{}, err
	}
	stretch := max(1+2*(variability-1)/(burstiness+1), leastStretch)
	whole, fraction := math.Modf(min(float64(m.Places-m.Servers)/stretch, float64(maxStates-m.Servers-1)))
	m.Places = m.Servers + int(whole)
	less, err := m.solve(ctx)
	if err != nil || fraction == 0 {
		return less.stretched(stretch), err
	}
	m.Places++
	more, err := m.solve(ctx)
	less.Blocking = math.Pow(less.Blocking, 1-fraction) * math.Pow(more.Blocking, fraction)
	more.Blocking = less.Blocking
	r := pooled([]share{{1 - fraction, less}, {fraction, more}})
	if r.Blocking < 0.5 {
		r.admitted = 1 - r.Blocking
	}
	return r.stretched(stretch), err
}

// stretched returns r with every wait longer by a factor.
func (r Result) stretched(factor float64) Result {
	return Result{
		Method: "scaled_exponential", Blocking: r.Blocking, admitted: r.admitted,
		WaitProbability: r.WaitProbability, MeanWait: factor * r.MeanWait,
		waitTail: func(ctx context.Context, t float64) (float64, error) { return r.WaitCCDF(ctx, t/factor) },
	}
}
