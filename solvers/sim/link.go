package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/sim/internal/engine"
	"github.com/tscript/tscript/solvers/traffic"
)

// LinkSpec is a link, with what only a simulation can take into account.
type LinkSpec struct {
	link.Link
	// Buffers, if given, replace Buffer. All are measured on the same paths.
	Buffers []float64
	// Finite drops the work that exceeds the buffer.
	Finite bool
	// Frame is the time for which a fading channel works or fails as a whole,
	// independently of other frames.
	Frame float64
}

// A Method is a way to sample a link's paths.
type Method string

// The methods, by their names in scripts.
const (
	// Plain draws paths as they come.
	Plain Method = "plain"
	// Fast, for a burst source, averages over the number of bursts that last for
	// the whole replication.
	Fast Method = "fast"
	// Importance, for a Gaussian source, draws only paths that overflow.
	Importance Method = "importance"
)

// LinkRun is a [Run] for a link. Its lengths are times.
type LinkRun struct {
	Run
	// Method is Plain unless given.
	Method Method
	// Dts are the slot lengths to simulate. For fBm all are views of the same paths.
	// Without any, a source runs in its own slots or in continuous time.
	Dts []float64
}

// A LinkRow is the result for one buffer and slot length.
type LinkRow struct {
	// Dt is 0 for a path that was followed from event to event.
	Buffer, Dt float64
	// Overflow is the share of time, or of slots, with more than Buffer waiting. For
	// a finite buffer it is the share of time, slots or arrivals in which work is
	// dropped, and Loss is the share of work. Importance gives only Overflow.
	Overflow, MeanBacklog, Loss series.Estimate
	Effort
}

// mostRows bounds the work that one block of a path, or one decision, can take.
const mostRows = 1000

// Link simulates a source on a link, and returns a row for each slot length and,
// within that, each buffer. The main figure is the overflow of every row, or for a
// finite buffer the loss.
func Link(ctx context.Context, source traffic.Source, spec LinkSpec, run LinkRun) ([]LinkRow, error) {
	if len(spec.Buffers) == 0 {
		spec.Buffers = []float64{spec.Buffer}
	}
	run.Method = cmp.Or(run.Method, Plain)
	if err := check.First(spec.validate(source), run.validate(), run.suits(source, spec)); err != nil {
		return nil, err
	}
	asked := len(spec.Buffers) * max(len(run.Dts), 1)
	if asked > mostRows {
		return nil, fmt.Errorf("buffer and dt ask for %d rows; one call gives at most %d", asked, mostRows)
	}
	if spec.fading() && spec.Frame == 0 {
		job.Warn(ctx, "without frame, the fading channel is taken as a steady link of capacity times availability")
		spec.Capacity, spec.Availability = spec.Usable(), 1
	}
	m := linkModel{source, spec, run}
	if len(run.Dts) < 2 || m.rescales() {
		return m.simulate(ctx)
	}
	var rows []LinkRow
	for i := range run.Dts {
		m.run.Dts = run.Dts[i : i+1]
		more, err := m.simulate(ctx)
		rows = append(rows, more...)
		if err != nil {
			return rows, err
		}
	}
	return rows, nil
}

func (s LinkSpec) fading() bool { return s.Working() < 1 }

func (s LinkSpec) validate(source traffic.Source) error {
	if source == nil {
		return errors.New("source is missing")
	}
	err := check.First(s.Validate(), check.Each("buffer", s.Buffers, check.NonNegative), check.NonNegative("frame", s.Frame))
	switch {
	case err != nil:
		return err
	case !s.Finite:
		return s.Stable(source.Mean())
	}
	return check.Positive("the mean rate of a source whose loss is wanted", source.Mean())
}

func (r LinkRun) suits(source traffic.Source, spec LinkSpec) error {
	_, _, bursts := traffic.AsBursts(source)
	_, gaussian := traffic.AsGaussian(source)
	switch {
	case !slices.Contains([]Method{Plain, Fast, Importance}, r.Method):
		return fmt.Errorf("method is %q; it must be plain, fast or importance", r.Method)
	case r.Method == Fast && !bursts:
		return fmt.Errorf("method \"fast\" is for Poisson bursts, not for %v", source)
	case r.Method == Importance && !gaussian:
		return fmt.Errorf("method \"importance\" is for Gaussian sources, not for %v", source)
	case r.Method != Plain && spec.fading() && spec.Frame > 0:
		return fmt.Errorf("method %q needs a steady link; use \"plain\" for a fading one", r.Method)
	case r.Method == Importance && spec.Finite:
		return errors.New("method \"importance\" needs an unlimited buffer; use \"plain\" for a finite one")
	case r.Method == Importance && r.Warmup > 0:
		return errors.New("method \"importance\" samples the steady state directly, and takes no warmup")
	}
	return check.Each("dt", r.Dts, check.Positive)
}

// linkModel is a valid question about a link.
type linkModel struct {
	source traffic.Source
	spec   LinkSpec
	run    LinkRun
}

// rescales reports whether one path, stretched, serves for every slot length.
func (m linkModel) rescales() bool {
	_, selfSimilar := traffic.AsFBM(m.source)
	return selfSimilar && len(traffic.Parts(m.source)) == 1 && m.run.Method == Plain && !m.spec.fading()
}

func (m linkModel) simulate(ctx context.Context) ([]LinkRow, error) {
	g, err := m.grid(ctx)
	if err != nil {
		return nil, err
	}
	// The engine counts in slots.
	run, unit := m.run.Run, cmp.Or(g.dt, 1)
	run.Length /= unit
	if run.Warmup > 0 {
		run.Warmup /= unit
	}
	var sys engine.System
	if m.run.Method == Importance {
		sys, err = m.importance(ctx, g, run.Length)
	} else {
		sys, err = m.paths(ctx, g)
	}
	if err != nil {
		return nil, err
	}
	sys.Missed = g.missed
	s, err := engine.Simulate(ctx, sys, run.plan())
	if s == nil {
		return nil, err
	}
	effort := effortOf(s, err)
	effort.Length, effort.Warmup = effort.Length*unit, effort.Warmup*unit
	var rows []LinkRow
	for _, dt := range g.views {
		for _, buffer := range m.spec.Buffers {
			j := len(rows) * perRow
			rows = append(rows, LinkRow{
				Buffer: buffer, Dt: dt, Effort: effort,
				Overflow: s.Estimate(j + overflow), MeanBacklog: s.Estimate(j + meanBacklog), Loss: s.Estimate(j + loss),
			})
		}
	}
	return rows, err
}
