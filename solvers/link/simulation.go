package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/link/internal/paths"
	"github.com/tscript/tscript/solvers/link/internal/windows"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// Simulation is the name of the method that replays seeded paths of a source.
const Simulation = "simulation"

const takesPaths = "stationary sources that can be simulated"

// simulationMethod replays seeded paths. Overflow that is too rare or too slow for them
// to show comes from the windows, each of which counts only up to what the paths could
// have missed. The larger of the two is the answer, so it falls with capacity and buffer.
func simulationMethod() method {
	return method{
		name:          Simulation,
		takes:         takesPaths,
		assumes:       "nothing about the source; replays seeded paths, and takes overflow that is too rare for them from \"windows\"",
		followsFrames: true,
		bind:          func(ctx context.Context, s traffic.Source, q question) model { return newSimulated(ctx, s, q, true) },
	}
}

// windowsMethod is the formula of package windows by itself.
func windowsMethod() method {
	return method{
		name:  "windows",
		takes: takesPaths,
		assumes: "the law of the work at each time scale, simulated for one source of each kind and convolved; " +
			"within a factor of about 2",
		followsFrames: true,
		bind:          func(ctx context.Context, s traffic.Source, q question) model { return newSimulated(ctx, s, q, false) },
		yields:        never,
	}
}

// never marks a method that is used only when it is named.
func never(context.Context, traffic.Source, question) bool { return true }

// simulated is drawn at its first use.
type simulated struct {
	source    traffic.Source
	setup     simulationSetup
	peak      float64
	powerTail bool

	// cycle is the pointwise model of a Poisson process with a varying rate, or nil.
	cycle model

	sample  paths.Sample
	path    *pathModel // nil without paths
	windows *windows.Traffic
	// queue is that at rate, or on a steady link at any.
	queue *windows.Queue
	rate  float64
}

// simulationSetup is all that the draws depend on, besides the source.
type simulationSetup struct {
	seed         uint64
	frame, fades float64
	replays      bool
}

func newSimulated(ctx context.Context, s traffic.Source, q question, replays bool) model {
	setup := simulationSetup{seed: q.Seed, replays: replays}
	if q.framed() {
		setup.frame, setup.fades = q.Frame, q.fades
	}
	if q.Memo != nil && q.Memo.simulated != nil && q.Memo.simulated.setup == setup {
		return q.Memo.simulated
	}
	for _, part := range traffic.Parts(s) {
		dt := traffic.DefaultDt(part.Source)
		_, unsteady := traffic.VarianceContext(ctx, part.Source, dt)
		if unsteady != nil {
			return nil
		}
		if paths.HasEvents(part.Source) {
			continue
		}
		if _, err := part.Source.Sampler(ctx, 1, dt); err != nil {
			return nil
		}
	}
	m := &simulated{source: s, setup: setup, peak: traffic.PeakRate(s), powerTail: hasPowerTail(s)}
	if q.framed() {
		m.peak = math.Inf(1)
	} else {
		m.cycle = newPointwise(ctx, s)
	}
	if q.Memo != nil {
		q.Memo.simulated = m
	}
	return m
}

// channel returns the share of the mean speed that a fading link lacks, as a fluid, or nil.
func (s simulationSetup) channel(ctx context.Context) (traffic.Source, error) {
	if s.frame == 0 {
		return nil, nil
	}
	working := 1 - s.fades
	lack, err := dist.NewEmpirical(ctx, []float64{1 - 1/working, 1}, []float64{working, s.fades})
	if err != nil {
		return nil, err
	}
	frame, err := dist.NewDeterministic(s.frame)
	if err != nil {
		return nil, err
	}
	return traffic.NewRenewalReward(lack, frame)
}

func (m *simulated) draw(ctx context.Context) error {
	channel, err := m.setup.channel(ctx)
	if err != nil {
		return err
	}
	r := rng.New(m.setup.seed)
	if m.setup.replays {
		if m.sample, err = paths.Draw(ctx, m.source, channel, r.Split(0)); err != nil {
			return err
		}
	}
	if m.sample.Path != nil {
		m.path = &pathModel{whole: m.sample.Path}
	}
	measured, err := windows.Measure(ctx, m.source, channel, r.Split(1))
	if err == nil {
		m.windows = measured
	}
	return err
}

// unseen returns what the windows add to the paths.
func (m *simulated) unseen(ctx context.Context, rate, x float64) (windows.Estimate, error) {
	if m.windows == nil {
		if err := m.draw(ctx); err != nil {
			return windows.Estimate{}, err
		}
	}
	if m.windows.Fades() {
		rate = min(rate, m.fastest())
	}
	if m.queue == nil || m.windows.Fades() && rate != m.rate {
		m.queue, m.rate = m.windows.Queue(rate, m.sample), rate
	}
	return m.queue.Unseen(max(0, rate-m.source.Mean()), x), nil
}

// fastest is the rate beyond which only the fades count. Further up, rounding would lose the traffic beside them.
func (m *simulated) fastest() float64 {
	if m.source.Mean() > 0 {
		return 1e13 * m.source.Mean()
	}
	return 1e100
}

// ceiling returns the most that the paths may say, after a call of [simulated.unseen]. Under a
// power tail their few largest bursts can outweigh all others, and the windows know better.
func (m *simulated) ceiling(rate, x float64) (overflow, loss float64) {
	if !m.powerTail {
		return 1, 1
	}
	mean := m.source.Mean()
	if m.windows.Fades() {
		rate = m.rate
	}
	all := m.queue.Estimate(max(0, rate-mean), x)
	return 1.05 * all.Overflow, 1.5*all.Lost/mean + max(0, 1-rate/mean)
}

// hasPowerTail tells whether the bursts, batches or sizes of s may lack a fifth moment.
func hasPowerTail(s traffic.Source) bool {
	const index = 5
	for _, part := range traffic.Parts(s) {
		_, marks := traffic.Unmarked(part.Source)
		for _, law := range []dist.Dist{marks.Batch, marks.Size} {
			if law != nil && dist.TailIndex(law) <= index {
				return true
			}
		}
	}
	return traffic.BacklogIndex(s, math.Nextafter(s.Mean(), math.Inf(1))) <= index-1
}

func (m *simulated) tail(ctx context.Context, rate, x float64) (float64, error) {
	if rate >= m.peak {
		return 0, nil
	}
	unseen, err := m.unseen(ctx, rate, x)
	if err != nil || m.path == nil {
		return unseen.Overflow, err
	}
	seen, err := m.path.tail(ctx, rate, x)
	const leastSeen = 1e-5
	missed := max(unseen.Overflow, leastSeen)
	if m.cycle != nil && err == nil && missed > seen {
		// Windows blur a cycle, so for what the paths miss the pointwise model is closer.
		pointwise, err := m.cycle.tail(ctx, rate, x)
		return max(seen, min(missed, pointwise)), err
	}
	most, _ := m.ceiling(rate, x)
	return max(min(seen, most), unseen.Overflow), err
}

func (m *simulated) loss(ctx context.Context, rate, x float64) (float64, error) {
	if rate >= m.peak {
		return 0, nil
	}
	mean := m.source.Mean()
	unseen, err := m.unseen(ctx, rate, x)
	least := min(1, max(unseen.Lost/mean, 1-rate/mean))
	if err != nil || m.path == nil {
		return least, err
	}
	seen, err := m.path.loss(ctx, rate, x)
	_, most := m.ceiling(rate, x)
	return max(min(seen, most), least), err
}

func (m *simulated) narrow(ctx context.Context, rate, x float64) error {
	if m.path == nil {
		return nil
	}
	return m.path.narrow(ctx, rate, x)
}

// moments takes the larger of each from the paths and from the windows, and infinite ones from theory.
func (m *simulated) moments(ctx context.Context, rate float64) (Backlog, error) {
	if rate >= m.peak {
		return Backlog{}, nil
	}
	unit, raw, err := solver{model: unseenTail{m}}.rawMoments(ctx, rate)
	if err != nil {
		return Backlog{}, err
	}
	if m.path != nil {
		if unit == 0 {
			unit = 1
		}
		seen, err := m.path.whole.Moments(ctx, rate, unit)
		if err != nil {
			return Backlog{}, err
		}
		for k := range raw {
			raw[k] = max(raw[k], seen[k])
		}
	}
	index := traffic.BacklogIndex(m.source, rate)
	for k := range raw {
		if index <= float64(k+1) {
			raw[k] = math.Inf(1)
		}
	}
	return centered(unit, raw), nil
}

// unseenTail is the windows' part of a simulation, as a model.
type unseenTail struct{ of *simulated }

func (m unseenTail) tail(ctx context.Context, rate, x float64) (float64, error) {
	unseen, err := m.of.unseen(ctx, rate, x)
	return unseen.Overflow, err
}

func (unseenTail) review(context.Context, answer) error { return nil }
