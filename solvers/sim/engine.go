package sim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/rng"
)

const (
	// firstBatch replications come before any decision. With fewer, runs whose
	// variance is low by chance would stop too often.
	firstBatch = 32
	// leastSteps of warm-up make a replication worth setting up.
	leastSteps = 4096
	// lengthRatio is an automatic length over its warm-up, and growth the factor
	// by which a warm-up that proves too short is lengthened.
	lengthRatio, growth = 4, 4
)

// An engine runs one system. Every decision falls between batches, and depends on
// all of the batch, so the number of workers cannot change it.
type engine struct {
	system
	run    Run
	budget budget
	spent  float64
}

// simulate replicates a system until its run is satisfied. On cancellation it
// returns the stage so far, if that has any result, with the error.
func simulate(ctx context.Context, sys system, run Run, b budget) (*stage, error) {
	e := &engine{system: sys, run: run, budget: b}
	extent, err := e.firstSpan()
	if err != nil {
		return nil, err
	}
	var last *stage
	for number, batch := uint64(0), firstBatch; ; number++ {
		s := e.newStage(extent, number)
		settled, err := s.fill(ctx, batch)
		switch {
		case err != nil && ctx.Err() == nil:
			return nil, err
		case err != nil && (!s.measured() || last != nil && s.count < firstBatch):
			return last, err
		case err != nil:
			return s, err
		case settled:
			s.review(ctx)
			return s, nil
		}
		// A fresh stage must outweigh the discarded one, or dropping samples for
		// their long busy periods would bias the result.
		last, extent, batch = s, e.longer(extent), max(firstBatch, s.count/2)
	}
}

func (e *engine) firstSpan() (span, error) {
	if e.fixed.length > 0 {
		return e.fixed, nil
	}
	room := min(e.budget.patience/(firstBatch*e.cost), cmp.Or(e.longest, math.Inf(1)))
	least := leastSteps / e.cost
	if e.doubt != "" {
		// Rare, long busy periods decide the result, and a short run would not show
		// that it misses them.
		least = max(least, room/(1+lengthRatio)/8)
	}
	warmup := min(max(e.settling, least), room/(1+lengthRatio))
	s := span{warmup, cmp.Or(e.run.Length, lengthRatio*warmup)}
	if e.run.Warmup == 0 {
		s.warmup = max(min(warmup, max(e.settling, s.length)), min(s.length/64, room/(1+lengthRatio)))
	} else if s.warmup = max(e.run.Warmup, 0); e.run.Length == 0 {
		s.length = max(s.length, s.warmup)
	}
	if steps := s.total() * e.cost; !(steps <= longestSpan) {
		return s, fmt.Errorf("length and warmup come to %.3g steps for one replication; at most %g can be simulated", steps, longestSpan)
	}
	return e.rounded(s), nil
}

func (e *engine) rounded(s span) span {
	if e.grain == 0 {
		return s
	}
	whole := func(x float64) float64 { return e.grain * math.Ceil(x/e.grain*(1-1e-12)) }
	return span{whole(s.warmup), whole(s.length)}
}

// longer returns the span that follows s if its warm-up is too short.
func (e *engine) longer(s span) span {
	s.warmup = growth * s.oldAge()
	if e.run.Length == 0 {
		s.length *= growth
	}
	return e.rounded(s)
}

// A stage is a series of replications of one span. Only the last one counts.
type stage struct {
	*engine
	span
	number  uint64
	samples []sample
	count   int
	// steps is the work of this stage, and busy its longest busy period.
	steps, busy float64
}

func (e *engine) newStage(extent span, number uint64) *stage {
	return &stage{engine: e, span: extent, number: number, samples: make([]sample, len(e.measures))}
}

// fill adds batches until the run is over, or until a longer warm-up is needed
// and affordable, when it returns false.
func (s *stage) fill(ctx context.Context, batch int) (settled bool, err error) {
	run, err := s.prepare(ctx, s.span)
	if err != nil {
		return false, err
	}
	if s.run.Replications > 0 {
		batch = min(batch, s.run.Replications)
	} else {
		batch = int(max(2, min(float64(batch), (s.budget.limit-s.spent)/(s.total()*s.cost))))
	}
	for goal := float64(cmp.Or(s.run.Replications, 4*batch)); batch > 0; batch, goal = s.next() {
		if err := s.extend(ctx, run, batch, goal); err != nil {
			return false, err
		}
		if s.shouldLengthen() {
			return false, nil
		}
	}
	return true, nil
}

// extend runs n more replications, of about goal in all.
func (s *stage) extend(ctx context.Context, run trial, n int, goal float64) error {
	width, inner := len(s.measures), job.Serial(ctx)
	if n == 1 {
		inner = ctx
	}
	if err := job.Reserve(ctx, 6*groups*float64(width)); err != nil {
		return err
	}
	streams := rng.New(s.run.Seed).Split(s.number)
	replicas, tallies := make([]replica, min(n, groups)), make([]tally, min(n, groups)*width)
	const parts = 1024 // of a replication, in which progress is counted
	var done atomic.Int64
	done.Store(int64(s.count) * parts)
	for ; n > 0; n -= len(replicas) {
		replicas = replicas[:min(n, len(replicas))]
		clear(replicas)
		clear(tallies)
		err := job.Each(ctx, len(replicas), func(_, i int) error {
			// The trial has tallies of its own, padded so that workers share no cache line.
			r := &replica{index: s.count + i, stream: streams.Split(uint64(s.count + i)), tallies: make([]tally, width, width+3)}
			shown := int64(0)
			show := func(share float64) {
				more := int64(parts*min(share, 1)) - shown
				shown += more
				job.Progress(ctx, "simulating", min(float64(done.Add(more))/parts/goal, 1))
			}
			r.report = func() { show(r.steps / (s.total() * s.cost)) }
			err := run(inner, r)
			r.tallies = append(tallies[i*width:i*width], r.tallies...)
			replicas[i] = *r
			show(1)
			return err
		})
		if err := cmp.Or(s.gather(replicas), err); err != nil {
			return err
		}
	}
	return nil
}

// gather adds replications in their order, leaving out any that a cancellation
// kept from measuring.
func (s *stage) gather(replicas []replica) error {
	for _, r := range replicas {
		if r.steps == 0 {
			continue
		}
		for j, t := range r.tallies {
			if s.samples[j].add(t); !(math.Abs(s.samples[j].total.sum) <= math.MaxFloat64) {
				return fmt.Errorf("%s is too large for a float in replication %d", s.measures[j].name, r.index)
			}
		}
		s.count++
		s.steps, s.spent, s.busy = s.steps+r.steps, s.spent+r.steps, max(s.busy, r.episode)
	}
	return nil
}

func (s *stage) measured() bool { return s.samples[0].total.weight > 0 }

// repeat runs the replications of s again, on a system that makes the same draws
// and measures something else.
func (s *stage) repeat(ctx context.Context, sys system) (*stage, error) {
	again := (&engine{system: sys, run: s.run}).newStage(s.span, s.number)
	run, err := sys.prepare(ctx, s.span)
	if err != nil {
		return nil, err
	}
	return again, again.extend(ctx, run, s.count, float64(s.count))
}
