package sim

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/network"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/sim/internal/stations"
)

// needsCalendar reports whether a queue is beyond the fast path, which fixes each wait on
// arrival and knows one class.
func needsCalendar(spec queue.Spec) bool {
	return spec.Classes != nil || !spec.Discipline.InOrder() || spec.Patience != nil
}

// ReplayClasses is [Replay] for a queue with classes. events has an entry for each class,
// which is empty where the class has arrivals of its own. The events of different classes
// are aligned by their origins, or if one has none by their time 0. Other arrivals run for
// as long as the events last.
func ReplayClasses(ctx context.Context, events []series.Events, spec queue.Spec, run Run) (QueueResult, error) {
	if err := run.validate(); err != nil {
		return QueueResult{}, err
	}
	classes := spec.ClassList()
	if len(events) != len(classes) {
		return QueueResult{}, fmt.Errorf("there are %d lists of events for %d classes", len(events), len(classes))
	}
	// Poisson arrivals stand in for the events while the rest is checked.
	standIns := make(queue.Classes, len(classes))
	for r, c := range classes {
		standIns[r] = c
		if events[r].Times == nil {
			continue
		}
		if c.Gaps != nil || c.Source != nil {
			return QueueResult{}, errors.New("arrivals are given twice")
		}
		standIns[r].Gaps, _ = dist.NewExponential(1)
	}
	if !slices.ContainsFunc(events, func(e series.Events) bool { return e.Times != nil }) {
		return Queue(ctx, spec, run)
	}
	checked := spec
	if spec.Classes != nil {
		checked.Classes = &standIns
	} else {
		checked.Gaps = standIns[0].Gaps
	}
	if err := checked.Validate(); err != nil {
		return QueueResult{}, err
	}
	return simulateClasses(ctx, spec, events, run)
}

// classModel is a queue as a network of one station. Its measures are those of the whole
// queue, and then of each class.
type classModel struct {
	*networkModel
	spec queue.Spec
}

// simulateClasses runs a valid queue on the event calendar. events may be nil.
func simulateClasses(ctx context.Context, spec queue.Spec, events []series.Events, run Run) (QueueResult, error) {
	station := network.Station{Name: "the queue", Servers: min(spec.Servers, network.Unlimited-1), Discipline: spec.Discipline}
	station.Places = min(spec.Places, network.Unlimited-1)
	one := network.Spec{Stations: []network.Station{station}}
	for r, c := range spec.ClassList() {
		one.Classes = append(one.Classes, network.Class{Name: c.Name, Gaps: c.Gaps, Source: c.Source, Service: []dist.Dist{c.Service}})
		if events != nil {
			one.Classes[r].Events = events[r]
		}
	}
	plan, err := network.NewPlan(ctx, one)
	if err != nil {
		return QueueResult{}, err
	}
	m := classModel{&networkModel{Plan: plan, patience: spec.Patience}, spec}
	duration, err := m.align(ctx)
	if err != nil {
		return QueueResult{}, err
	}
	m.pace = floats.Sum(m.Rates)
	if duration > 0 {
		run, err = m.replay(ctx, run, math.Round(duration*m.pace)+1)
		if err != nil {
			return QueueResult{}, err
		}
	}
	if err := m.compile(ctx); err != nil {
		return QueueResult{}, err
	}
	if duration == 0 {
		m.base.Grain = 1
	}
	s, err := engine.Simulate(ctx, m.system(m.measures(), counting(m.tally)), run.plan())
	if s == nil {
		return QueueResult{}, err
	}
	result := m.result(s, everyClass, err)
	for r, c := range spec.ClassList() {
		if spec.Classes != nil {
			result.Classes = append(result.Classes, m.result(s, r, err))
			result.Classes[r].Name = c.Name
		}
	}
	return result, err
}

func (m classModel) result(s *engine.Stage, class int, err error) QueueResult {
	result := queueResult(s, (class+1)*firstState, err)
	result.Load = m.Loads[0]
	if class != everyClass {
		result.Load = m.Rates[class] * m.Classes[class].Service[0].Mean()
	}
	result.tail = delays{model: m.networkModel, stage: s, class: class}.tail
	return result
}

func (m classModel) measures() []engine.Measure {
	uncontended := m.times == nil && m.spec.NeverWaits()
	row := func(of string, rate, load float64) []engine.Measure {
		return queueMeasures(m.spec, of, load/rate, load, uncontended)
	}
	list := row("", m.pace, m.Loads[0])
	for r, c := range m.Classes {
		of := ""
		if m.spec.Classes != nil {
			of = fmt.Sprintf(" of %q", c.Name)
		}
		own := row(of, m.Rates[r], m.Rates[r]*c.Service[0].Mean())
		markMain(own, m.spec)
		list = append(list, own...)
	}
	return list
}

func (m classModel) tally(counts stations.Counts, tallies []engine.Tally) {
	var all stations.ClassCounts
	for r, c := range counts.Classes {
		all.Add(c)
		m.tallyClass(c, m.Rates[r], tallies[(r+1)*firstState:])
	}
	m.tallyClass(all, m.pace, tallies)
}

// tallyClass finds averages over time from Little's law and the known rate.
func (m classModel) tallyClass(c stations.ClassCounts, rate float64, row []engine.Tally) {
	admitted := c.Finished + c.Abandoned
	offered := admitted + c.Lost
	wait := c.Wait + c.Wasted
	row[blocking] = engine.Tally{Sum: c.Lost, Weight: offered}
	row[abandonment] = engine.Tally{Sum: c.Abandoned, Weight: offered}
	row[waitProbability] = engine.Tally{Sum: c.Waited + c.Abandoned, Weight: admitted, Old: c.Waited * oldShare(c)}
	row[meanWait] = engine.Tally{Sum: wait, Weight: admitted, Old: c.OldWait}
	row[meanWaitOffered] = engine.Tally{Sum: wait, Weight: offered, Old: c.OldWait}
	row[meanSojourn] = engine.Tally{Sum: wait + c.Work, Weight: admitted, Old: c.OldWait}
	row[meanInSystem] = engine.Tally{Sum: (wait + c.Work) * rate, Weight: offered, Old: c.OldWait * rate}
	row[utilization] = engine.Tally{Sum: c.Work * rate / float64(m.spec.Servers), Weight: offered}
}
