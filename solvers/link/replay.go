package link

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// replayMethod runs the recursion of Lindley (1952) over measured traffic, from an empty buffer.
func replayMethod() method {
	return method{
		name:    "replay",
		takes:   "a single series or capture",
		assumes: "nothing about the traffic; exact for these data, and blind to events rarer or shorter than they show",
		ends:    true,
		bind: func(_ context.Context, s traffic.Source, _ question) model {
			switch data := s.(type) {
			case recording:
				return data.replay()
			case replayed:
				return newStretchReplay(data.Replayed())
			}
			return nil
		},
	}
}

// A recording is measured traffic.
type recording interface{ replay() model }

// fewPeaks is the number of overflows below which an answer is doubtful.
const fewPeaks = 10

// slotReplay counts the slots that end with more than the buffer waiting.
type slotReplay struct {
	*pathModel
	slots           replay.Slots
	count, dt, mean float64
}

func newSlotReplay(x series.Series) slotReplay {
	slots := replay.NewSlots(x.Values, x.Dt)
	return slotReplay{pathModel: &pathModel{whole: slots}, slots: slots, count: float64(len(x.Values)), dt: x.Dt, mean: x.Rate()}
}

func (m *measured) replay() model { return newSlotReplay(series.Series{Values: m.work, Dt: m.dt}) }

// allowed returns the most overflowing slots whose share meets a target below 1.
func (m slotReplay) allowed(overflow float64) int {
	k := math.Round(overflow * m.count)
	if k/m.count > overflow {
		k--
	}
	return int(k)
}

func (m slotReplay) rateFor(ctx context.Context, g goal) (float64, error) {
	return m.slots.Rate(ctx, g.work, g.time, m.allowed(g.share))
}

func (m slotReplay) bufferFor(ctx context.Context, rate, overflow float64) (float64, error) {
	return m.slots.Buffer(ctx, rate, m.allowed(overflow))
}

func (m slotReplay) review(ctx context.Context, a answer) error {
	warnOverload(ctx, a, m.mean)
	if a.target > 0 && m.allowed(a.target) < fewPeaks {
		job.Warn(ctx, "the target allows only %d of the %.0f slots to overflow, "+
			"so the answer rests on a few peaks and may not hold for other traffic",
			m.allowed(a.target), m.count)
	}
	warnCoarse(ctx, a, m.dt)
	return nil
}

// warnCoarse tells when a burst inside one slot, which no replay sees, could fill the buffer.
func warnCoarse(ctx context.Context, a answer, dt float64) {
	const advice = "measure in finer slots, replay a capture, or refine the series with a sample of its bursts"
	slotsOfBuffer := a.Buffer / (a.Usable() * dt)
	switch {
	case a.zero && slotsOfBuffer < 1:
		job.Warn(ctx, "the answer is 0 only for traffic that is even within each slot of %.6g; shorter bursts do queue, so %s", dt, advice)
	case a.Buffer > 0 && slotsOfBuffer < 0.01:
		job.Warn(ctx, "the link clears the buffer in under a hundredth of a slot of %.6g, so the bursts that fill it go unseen "+
			"and the answer is optimistic; %s", dt, advice)
	}
}

func warnOverload(ctx context.Context, a answer, mean float64) {
	if a.measure == overflowMeasure && a.Usable() <= mean && mean > 0 {
		job.Warn(ctx, "a usable capacity of %.6g does not exceed the mean rate, %.6g: the backlog is bounded only because the series ends",
			a.Usable(), mean)
	}
}

// Loss returns the share of a series' work that is dropped when no more than
// l.Buffer may wait at the end of a slot. [LossOf] takes any traffic.
func Loss(ctx context.Context, x series.Series, l Link) (float64, error) {
	data, err := Measured(x)
	if err != nil {
		return 0, err
	}
	if slices.Max(x.Values) <= 0 {
		return 0, errors.New("a loss ratio needs a series whose total work is positive and finite")
	}
	return LossOf(ctx, data, l, Options{})
}
