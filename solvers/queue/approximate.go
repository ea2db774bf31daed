package queue

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/traffic"
)

// Approximate returns the steady state of s by a named method:
//
//   - "exact" is [Solve].
//   - "auto" is Solve too, but where no exact method fits, it warns and falls back on
//     an approximation, which the result names. "phase_fit" solves the queue with
//     phase-type laws of the same moments. "scaled_exponential", for larger queues and
//     heavier tails, rescales the waits that exponential service would give.
//   - "kingman" scales the waits of M/M/c by the mean of the squared coefficients
//     of variation of gaps and service. It is the heavy-traffic formula of Kingman
//     (1961) for one server, and that of Allen and Cunneen (Allen 1978) for several.
//   - "infinite_buffer" takes for the blocking the chance that an arrival finds
//     exactly Places customers in the queue without a limit, and takes the waits
//     from that queue too. It needs independent gaps and exponential service.
func Approximate(ctx context.Context, s Spec, method string) (Result, error) {
	if method == "exact" || method == "auto" {
		return solver{fallBack: method == "auto"}.solve(ctx, s)
	}
	if err := s.Validate(); err != nil {
		return Result{}, err
	}
	if s.Classes != nil || s.Discipline == Sharing || s.Patience != nil {
		return Result{}, fmt.Errorf("method is %q, but a queue with classes, sharing or patience takes only auto or exact", method)
	}
	m := newModel(s)
	var r Result
	var err error
	switch method {
	case "kingman":
		r, err = m.kingman(ctx)
	case "infinite_buffer":
		r, err = m.infiniteBuffer(ctx)
	default:
		err = fmt.Errorf("method is %q; it must be auto, exact, kingman or infinite_buffer", method)
	}
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	return m.complete(r), err
}

func (m model) kingman(ctx context.Context) (Result, error) {
	if m.Places != 0 {
		return Result{}, errors.New(`method "kingman" is for a queue without a limit on places`)
	}
	if err := m.Stable(); err != nil {
		return Result{}, err
	}
	burstiness, err := m.dispersion(ctx)
	if err != nil {
		return Result{}, err
	}
	variability := (burstiness + dist.SCV(dist.WithContext(ctx, m.Service))) / 2
	if !(variability < math.Inf(1)) {
		return Result{}, errors.New(`method "kingman" needs gaps and service of finite variance`)
	}
	c := float64(m.Servers)
	exact := m.poisson && (m.Servers == 1 || m.exponential)
	if !exact && m.load < 0.8*c {
		job.Warn(ctx, `method "kingman" is for heavy traffic, but the utilization is %.3g`, m.load/c)
	}
	r := Result{Method: "kingman", admitted: 1}
	if variability > 0 {
		var p float64
		p, err = erlang.C(c, m.load)
		r = m.geometric("kingman", p, (1-m.load/c)/variability)
	}
	return r, err
}

// dispersion returns the long-run variance of the count of arrivals over its
// mean, which for independent gaps is their squared coefficient of variation.
func (m model) dispersion(ctx context.Context) (float64, error) {
	if m.gaps != nil {
		return dist.SCV(dist.WithContext(ctx, m.gaps)), ctx.Err()
	}
	joint, ok := asMarkovian(m.ClassList(), maxPhases)
	if !ok {
		return 0, noMethod("this approximation needs renewal or Markovian arrivals")
	}
	// The spectrum is that of the work, so sizes must be taken out, and batches kept.
	counted := m.Source
	if base, marks := traffic.Unmarked(m.Source); marks.Size != nil && len(joint.streams) == 1 {
		var err error
		if counted, err = traffic.NewCompound(base, marks.Batch, nil); err != nil {
			return 0, err
		}
	}
	if math.Abs(counted.Mean()/m.rate-1) > 1e-9 {
		return 0, noMethod("this approximation needs a sum of arrivals to have no sizes")
	}
	variance, err := traffic.Spectrum(ctx, counted, 0)
	return variance / m.rate, err
}

func (m model) infiniteBuffer(ctx context.Context) (Result, error) {
	places := m.Places
	m.Places = 0
	switch {
	case places == 0:
		return Result{}, errors.New(`method "infinite_buffer" estimates blocking, so it needs places`)
	case m.gaps == nil || !m.exponential:
		return Result{}, errors.New(`method "infinite_buffer" needs independent gaps and exponential service`)
	case m.Stable() != nil:
		return Result{}, fmt.Errorf(`method "infinite_buffer" needs a load below servers (%d), but it is %.6g; the exact method takes any load`,
			m.Servers, m.load)
	}
	r, err := m.solve(ctx)
	if err != nil {
		return Result{}, err
	}
	ratio, slack, err := m.gmRoot(ctx)
	reached := r.WaitProbability * math.Pow(ratio, float64(places-m.Servers))
	if reached > 0.05 || !m.poisson {
		job.Warn(ctx, `method "infinite_buffer" holds for Poisson arrivals that seldom fill the places, and may be far off here`)
	}
	r.Method, r.Blocking, r.admitted = "infinite_buffer", reached*slack, 1-reached*slack
	return r, err
}
