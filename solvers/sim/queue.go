package sim

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/traffic"
)

// QueueResult holds estimates of the fields of a [queue.Result].
type QueueResult struct {
	Blocking, WaitProbability, MeanWait, MeanWaitOffered series.Estimate
	MeanSojourn, MeanInSystem, Utilization               series.Estimate
	// Load is offered, in erlangs. It is known, and no estimate.
	Load float64
	// Abandonment is the share of arrivals who give up. Their waits and sojourns count
	// up to that moment.
	Abandonment series.Estimate
	// ArrivalStates are the chances that an arrival finds 0, 1, ... customers. They are nil
	// unless the queue is first come, first served with one class, no patience and at most 256 places.
	ArrivalStates []series.Estimate
	// Classes holds the same figures for each class, under its Name, if the queue has classes.
	Classes []QueueResult
	Name    string
	Effort

	tail func(ctx context.Context, kind delay, t float64) (series.Estimate, error)
}

// Queue simulates the steady state of a queue. Lengths count customers. The main figure
// is the blocking, or without a limit on places the mean wait, of each class. With patience,
// the abandonment is one too.
func Queue(ctx context.Context, spec queue.Spec, run Run) (QueueResult, error) {
	if err := check.First(spec.Validate(), run.validate()); err != nil {
		return QueueResult{}, err
	}
	if spec.Discipline == queue.Sharing {
		spec.Patience = nil // every service begins at once
	}
	if err := spec.Stable(); err != nil {
		return QueueResult{}, err
	}
	if needsCalendar(spec) {
		return simulateClasses(ctx, spec, nil, run)
	}
	gaps, renewal := traffic.AsRenewal(spec.Source)
	if renewal {
		spec.Gaps, spec.Source = gaps, nil
	}
	m := queueModel{Spec: spec, rate: spec.Rate(), primed: run.Warmup == 0 && spec.Servers > 1, uncontended: spec.NeverWaits()}
	m.arrivals = func(ctx context.Context, r *rng.Stream) (customers, error) {
		if spec.Gaps != nil {
			return &renewals{law: dist.WithContext(ctx, spec.Gaps), stream: r}, nil
		}
		p, _ := traffic.AsPointProcess(spec.Source)
		return newStreamed(ctx, p, r)
	}
	m.settling = m.relaxation(ctx)
	return m.simulate(ctx, run)
}

// Replay feeds measured arrivals to the queue of a spec that has none of its own.
// Each replication starts empty and draws new service times, so the intervals hold
// for these very arrivals. The run's length and warm-up select a part of them.
func Replay(ctx context.Context, events series.Events, spec queue.Spec, run Run) (QueueResult, error) {
	if err := check.First(events.Validate(), run.validate()); err != nil {
		return QueueResult{}, err
	}
	if needsCalendar(spec) {
		return ReplayClasses(ctx, []series.Events{events}, spec, run)
	}
	times := events.Times
	count, duration := float64(len(times)), times[len(times)-1]-times[0]
	if spec.Gaps != nil || spec.Source != nil {
		return QueueResult{}, errors.New("arrivals are given twice")
	}
	var err error
	spec.Gaps, err = dist.NewExponential((count - 1) / duration)
	if err != nil {
		return QueueResult{}, errors.New("arrivals must have events at two or more different times")
	}
	if err := spec.Validate(); err != nil {
		return QueueResult{}, err
	}
	m := queueModel{Spec: spec, rate: spec.Rate()}
	m.fixed = engine.Span{Warmup: math.Ceil(max(run.Warmup, 0)), Length: math.Ceil(run.Length)}
	if run.Length == 0 {
		m.fixed.Length = max(count-m.fixed.Warmup, 1)
	}
	if m.fixed.Total() > count {
		return QueueResult{}, fmt.Errorf("length and warmup come to %.0f customers, but there are only %.0f events", m.fixed.Total(), count)
	}
	if spec.Stable() != nil {
		job.Warn(ctx, "the load is %.6g erlangs and servers is %d, so the waits grow for as long as the events last", spec.Load(), spec.Servers)
	}
	m.arrivals = func(context.Context, *rng.Stream) (customers, error) {
		return &recorded{times: times, last: times[0]}, nil
	}
	run.Warmup = NoWarmup
	return m.simulate(ctx, run)
}

func (m queueModel) simulate(ctx context.Context, run Run) (QueueResult, error) {
	if err := job.Reserve(ctx, 2*float64(m.Servers)*float64(job.Workers(ctx))); err != nil {
		return QueueResult{}, err
	}
	s, err := engine.Simulate(ctx, m.system(), run.plan())
	if s == nil {
		return QueueResult{}, err
	}
	result := queueResult(s, 0, err)
	result.Load = m.load()
	for j := firstState; j < len(s.Measures); j++ {
		result.ArrivalStates = append(result.ArrivalStates, s.Estimate(j))
	}
	result.tail = func(ctx context.Context, kind delay, t float64) (series.Estimate, error) {
		return m.tail(ctx, s, kind, t)
	}
	return result, err
}

// tail repeats a stage, counting the delays that exceed t.
func (m queueModel) tail(ctx context.Context, s *engine.Stage, kind delay, t float64) (series.Estimate, error) {
	m.delay, m.threshold = kind, t
	sys := m.system()
	if kind == sojournTime {
		sys.Measures[waitProbability].Impossible = false
	}
	again, err := s.Repeat(ctx, sys)
	if err != nil {
		return series.Estimate{}, err
	}
	return again.Estimate(waitProbability), nil
}

// queueResult reads the measures that queueMeasures lists, from the first on.
func queueResult(s *engine.Stage, first int, err error) QueueResult {
	at := func(j int) series.Estimate { return s.Estimate(first + j) }
	return QueueResult{
		Blocking: at(blocking), Abandonment: at(abandonment), WaitProbability: at(waitProbability),
		MeanWait: at(meanWait), MeanWaitOffered: at(meanWaitOffered), MeanSojourn: at(meanSojourn),
		MeanInSystem: at(meanInSystem), Utilization: at(utilization), Effort: effortOf(s, err),
	}
}

// WaitCCDF estimates the chance that an admitted customer waits longer than t. It
// runs the same replications again, and so takes as long as they did.
func (r QueueResult) WaitCCDF(ctx context.Context, t float64) (series.Estimate, error) {
	err := check.NonNegative("t", t)
	if err != nil || t == 0 || r.tail == nil || r.WaitProbability.Hi == 0 {
		return r.WaitProbability, err
	}
	return r.tail(ctx, waitTime, t)
}

// SojournCCDF is [QueueResult.WaitCCDF] for the wait and the service together.
func (r QueueResult) SojournCCDF(ctx context.Context, t float64) (series.Estimate, error) {
	if err := check.NonNegative("t", t); err != nil {
		return series.Estimate{}, err
	}
	if r.tail == nil {
		return series.Estimate{}, errNoRun
	}
	return r.tail(ctx, sojournTime, t)
}
