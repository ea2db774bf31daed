package network

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/erlang"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/traffic"
)

// variability holds the squared coefficients of variation that the approximations rest on.
type variability struct {
	arrivals []float64   // by class; 1 for a closed one
	service  [][]float64 // by class and station
}

func (p Plan) exponentialVariability() variability {
	v := variability{arrivals: make([]float64, len(p.Classes)), service: p.table()}
	for r := range p.Classes {
		v.arrivals[r] = 1
		for i := range p.Stations {
			v.service[r][i] = 1
		}
	}
	return v
}

// variability fails where an infinite variance would decide a wait.
func (p Plan) variability(ctx context.Context) (variability, error) {
	v := p.exponentialVariability()
	for r, c := range p.Classes {
		v.arrivals[r] = c.dispersion(ctx)
		if !(v.arrivals[r] < math.Inf(1)) {
			return v, fmt.Errorf("the arrivals of class %q are too bursty for two moments to describe; %w", c.Name, ErrNoFormula)
		}
		for i, law := range c.Service {
			s := p.Stations[i]
			if law == nil || !p.contended(i) {
				continue
			}
			v.service[r][i] = dist.SCV(law)
			if s.Discipline == queue.Sharing {
				v.service[r][i] = min(v.service[r][i], 1e6)
			}
			if !(v.service[r][i] < math.Inf(1)) {
				return v, fmt.Errorf("the service of class %q at %q has an infinite variance; %w", c.Name, s.Name, ErrNoFormula)
			}
		}
	}
	return v, nil
}

// dispersion returns the long-run variance of the count of arrivals over its mean, or
// +Inf where that is not known to be finite.
func (c Class) dispersion(ctx context.Context) float64 {
	if c.Closed() {
		return 1
	}
	gaps, ok := c.renewal()
	if ok {
		return dist.SCV(gaps)
	}
	// Sizes mean nothing to a queue, but each member of a batch is a job.
	base, marks := traffic.Unmarked(c.Source)
	points, ok := traffic.AsPointProcess(base)
	if !ok || math.Abs(points.Rate()-base.Mean()) > 1e-9*base.Mean() {
		return math.Inf(1)
	}
	variance, err := traffic.Spectrum(job.Quiet(ctx), base, 0)
	if err != nil {
		return math.Inf(1)
	}
	if marks.Batch == nil {
		return variance / base.Mean()
	}
	return marks.Batch.Mean() * (variance/base.Mean() + dist.SCV(marks.Batch))
}

// allBusy returns Erlang's chance that all servers are busy, over that for one server at
// the same utilization.
func allBusy(servers int, utilization float64) float64 {
	if servers == 1 || utilization >= 1 {
		return 1
	}
	chance, err := erlang.C(float64(servers), float64(servers)*utilization)
	if err != nil || utilization <= 0 {
		return 0
	}
	return chance / utilization
}
