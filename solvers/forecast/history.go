package forecast

import (
	"context"
	"errors"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/traffic"
)

// history is a past with what it tells of the future, for one link and target.
type history struct {
	record
	link   link.Link
	target link.Target
	// season is a week or a day if the record holds two of them, and otherwise 0.
	season float64
	growth growth
	// scatter is the deviation of the logarithms of the needs of blocks.
	scatter float64
	// measured is what the record needs, and bursts the factor for what it hides.
	measured, bursts float64
}

// blocks is the number of parts whose needs show the scatter of a record that does not span days.
const blocks = 8

// mostDays bounds the days that are looked at, since older ones say little of the next.
const mostDays = 104 * 7

// study measures a past. The context should be quiet.
func study(ctx context.Context, p Past, l link.Link, t link.Target) (*history, error) {
	if p.record == nil {
		return nil, errors.New("the past is empty; make it with FromSeries, FromEvents or FromRefined")
	}
	l.Capacity = 1
	if err := check.First(p.record.validate(), l.Validate(), t.Validate()); err != nil {
		return nil, err
	}
	if err := check.Closed("the mean rate", p.record.rate(), 1e-100, 1e100); err != nil {
		return nil, err
	}
	if err := job.Reserve(ctx, 2*float64(p.record.count())); err != nil {
		return nil, err
	}
	h := &history{record: p.record, link: l, target: t, bursts: 1}
	var err error
	if h.measured, err = h.need(ctx, h.record); err != nil {
		return nil, err
	}
	if p.fine != nil {
		fine, err := h.capacity(ctx, p.fine, 1)
		if err != nil {
			return nil, err
		}
		h.bursts = max(fine/h.measured, 1)
	}
	return h, h.measureChange(ctx)
}

// measureChange sets the season, the growth and the scatter.
func (h *history) measureChange(ctx context.Context) error {
	days := int(min(h.duration()/day+1e-6, mostDays))
	if h.resolution() > day {
		return h.measureCoarse(ctx)
	}
	spans := evenSpans(h.duration(), blocks)
	if days >= 2 {
		h.season = day
	}
	if days >= 3 {
		spans = lastSpans(h.duration(), day, day, days)
	}
	needs, err := h.logNeeds(ctx, h.record, spans)
	if err != nil {
		return err
	}
	if days < 14 {
		h.growth = rampGrowth(h.record)
		h.scatter = math.Sqrt(sample.Variance(needs))
		return nil
	}
	h.season = week
	h.growth = weeklyGrowth(h.logLoads(spans))
	h.scatter = weekdayScatter(needs, h.growth.rate()*day)
	return nil
}

// measureCoarse serves slots of more than a day, such as weekly totals, which show no season.
func (h *history) measureCoarse(ctx context.Context) error {
	spans := evenSpans(h.duration(), leastCount)
	needs, err := h.logNeeds(ctx, h.record, spans)
	if err != nil {
		return err
	}
	step := h.duration() / leastCount
	slope, scatter := line(h.logLoads(spans))
	h.growth = weighed(slope/step, max(slopeError(scatter, leastCount), 1e-9)/step, blocks)
	_, h.scatter = line(needs)
	return nil
}

// capacity returns what a source needs once its work is multiplied by factor.
// That is the same as dividing the buffer, and multiplying the result.
func (h *history) capacity(ctx context.Context, s traffic.Source, factor float64) (float64, error) {
	l := h.link
	l.Buffer /= factor
	need, err := link.CapacityFor(ctx, s, l, h.target, link.Options{})
	// A large buffer can hide an overload for the length of a record, but not for good.
	return factor * max(need, s.Mean()/l.Working()), err
}

func (h *history) need(ctx context.Context, r record) (float64, error) {
	if !(r.rate() > 0) {
		return 0, nil
	}
	s, err := r.source(ctx)
	if err != nil {
		return 0, err
	}
	return h.capacity(ctx, s, 1)
}

// idleShare of the mean rate stands in for a block that is quieter, as in an
// outage, whose logarithm would swamp the others.
const idleShare = 0.05

func (h *history) logNeeds(ctx context.Context, r record, spans []span) ([]float64, error) {
	logs, idle := make([]float64, len(spans)), idleShare*r.rate()
	err := job.Each(ctx, len(spans), func(_, i int) error {
		need, err := h.need(ctx, r.cut(spans[i]))
		logs[i] = math.Log(max(need, idle))
		return err
	})
	return logs, err
}

func (h *history) logLoads(spans []span) []float64 {
	logs, idle := make([]float64, len(spans)), idleShare*h.rate()
	for i, s := range spans {
		logs[i] = math.Log(max(h.cut(s).rate(), idle))
	}
	return logs
}

// grown returns the record as it would be at a time lead after its end. A
// decline is not counted on, since the link must also carry the days before it.
func (h *history) grown(lead float64) record {
	rate := max(h.growth.rate(), 0)
	step := max(h.growth.shift.size, 0)
	if rate == 0 && step == 0 {
		return h.record
	}
	// The step came at some time of a day next to its first whole one, and nothing after it may be raised twice.
	before := h.duration() - float64(h.growth.shift.days+1)*day
	then := h.duration() + min(lead, h.growth.reach)
	return h.scaled(func(t float64) float64 {
		if t < before {
			return math.Exp(step + rate*(then-t))
		}
		return math.Exp(rate * (then - t))
	})
}

func evenSpans(duration float64, n int) []span {
	step := duration / float64(n)
	return lastSpans(duration, step, step, n)
}

// lastSpans returns, oldest first, n spans of one length that start 1, 2, ... n steps before end.
func lastSpans(end, step, length float64, n int) []span {
	spans := make([]span, n)
	for i := range spans {
		from := end - float64(n-i)*step
		spans[i] = span{from, from + length}
	}
	return spans
}
