package engine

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
	// longestSpan keeps counts of customers and slots exact in a float.
	longestSpan = 1e15
)

// A runner runs one system. Every decision falls between batches, and depends on
// all of the batch, so the number of workers cannot change it.
type runner struct {
	System
	run   Run
	spent float64
}

// Simulate replicates a system until its run is satisfied. On cancellation it
// returns the stage so far, if that has any result, with the error.
func Simulate(ctx context.Context, sys System, run Run) (*Stage, error) {
	e := &runner{System: sys, run: run}
	extent, err := e.firstSpan()
	if err != nil {
		return nil, err
	}
	var last *Stage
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
		last = s
		extent = e.longer(extent)
		batch = max(firstBatch, s.count/2)
	}
}

func (e *runner) firstSpan() (Span, error) {
	if e.Fixed.Length > 0 {
		return e.Fixed, nil
	}
	room := min(e.run.Budget.Patience/(firstBatch*e.Cost), cmp.Or(e.Longest, math.Inf(1)))
	least := leastSteps / e.Cost
	if e.Doubt != "" {
		// Rare, long busy periods decide the result, and a short run would not show
		// that it misses them.
		least = max(least, room/(1+lengthRatio)/8)
	}
	warmup := min(max(e.Settling, least), room/(1+lengthRatio))
	s := Span{warmup, cmp.Or(e.run.Length, lengthRatio*warmup)}
	if e.run.Warmup == 0 {
		// A short length shortens the warm-up down to the settling time, and a long one can afford more.
		needed := min(warmup, max(e.Settling, s.Length))
		affordable := min(s.Length/64, room/(1+lengthRatio))
		s.Warmup = max(needed, affordable)
	} else {
		s.Warmup = max(e.run.Warmup, 0)
	}
	if e.run.Length == 0 {
		s.Length = max(s.Length, s.Warmup)
	}
	steps := s.Total() * e.Cost
	if !(steps <= longestSpan) {
		return s, fmt.Errorf("length and warmup come to %.3g steps for one replication; at most %g can be simulated", steps, longestSpan)
	}
	return e.rounded(s), nil
}

func (e *runner) rounded(s Span) Span {
	if e.Grain == 0 {
		return s
	}
	whole := func(x float64) float64 { return e.Grain * math.Ceil(x/e.Grain*(1-1e-12)) }
	return Span{whole(s.Warmup), whole(s.Length)}
}

// longer returns the span that follows s if its warm-up is too short.
func (e *runner) longer(s Span) Span {
	s.Warmup = growth * s.OldAge()
	if e.run.Length == 0 {
		s.Length *= growth
	}
	return e.rounded(s)
}

// A Stage is a series of replications of one span. Only the last one counts.
type Stage struct {
	*runner
	Span
	number  uint64
	samples []sample
	count   int
	// Steps is the work of this stage, and busy its longest busy period.
	steps, busy float64
}

func (e *runner) newStage(extent Span, number uint64) *Stage {
	return &Stage{runner: e, Span: extent, number: number, samples: make([]sample, len(e.Measures))}
}

// fill adds batches until the run is over, or until a longer warm-up is needed
// and affordable, when it returns false.
func (s *Stage) fill(ctx context.Context, batch int) (settled bool, err error) {
	run, err := s.Prepare(ctx, s.Span)
	if err != nil {
		return false, err
	}
	if s.run.Replications > 0 {
		batch = min(batch, s.run.Replications)
	} else {
		batch = int(max(2, min(float64(batch), (s.run.Budget.Limit-s.spent)/(s.Total()*s.Cost))))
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
func (s *Stage) extend(ctx context.Context, run Trial, n int, goal float64) error {
	width, inner := len(s.Measures), job.Serial(ctx)
	if n == 1 {
		inner = ctx
	}
	if err := job.Reserve(ctx, 6*groups*float64(width)); err != nil {
		return err
	}
	streams := rng.New(s.run.Seed).Split(s.number)
	replicas := make([]Replica, min(n, groups))
	tallies := make([]Tally, len(replicas)*width)
	const parts = 1024 // of a replication, in which progress is counted
	var done atomic.Int64
	done.Store(int64(s.count) * parts)
	for ; n > 0; n -= len(replicas) {
		replicas = replicas[:min(n, len(replicas))]
		clear(replicas)
		clear(tallies)
		err := job.Each(ctx, len(replicas), func(_, i int) error {
			// The trial has tallies of its own, padded so that workers share no cache line.
			r := &Replica{Index: s.count + i, Stream: streams.Split(uint64(s.count + i)), Tallies: make([]Tally, width, width+3)}
			shown := int64(0)
			show := func(share float64) {
				more := int64(parts*min(share, 1)) - shown
				shown += more
				job.Progress(ctx, "simulating", min(float64(done.Add(more))/parts/goal, 1))
			}
			r.report = func() { show(r.Steps / (s.Total() * s.Cost)) }
			err := run(inner, r)
			r.Tallies = append(tallies[i*width:i*width], r.Tallies...)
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
func (s *Stage) gather(replicas []Replica) error {
	for _, r := range replicas {
		if r.Steps == 0 {
			continue
		}
		for j, t := range r.Tallies {
			s.samples[j].add(t)
			if !(math.Abs(s.samples[j].total.Sum) <= math.MaxFloat64) {
				return fmt.Errorf("%s is too large for a float in replication %d", s.Measures[j].Name, r.Index)
			}
		}
		s.count++
		s.steps += r.Steps
		s.spent += r.Steps
		s.busy = max(s.busy, r.Episode)
	}
	return nil
}

func (s *Stage) measured() bool { return s.samples[0].total.Weight > 0 }

// Replications returns how many the stage has gathered.
func (s *Stage) Replications() int { return s.count }

// TailIndex estimates the power with which the tail of measure j falls over the
// replications. Below 2 its variance is infinite.
func (s *Stage) TailIndex(j int) float64 { return s.samples[j].tailIndex() }

// Repeat runs the replications of s again, on a system that makes the same draws
// and measures something else.
func (s *Stage) Repeat(ctx context.Context, sys System) (*Stage, error) {
	again := (&runner{System: sys, run: s.run}).newStage(s.Span, s.number)
	run, err := sys.Prepare(ctx, s.Span)
	if err != nil {
		return nil, err
	}
	return again, again.extend(ctx, run, s.count, float64(s.count))
}
