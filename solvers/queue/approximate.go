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
//   - "kingman" scales the waits of M/M/c by the mean of the squared coefficients
//     of variation of gaps and service. It is Kingman's heavy-traffic formula for
//     one server, and Allen and Cunneen's for several.
//   - "infinite_buffer" takes for the blocking the chance that an arrival finds
//     exactly Places customers in the queue without a limit, and takes the waits
//     from that queue too. It needs independent gaps and exponential service.
func Approximate(ctx context.Context, s Spec, method string) (Result, error) {
	if method == "exact" {
		return Solve(ctx, s)
	}
	if err := s.Validate(); err != nil {
		return Result{}, err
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
		err = fmt.Errorf("method is %q; it must be exact, kingman or infinite_buffer", method)
	}
	return m.complete(r), err
}

func (m model) kingman(ctx context.Context) (Result, error) {
	if m.Places != 0 {
		return Result{}, errors.New(`method "kingman" is for a queue without a limit; leave out places`)
	}
	if err := m.Stable(); err != nil {
		return Result{}, err
	}
	burstiness, err := m.dispersion(ctx)
	if err != nil {
		return Result{}, err
	}
	variability := (burstiness + dist.SCV(m.Service)) / 2
	if !(variability < math.Inf(1)) {
		return Result{}, errors.New(`method "kingman" needs gaps and service of finite variance`)
	}
	c := float64(m.Servers)
	if exact := m.poisson && (m.Servers == 1 || m.exponential); !exact && m.load < 0.8*c {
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
		return dist.SCV(m.gaps), nil
	}
	arrivals, ok := traffic.AsMAP(m.Source)
	if !ok {
		return 0, m.needsSimulation(`method "kingman" needs renewal or Markovian arrivals`)
	}
	variance, err := traffic.Spectrum(ctx, arrivals, 0)
	return variance / m.rate, err
}

func (m model) infiniteBuffer(ctx context.Context) (Result, error) {
	places := m.Places
	switch m.Places = 0; {
	case places == 0:
		return Result{}, errors.New(`method "infinite_buffer" estimates blocking, so it needs places`)
	case m.gaps == nil || !m.exponential:
		return Result{}, errors.New(`method "infinite_buffer" needs independent gaps and exponential service`)
	case m.Stable() != nil:
		return Result{}, fmt.Errorf(`method "infinite_buffer" needs a load below servers (%d), but it is %.6g; the exact method takes any load`, m.Servers, m.load)
	}
	r, err := m.solve(ctx)
	if err != nil {
		return Result{}, err
	}
	ratio, slack, err := m.gmRoot()
	reached := r.WaitProbability * math.Pow(ratio, float64(places-m.Servers))
	if reached > 0.05 || !m.poisson {
		job.Warn(ctx, `method "infinite_buffer" holds for Poisson arrivals that seldom fill the places, and may be far off here`)
	}
	r.Method, r.Blocking, r.admitted = "infinite_buffer", reached*slack, 1-reached*slack
	return r, err
}
