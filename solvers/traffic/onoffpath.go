package traffic

import (
	"context"
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

// Sampler implements [Source].
func (s OnOff) Sampler(_ context.Context, n int, dt float64) (Sampler, error) {
	return fluidSampler(s, 2*float64(s.sources)/s.cycle(), n, dt)
}

// Segments implements [Fluid]. Each source starts on or off with its stationary
// probability, for a residual life.
func (s OnOff) Segments(ctx context.Context, r *rng.Stream) (Segments, error) {
	if s.exponential() {
		active, err := dist.NewBinomial(float64(s.sources), s.activity())
		if err != nil {
			return nil, fmt.Errorf("sources is %d, too many to generate: %w", s.sources, err)
		}
		return &birthDeath{s.peak, float64(s.sources), 1 / s.off.mean, 1 / s.on.mean, active.Rand(r), r}, nil
	}
	offFirst, offErr := s.off.residual()
	onFirst, onErr := s.on.residual()
	if err := check.First(offErr, onErr, job.Reserve(ctx, 2*float64(s.sources))); err != nil {
		return nil, err
	}
	p := &alternating{peak: s.peak, ends: make(calendar, 0, s.sources)}
	p.periods = [2]draws{newDraws(s.off.law, r), newDraws(s.on.law, r)}
	first := [2]dist.Dist{offFirst, onFirst}
	for i := range s.sources {
		if i%block == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		on := 0
		if r.Float64() < s.activity() {
			on = 1
		}
		p.active += on
		p.ends.push(entry{min(first[on].Rand(r), forever), on})
	}
	return p, nil
}

// birthDeath follows only the number of exponential sources that are on.
type birthDeath struct {
	peak, sources, up, down, active float64
	r                               *rng.Stream
}

func (p *birthDeath) Next(durations, rates []float64) {
	for i := range durations {
		up := (p.sources - p.active) * p.up
		total := up + p.active*p.down
		durations[i], rates[i] = p.r.Exp()/total, p.active*p.peak
		if p.r.Float64()*total < up {
			p.active++
		} else {
			p.active--
		}
	}
}

// alternating keeps the end of each source's period, tagged 1 if it is on.
type alternating struct {
	peak    float64
	periods [2]draws
	ends    calendar
	active  int
	now     float64
	steps   int
}

func (p *alternating) Next(durations, rates []float64) {
	for i := range durations {
		e := p.ends[0]
		durations[i], rates[i] = e.time-p.now, float64(p.active)*p.peak
		p.now = p.ends.rebase(e.time, &p.steps)
		on := 1 - e.tag
		p.active += on - e.tag
		p.ends.replace(entry{p.now + min(p.periods[on].next(), forever), on})
	}
}
