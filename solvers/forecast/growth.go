package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/internal/sample"
)

const (
	day  = 86400
	week = 7 * day
	year = 365.25 * day
)

// growth is what is known of the rate g at which traffic grows as exp(g t).
type growth struct {
	// rates are the values that g may have, in order, and below the chance that it is at most each.
	rates, below []float64
	// measured is false if the record says nothing about g, so that only the usual range is known.
	measured bool
	// reach is how far ahead the growth may be continued.
	reach float64
	// shift is a step in the load, which is no part of g.
	shift shift
}

func (g growth) quantile(p float64) float64 {
	i, _ := slices.BinarySearch(g.below, p)
	if i == 0 || i == len(g.rates) {
		return g.rates[min(i, len(g.rates)-1)]
	}
	share := (p - g.below[i-1]) / (g.below[i] - g.below[i-1])
	return g.rates[i-1] + share*(g.rates[i]-g.rates[i-1])
}

// rate returns the median, or 0 if that is lost in rounding or the traffic was not seen to change.
func (g growth) rate() float64 {
	median := g.quantile(0.5)
	if !g.measured || math.Abs(median) < 1e-4/year {
		return 0
	}
	return median
}

// usualGrowth is the scale of the yearly growth or decline of links in general,
// as a logarithm. The law is Student's, so that clear evidence can overrule it.
const (
	usualGrowth    = 0.35 / year
	usualGrowthDOF = 1.5
)

// studentShape is the density of Student's law, but for a factor.
func studentShape(z, dof float64) float64 { return math.Pow(1+z*z/dof, -(dof+1)/2) }

// weighed combines a measured slope with the usual growth by Bayes's rule. A few
// weeks that happen to rise, as after a holiday, then do not compound for a year.
func weighed(slope, stderr, dof float64) growth {
	// The grid is dense around the peaks of both factors.
	var rates []float64
	for u := -8.0; u <= 8; u += 1.0 / 32 {
		rates = append(rates, usualGrowth*math.Sinh(u), slope+stderr*math.Sinh(u))
	}
	slices.Sort(rates)
	density := func(g float64) float64 {
		return studentShape(g/usualGrowth, usualGrowthDOF) * studentShape((g-slope)/stderr, dof)
	}
	below := make([]float64, len(rates))
	for i := 1; i < len(rates); i++ {
		below[i] = below[i-1] + (rates[i]-rates[i-1])*density((rates[i]+rates[i-1])/2)
	}
	floats.Scale(1/below[len(below)-1], below)
	return growth{rates: rates, below: below, measured: true, reach: math.Inf(1)}
}

// unmeasured returns the usual range alone.
func unmeasured() growth {
	g := weighed(0, 1e3*usualGrowth, 1)
	g.measured = false
	return g
}

// weeklyGrowth measures growth from the logarithms of two or more weeks of daily loads.
func weeklyGrowth(logs []float64) growth {
	step := findShift(logs)
	logs = step.levelled(logs)
	// The seasonal Kendall slope (Hirsch, Slack and Smith 1982) compares each day only
	// with the same weekday, and takes the median, which a holiday does not move.
	var slopes []float64
	for i := range logs {
		for j := i + 7; j < len(logs); j += 7 {
			slopes = append(slopes, (logs[j]-logs[i])/float64(j-i))
		}
	}
	slices.Sort(slopes)
	slope := (slopes[(len(slopes)-1)/2] + slopes[len(slopes)/2]) / 2
	stderr := step.inflation * slopeError(weekdayScatter(logs, slope), len(logs))
	// Days of one week move together, so it is the weeks that count as evidence.
	g := weighed(slope/day, max(stderr, 1e-9)/day, float64(len(logs)/7-1))
	g.shift = step
	return g
}

// weekdayScatter returns the deviation of daily values about a slope and a weekly profile.
func weekdayScatter(daily []float64, slope float64) float64 {
	squares := 0.0
	for weekday := range 7 {
		var rest []float64
		for i := weekday; i < len(daily); i += 7 {
			rest = append(rest, daily[i]-slope*float64(i))
		}
		squares += sample.Variance(rest) * float64(len(rest)-1)
	}
	return math.Sqrt(squares / float64(len(daily)-8))
}

// wanderHurst describes how the level of real links wanders over days. Errors
// taken as independent would make a slope look several times surer than it is.
const wanderHurst = 0.9

// slopeError returns the standard error of the least-squares slope of n values that
// scatter as fractional Gaussian noise (Beran, Statistics for Long-Memory Processes, 1994).
func slopeError(scatter float64, n int) float64 {
	power := func(k int) float64 { return math.Pow(math.Abs(float64(k)), 2*wanderHurst) }
	middle := float64(n-1) / 2
	var sum, squares float64
	for lag := range n {
		products := 0.0
		for i := lag; i < n; i++ {
			products += (float64(i) - middle) * (float64(i-lag) - middle)
		}
		if lag == 0 {
			sum, squares = products, products
			continue
		}
		sum += products * (power(lag+1) - 2*power(lag) + power(lag-1))
	}
	// The values share part of their scatter, which their own deviation does not show.
	variance := scatter * scatter / (1 - math.Pow(float64(n), 2*wanderHurst-2))
	return math.Sqrt(variance*sum) / squares
}

// rampGrowth looks in a record of under two weeks for a rise too straight to be
// wandering. That may be a morning's, so it is continued only for as long as it was seen.
func rampGrowth(r record) growth {
	const (
		parts   = 16
		evident = 6 // standard errors
	)
	loads := make([]float64, parts)
	for i, part := range evenSpans(r.duration(), parts) {
		loads[i] = r.cut(part).rate()
	}
	slope, scatter := line(loads)
	stderr := slopeError(scatter, parts)
	last := sample.Mean(loads) + slope*parts/2
	if !(slope > evident*stderr && slope > 1e-3*last) {
		return unmeasured()
	}
	perSecond := parts / r.duration() / last
	rates := []float64{(slope - 2*stderr) * perSecond, (slope + 2*stderr) * perSecond}
	return growth{rates: rates, below: []float64{0, 1}, measured: true, reach: r.duration()}
}

// line returns the least-squares slope of equally spaced values, and their deviation about it.
func line(values []float64) (slope, scatter float64) {
	index := floats.Span(make([]float64, len(values)), 0, float64(len(values)-1))
	_, slope = stat.LinearRegression(index, values, nil, false)
	rest := floats.AddScaledTo(make([]float64, len(values)), values, -slope, index)
	return slope, math.Sqrt(sample.Variance(rest))
}
