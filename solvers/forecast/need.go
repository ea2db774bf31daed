package forecast

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/numeric"
)

// Result is the outcome of [Need].
type Result struct {
	// Capacity is enough over the horizon with the confidence asked for, and Median half the time.
	Capacity, Median float64
	// Measured is what the past needed.
	Measured float64
	// Horizon is the length of the future period.
	Horizon float64
	Trend
}

// Trend is the growth of the traffic.
type Trend struct {
	// Seen is false if the past spans less than two weeks. Yearly is then 0.
	Seen bool
	// Yearly is the share by which the traffic grows in a year.
	Yearly float64
	// Clear is true if the traffic grows, or falls, with a chance of 90% or more.
	Clear bool
}

func (g growth) trend() Trend {
	if g.reach < year {
		return Trend{}
	}
	isClear := g.rate() != 0 && (g.quantile(0.1) > 0 || g.quantile(0.9) < 0)
	return Trend{Seen: g.measured, Yearly: math.Expm1(min(g.rate()*year, 700)), Clear: isClear}
}

// Need returns the capacity at which l, whose own is ignored, meets a target over
// the period that follows the past. A horizon of 0 stands for as long as the past.
// If traffic grows, the capacity is for the last week of the horizon.
func Need(ctx context.Context, p Past, l link.Link, t link.Target, horizon, confidence float64) (Result, error) {
	if err := check.First(check.Closed("horizon", horizon, 0, 100*year), checkConfidence(confidence)); err != nil {
		return Result{}, err
	}
	quiet := job.Quiet(ctx)
	h, err := study(quiet, p, l, t)
	if err != nil {
		return Result{}, err
	}
	if horizon == 0 {
		horizon = h.duration()
	}
	length := max(horizon, h.resolution())
	lead := h.lead(length)
	if h.growth.rate()*min(lead, h.growth.reach) > 20 {
		return Result{}, fmt.Errorf("horizon is %g s, over which the measured growth would multiply the traffic by more than e^20", horizon)
	}
	median, seen, err := h.likePeriods(quiet, h.grown(lead), length)
	if err != nil {
		return Result{}, err
	}
	// What like periods have needed before is no rarer than one in ten.
	precedent := min(deviates(confidence)/deviates(0.9), 1) * math.Log(seen/median)
	capacity := median * math.Exp(max(h.margin(length, lead, confidence), precedent))
	r := Result{
		Capacity: capacity * h.bursts, Median: median * h.bursts, Measured: h.measured * h.bursts,
		Horizon: horizon, Trend: h.growth.trend(),
	}
	if err := check.Finite("the capacity for so long a horizon at that confidence", r.Capacity); err != nil {
		return Result{}, err
	}
	h.warnShift(ctx)
	h.warnReach(ctx, horizon)
	return r, h.warnMeasurement(ctx, p)
}

// lead returns the time to the middle of the last week of a future period.
func (h *history) lead(length float64) float64 { return length - min(length, week, h.duration())/2 }

func checkConfidence(confidence float64) error {
	return check.Closed("confidence", confidence, 0.5, 0.999)
}

// likePeriods looks at the periods of r that are like the future one: as long,
// and at the same time of the season. It returns their typical need, in which
// each counts half as much as the next, and the need of them all.
func (h *history) likePeriods(ctx context.Context, r record, length float64) (typical, all float64, err error) {
	const mostPeriods = 8
	step := length
	if h.season > 0 {
		step = math.Ceil(length/h.season-1e-6) * h.season
	}
	whole := r
	if h.season > 0 && length < day {
		// The same hours of every day, so that a holiday a week ago does no harm.
		whole = r.cut(lastSpans(r.duration(), day, length, int(min(r.duration()/day+1e-6, mostDays)))...)
	}
	if all, err = h.need(ctx, whole); err != nil {
		return 0, 0, err
	}
	all = max(all, idleShare*r.rate())
	count := int(min(r.duration()/step+1e-6, mostPeriods))
	if count < 2 {
		return all, all, nil
	}
	logs, err := h.logNeeds(ctx, r, lastSpans(r.duration(), step, length, count))
	var sum, weights float64
	for _, need := range logs {
		sum = sum/2 + need
		weights = weights/2 + 1
	}
	return math.Exp(sum / weights), all, err
}

const (
	// typicalScatter is about the scatter of a steady real link. A few blocks measure
	// scatter poorly, so the margin uses a geometric mean in which this counts twice.
	typicalScatter = 0.2
	// errorDOF gives forecast errors Student's heavy tail, as real ones have.
	errorDOF = 3
	// erratic is the scatter above which forecasts have missed by factors, either way.
	erratic = 0.8
)

// deviates returns the error, in units of its scale, that is not passed with a confidence.
func deviates(confidence float64) float64 { return numeric.StudentQuantile(confidence, errorDOF) }

// margin returns the logarithm of the factor by which the need of a period, whose
// end is lead ahead, may exceed its median. Scatter and the doubt about growth
// are independent, so they add in squares.
func (h *history) margin(length, lead, confidence float64) float64 {
	// A longer period brings more that the past has not shown. The fourth root
	// is the rate at which the errors grew between a quarter and four times the past.
	ahead := min(max(length/h.duration(), 0.25), 16)
	scale := math.Cbrt(typicalScatter*typicalScatter*h.scatter) * math.Pow(ahead, 0.25)
	faster := max(h.growth.quantile(confidence), 0) - max(h.growth.quantile(0.5), 0)
	// Growth is counted from the middle of the periods that gave the median.
	lever := min(lead, h.growth.reach) + min(h.duration()/2, lead)
	return math.Hypot(deviates(confidence)*scale, faster*lever)
}

// warnShift tells of a step in the load, and of what was made of it.
func (h *history) warnShift(ctx context.Context) {
	s := h.growth.shift
	switch {
	case s.size > 0:
		job.Warn(ctx, "the traffic stepped up by %.0f%% about %d days before the end, so the forecast starts from the new level "+
			"and does not take the step for growth; find its cause, and add any more steps that you expect", 100*math.Expm1(s.size), s.days)
	case s.size < 0:
		job.Warn(ctx, "the traffic stepped down by %.0f%% about %d days before the end, and the forecast allows for its return; "+
			"if it is gone for good, forecast from the days since", -100*math.Expm1(s.size), s.days)
	}
}

// warnReach tells of a horizon that holds what the past cannot have shown.
func (h *history) warnReach(ctx context.Context, horizon float64) {
	past := h.duration()
	switch {
	case past < day*(1-1e-6) && horizon > max(4*past, 3600):
		job.Warn(ctx, "the measurement covers %s, less than a day, so a forecast for %s holds only if it was taken in the busy hour; "+
			"forecast from weeks of counters, with this as their sample", inWords(past), inWords(horizon))
	case !h.growth.measured && horizon > 4*week:
		job.Warn(ctx, "the measurement covers %s, and growth shows only in two weeks or more, so the forecast for %s allows just for "+
			"the growth that is usual; measure for longer", inWords(past), inWords(horizon))
	case horizon > 4*past:
		job.Warn(ctx, "the horizon is %.0f times as long as the measurement, so changes that it has not shown, such as new users or seasons, "+
			"may matter more than the margin; forecast again as data come in", horizon/past)
	}
	if h.scatter > erratic {
		job.Warn(ctx, "the need varies by a factor of about %.1f between parts of the measurement, so a few bursts decide the forecast; "+
			"find out what causes them, or measure for longer", math.Exp(h.scatter))
	}
	if h.growth.trend().Yearly > 2 && horizon > past {
		job.Warn(ctx, "the forecast continues a growth of %.1f%% a week, which few links keep up; if it was a recovery, as after holidays, "+
			"forecast from the weeks since", 100*math.Expm1(h.growth.rate()*week))
	}
	if horizon > h.growth.reach*1.01 {
		job.Warn(ctx, "the traffic rises throughout the measurement, and the forecast continues that only for another %s; "+
			"measure until it levels off",
			inWords(h.growth.reach))
	}
}

// warnMeasurement passes on the doubts of a replay, such as slots too coarse for the buffer.
func (h *history) warnMeasurement(ctx context.Context, p Past) error {
	s, err := p.traffic(ctx)
	if err != nil {
		return err
	}
	_, err = h.capacity(ctx, s, 1)
	return err
}

func inWords(seconds float64) string {
	switch {
	case seconds >= 2*day:
		return fmt.Sprintf("%.0f days", seconds/day)
	case seconds >= 7200:
		return fmt.Sprintf("%.0f hours", seconds/3600)
	case seconds >= 120:
		return fmt.Sprintf("%.0f minutes", seconds/60)
	}
	return fmt.Sprintf("%.3g s", seconds)
}
