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
	return batched(variance/base.Mean(), marks.Batch)
}

// feltDispersion returns the dispersion of class r as its busiest queue feels it. Correlated
// arrivals reach their long-run dispersion only over times that a queue may never stay busy for.
// This is the constant one that gives the same workload in robust queueing (Whitt and You 2018).
func (p Plan) feltDispersion(ctx context.Context, r int, nodes []node, longRun float64) float64 {
	c := p.Classes[r]
	var n node
	var weight float64 // of the class's dispersion in that of all arrivals at n
	for i, visits := range p.Visits[r] {
		if visits > 0 && p.contended(i) && (weight == 0 || nodes[i].utilization() > n.utilization()) {
			n, weight = nodes[i], min(visits, 1)*p.Rates[r]*visits/nodes[i].rate
		}
	}
	_, independent := c.renewal()
	if independent || weight == 0 {
		return longRun
	}
	base, marks := traffic.Unmarked(c.Source)
	slack := 1 - n.utilization()
	scale := n.utilization() * n.first / n.rate / n.servers
	others := 1 - weight + n.serviceSCV()
	workload := 0.0
	// Beyond this horizon the servers' slack outweighs any excess of work.
	horizon := 2 * scale * (others + weight*max(longRun, 1)) / (slack * slack)
	for t := horizon; t > scale/100; t /= 1.1 {
		variance, err := traffic.VarianceContext(job.Quiet(ctx), base, t)
		if err != nil {
			return longRun
		}
		dispersion := batched(variance/(base.Mean()*t), marks.Batch)
		workload = max(workload, math.Sqrt(2*scale*t*(others+weight*dispersion))-slack*t)
	}
	felt := (2*slack*workload/scale - others) / weight
	least := batched(1, marks.Batch) // that of the shortest times
	return min(max(felt, min(least, longRun)), max(least, longRun))
}

// batched returns the dispersion of the members of batches, or for nil of the arrivals themselves.
func batched(dispersion float64, batch dist.Dist) float64 {
	if batch == nil {
		return dispersion
	}
	return batch.Mean() * (dispersion + dist.SCV(batch))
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
