package forecast

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/traffic"
)

// Room is the outcome of [Headroom].
type Room struct {
	// Factor is the most by which the measured traffic can be multiplied and
	// still meet the target. Below 1, the link was already too small.
	Factor float64
	// Time is how long after the end of the past a typical week will need the
	// whole link. It is 0 if one does already, and +Inf if no growth was seen.
	Time float64
	// Earliest is the horizon at which the margin of [Need] reaches the link's capacity, so the link
	// is enough until then with the confidence asked for. With the same confidence it is full by Latest.
	Earliest, Latest float64
	Trend
}

// Headroom returns how much the traffic can grow before l misses a target, and when it will have.
func Headroom(ctx context.Context, p Past, l link.Link, t link.Target, confidence float64) (Room, error) {
	if err := check.First(l.Validate(), checkConfidence(confidence)); err != nil {
		return Room{}, err
	}
	quiet := job.Quiet(ctx)
	h, err := study(quiet, p, l, t)
	if err != nil {
		return Room{}, err
	}
	s, err := p.traffic(quiet)
	if err != nil {
		return Room{}, err
	}
	room := Room{Trend: h.growth.trend()}
	if room.Factor, err = h.factor(quiet, s, l.Capacity); err != nil {
		return Room{}, err
	}
	// Growth within the past has used up some of the room.
	now, err := h.need(quiet, h.grown(0))
	if err != nil {
		return Room{}, err
	}
	left := math.Log(room.Factor * h.measured / now)
	if err := h.timeLeft(quiet, left, confidence, &room); err != nil {
		return Room{}, err
	}
	h.warnShift(ctx)
	if !h.growth.measured && room.Time > 0 {
		job.Warn(ctx, "the measurement covers %s, and growth shows only in two weeks or more, so there is no time at which the link will be full",
			inWords(h.duration()))
	} else if room.Time > h.growth.reach {
		job.Warn(ctx, "the time continues a rise that was seen for only %s; measure for two weeks or more", inWords(h.duration()))
	}
	return room, h.warnMeasurement(ctx, p)
}

// factor returns the multiple of s that just needs a capacity.
func (h *history) factor(ctx context.Context, s traffic.Source, capacity float64) (float64, error) {
	guess := h.measured * h.bursts / capacity
	if h.link.Buffer == 0 || h.target.BufferTime > 0 || h.target.Probability != 0 {
		// No fixed buffer, so the need is in proportion to the traffic.
		need, err := h.capacity(ctx, s, 1)
		return capacity / need, err
	}
	divisor, err := search.Least(ctx, capacity, guess, guess*1e-12, func(divisor float64) (float64, error) {
		return h.capacity(ctx, s, 1/divisor)
	})
	return 1 / divisor, err
}

// timeLeft sets the times at which the need will have grown by the factor exp(left).
func (h *history) timeLeft(ctx context.Context, left, confidence float64, room *Room) error {
	rate := h.growth.rate()
	length := min(week, h.duration())
	scatter := h.margin(length, 0, confidence)
	slower := rate - h.growth.quantile(1-confidence)
	var errs [3]error
	room.Time, errs[0] = reached(ctx, left, func(t float64) float64 { return rate * t })
	room.Earliest, errs[1] = reached(ctx, left, func(t float64) float64 {
		horizon := max(t, length)
		return max(rate, 0)*t + h.margin(horizon, h.lead(horizon), confidence)
	})
	room.Latest, errs[2] = reached(ctx, left, func(t float64) float64 { return rate*t - math.Hypot(scatter, slower*t) })
	if room.Factor < 1 { // it has happened, whatever comes next
		room.Time, room.Earliest, room.Latest = 0, 0, 0
	}
	return check.First(errs[:]...)
}

// reached returns when a rise first passes a level, or +Inf if not within a century.
func reached(ctx context.Context, level float64, rise func(t float64) float64) (float64, error) {
	const century = 100 * year
	switch {
	case rise(0) >= level:
		return 0, nil
	case rise(century) < level:
		return math.Inf(1), nil
	}
	return search.Bisect(ctx, 0, century, func(t float64) (bool, error) { return rise(t) >= level, nil })
}
