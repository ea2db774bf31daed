package qos

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/job"
)

// Target is what one class must get. Set Overflow with a buffer, or Delay with Probability.
// The zero Target is best effort, which asks only that the link keep up.
type Target struct {
	Overflow float64
	// The buffer is Buffer plus what the link serves in BufferTime.
	Buffer, BufferTime float64
	Delay, Probability float64
}

// Validate reports a target that is given twice or out of range.
func (g Target) Validate() error {
	switch {
	case g.Overflow != 0 && g.Probability != 0:
		return errors.New("the target must be only one of overflow and delay")
	case g.Probability != 0 || g.Delay != 0:
		return check.First(check.Positive("delay", g.Delay), check.Open("probability", g.Probability, 0, 1))
	case g != Target{}:
		return check.First(
			check.Open("overflow", g.Overflow, 0, 1),
			check.NonNegative("buffer", g.Buffer),
			check.NonNegative("the buffer's time", g.BufferTime),
		)
	}
	return nil
}

// excess is the logarithm of what a class got over what it may, which is positive for a miss.
func (g Target) excess(y tally) float64 {
	switch {
	case g.Overflow != 0:
		return math.Log(y.overflow / (g.Overflow * (1 + 1e-9))) // the shares of many slots do not sum exactly
	case g.Probability != 0 && len(y.delays) > 0:
		return math.Log(delayAt(y.delays, g.Probability) / g.Delay)
	}
	return math.Inf(-1)
}

const (
	// grain is the relative step between the capacities that a search tries.
	grain = 1e-5
	// farthest is the most grains above the mean rate, a factor of some 1e17.
	farthest = 4_000_000
)

// Capacity returns the least capacity above the classes' mean rate at which each meets its
// target, to five digits. It ignores that of l.
func (t *Traffic) Capacity(ctx context.Context, l Link, targets []Target) (float64, error) {
	l.Capacity = 1
	l, err := l.forClasses(len(t.rates))
	if err == nil {
		err = t.checkTargets(targets)
	}
	if err != nil {
		return 0, err
	}
	mean := floats.Sum(t.rates)
	if mean == 0 {
		return 0, nil
	}
	tallies, err := t.newTallies(ctx)
	if err != nil {
		return 0, err
	}
	excesses, buffers := make([]float64, len(targets)), make([]float64, len(targets))
	tried := 0.0
	try := func(grains int) (float64, error) {
		l.Capacity = mean * math.Exp(grain*float64(grains))
		for i, g := range targets {
			buffers[i] = g.Buffer + g.BufferTime*l.Capacity
		}
		err := t.replay(ctx, l, buffers, tallies)
		for i, g := range targets {
			excesses[i] = g.excess(tallies[i])
		}
		tried++
		job.Progress(ctx, "sizing the link", tried/(tried+4))
		return floats.Max(excesses), err
	}
	grains, err := search.Whole(ctx, 1, farthest, 20_000, try)
	if err != nil {
		return 0, err
	}
	if grains > farthest {
		return 0, fmt.Errorf("no capacity meets the target of class %d; it needs a larger buffer or a longer delay", floats.MaxIdx(excesses))
	}
	if _, err := try(max(1, grains-1)); err != nil { // the last miss shows which class decides
		return 0, err
	}
	deciding := floats.MaxIdx(excesses)
	l.Capacity = mean * math.Exp(grain*float64(grains))
	t.reviewTargets(ctx, l, targets)
	if excesses[deciding] > 0 {
		t.reviewDeciding(ctx, deciding, targets[deciding], tallies[deciding])
	}
	return l.Capacity, nil
}

func (t *Traffic) checkTargets(targets []Target) error {
	if len(targets) != len(t.rates) {
		return fmt.Errorf("there are %d targets for %d classes", len(targets), len(t.rates))
	}
	if !slices.ContainsFunc(targets, func(g Target) bool { return g != Target{} }) {
		return errors.New("no class has a target")
	}
	for i, g := range targets {
		if err := g.Validate(); err != nil {
			return fmt.Errorf("the target of class %d: %w", i, err)
		}
	}
	return nil
}

// reviewTargets warns of those that are finer than the replay can see.
func (t *Traffic) reviewTargets(ctx context.Context, l Link, targets []Target) {
	for i, g := range targets {
		time := g.Delay + g.BufferTime + g.Buffer/l.Capacity
		switch {
		case time == 0:
		case t.rough && time < t.dt:
			job.Warn(ctx, "the target of class %d is a time of %.3g, within a slot of %.6g, so the capacity is too low; choose a shorter dt",
				i, time, t.dt)
		case time < 0.01*t.dt || (g.Delay > 0 || t.summed[i]) && time < t.dt:
			job.Warn(ctx, "the target of class %d is a time of %.3g, within a slot of %.6g, %s", i, time, t.dt, unseenBursts)
		case t.dt == 0 && !l.WholePackets && l.Discipline != FIFO && t.largestBeside(i)/l.Capacity > time/10:
			job.Warn(ctx, "a link that cannot interrupt a packet delays class %d by up to %.3g more, which matters for its target; "+
				"replay it without preemption", i, t.largestBeside(i)/l.Capacity)
		}
	}
}

// largestBeside returns the largest packet of the other classes.
func (t *Traffic) largestBeside(class int) (largest float64) {
	for i, p := range t.packets {
		if i != class && len(p.sizes) > 0 {
			largest = max(largest, floats.Max(p.sizes))
		}
	}
	return largest
}

func (t *Traffic) reviewDeciding(ctx context.Context, class int, g Target, y tally) {
	misses := int(g.Overflow * float64(len(y.delays)))
	if g.Probability != 0 {
		misses = allowed(len(y.delays), g.Probability)
	}
	if misses < fewEpisodes || t.drawn && g.Overflow != 0 && y.episodes() < fewEpisodes {
		job.Warn(ctx, "the target of class %d is so rare that the answer rests on a few peaks, and may be too small for other traffic", class)
	}
}
