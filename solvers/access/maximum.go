package access

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

// Peak is the top of the curve of throughput against load.
type Peak struct {
	Load, Throughput float64
}

// Maximum returns the largest throughput over all loads; it ignores s.Load. CSMA
// without propagation delay nears its maximum as the load grows without bound.
func Maximum(ctx context.Context, s Spec) (Peak, error) {
	s.Load = 0
	if err := s.Validate(); err != nil {
		return Peak{}, err
	}
	switch {
	case s.Protocol == CSMA && s.Propagation == 0:
		if s.Spacing != nil {
			return Peak{math.Inf(1), s.Spacing.CCDF(0)}, nil
		}
		return Peak{math.Inf(1), 1}, nil
	case s.Protocol == Aloha && s.poisson():
		return Peak{0.5, 0.5 / math.E}, nil
	case s.Protocol == SlottedAloha && s.poisson():
		return Peak{1, 1 / math.E}, nil
	}
	if s.Spacing != nil {
		s.Spacing = dist.WithContext(ctx, s.Spacing)
	}
	c := curve{ctx: job.Quiet(ctx), spec: s, cells: coarsestGrid}
	loads := s.candidates()
	best, height := 0, -1.0
	// A first height from the middle lets the ceiling rule out both ends.
	floor := max(c.at(1), c.at(1e-3))
	for i, load := range loads {
		job.Progress(ctx, "maximum throughput", float64(i)/float64(len(loads)))
		if s.ceiling(load) < max(height, floor/2) {
			continue
		}
		v := c.at(load)
		if v > height {
			best, height = i, v
		}
	}
	c.cells = searchGrid
	s.Load = climb(c.at, loads[best]/1.5, loads[best], loads[best]*1.5)
	if c.err != nil {
		return Peak{}, c.err
	}
	throughput, err := Throughput(ctx, s)
	return Peak{s.Load, throughput}, err
}

// curve gives the throughput at any load for a search, and keeps the first error.
type curve struct {
	ctx   context.Context
	spec  Spec
	cells int
	err   error
}

func (c *curve) at(load float64) float64 {
	if c.err == nil {
		c.err = c.ctx.Err()
	}
	if c.err != nil {
		return math.NaN()
	}
	c.spec.Load = load
	var p float64
	p, c.err = c.spec.success(c.ctx, c.cells)
	return load * p
}

// vulnerable returns the gap that an attempt needs after it to get through.
func (s Spec) vulnerable() float64 {
	if s.Protocol == CSMA {
		return s.Propagation
	}
	return 1
}

// ceiling returns a cheap upper bound on the throughput.
func (s Spec) ceiling(load float64) float64 {
	if s.Spacing == nil {
		return load
	}
	// Of the two gaps around a packet that has a slot to itself, one is half a slot.
	return min(load, 2*load*s.Spacing.CCDF(load*s.Spacing.Mean()*s.vulnerable()/2))
}

// candidates returns loads near one of which the curve has its peak. It may
// have several, and with a discrete law it drops where a gap becomes too short.
func (s Spec) candidates() []float64 {
	var loads []float64
	for load := 1e-12 / max(s.vulnerable(), 1); load < min(1e12/min(s.vulnerable(), 1), 1e99); load *= math.Pow(10, 1.0/12) {
		loads = append(loads, load)
	}
	if s.Spacing == nil {
		return loads
	}
	values, _, listed := dist.Atoms(s.Spacing)
	if listed && (s.Protocol == Aloha || len(values) <= 100) {
		for _, v := range values {
			load := v / s.Spacing.Mean() / s.vulnerable()
			if load > 0 && load < 1e99 {
				loads = append(loads, load*(1-1e-14))
			}
		}
	}
	return loads
}

// climb returns the highest point of f in [lo, hi] that golden sections find from
// best (Kiefer 1953). Unlike a search by parabolas, it cannot fall off the edge of a jump.
func climb(f func(float64) float64, lo, best, hi float64) float64 {
	const section = 0.3819660112501051
	for height := f(best); hi-lo > 1e-9*hi; {
		x := best + section*(hi-best)
		if best-lo > hi-best {
			x = best - section*(best-lo)
		}
		v := f(x)
		if v > height {
			x, best = best, x // the former best now bounds the search
			height = v
		}
		if x < best {
			lo = x
		} else {
			hi = x
		}
	}
	return best
}
