package trace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/stdlib/trace/internal/repair"
	"github.com/tscript/tscript/stdlib/units"
)

const (
	// fastestLink is 100 Tbit/s in bytes, above all that one fibre or one exchange carries.
	fastestLink = 1e14 / 8
	// outlying is how many times the usual rate a reading must be before it is doubted.
	outlying = 1000
	// fastLink is 10 Gbit/s in bytes. An outlying rate below it is an ordinary burst on a quiet link.
	fastLink = 1e10 / 8
)

// ceiling returns the highest rate that is believed. Numbers without a unit may be bits.
func (r *reading) ceiling() float64 {
	switch {
	case r.Speed != 0 && r.unit == "bytes":
		return 2 * r.Speed // both directions may have been added
	case r.unit == "bytes":
		return fastestLink
	case r.dated && r.Unit != "none":
		return 8 * fastestLink
	}
	return math.Inf(1)
}

// impossible returns the rows whose rates no link could carry, if they are few. It
// names, but keeps, a rate that is only far above the rest, since it may be a real burst.
// Row i is at line(i).
func (r *reading) impossible(rates []float64, line func(i int) int) []int {
	ceiling := r.ceiling()
	if !slices.ContainsFunc(rates, func(rate float64) bool { return rate > min(ceiling, fastLink) }) {
		return nil
	}
	usual := repair.Usual(rates)
	rows := repair.Beyond(rates, math.Inf(-1), ceiling)
	switch {
	case rows != nil && usual > ceiling/2 || !repair.Few(len(rows), len(rates)) || len(rows) == len(rates):
		r.warn("line %d gives %s, more than %s could carry, and many are like it; check values and unit",
			line(rows[0]), r.rateText(rates[rows[0]]), r.link())
		return nil
	case rows != nil:
		r.warn("line %d gives %s, more than %s could carry, as when a counter is reset; it was set aside%s",
			line(rows[0]), r.rateText(rates[rows[0]]), r.link(), andMore(len(rows)))
		return rows
	}
	rows = repair.Beyond(rates, math.Inf(-1), max(outlying*usual, fastLink))
	if rows != nil && r.dated && r.Speed == 0 && r.unit == "bytes" {
		r.warn("line %d gives %s, over %d times the usual rate, and was kept; if the link cannot carry that, give its speed to set it aside",
			line(rows[0]), r.rateText(rates[rows[0]]), outlying)
	}
	return nil
}

func (r *reading) link() string {
	if r.Speed != 0 && r.unit == "bytes" {
		return "a link of " + units.FormatRate(r.Speed)
	}
	return "any link"
}

func (r *reading) rateText(rate float64) string {
	if r.unit == "bytes" {
		return units.FormatRate(rate)
	}
	return fmt.Sprintf("%.3g a second", rate)
}

// setAsideBadValues marks as missing the few rates and amounts that are impossible, or negative in a measured trace.
func (r *reading) setAsideBadValues(g repair.Grid) {
	if r.values == nil || r.Values == "counter" || math.IsInf(r.ceiling(), 1) {
		return
	}
	isPolled := g.Even() && g.Step >= 1e9 && !r.facts.Events && r.lengths == nil
	if r.Values != "rate" && !isPolled {
		if r.facts.Events || r.lengths != nil {
			r.setAsideBadFlows()
		}
		return
	}
	rates := r.values
	if r.Values != "rate" {
		rates = make([]float64, len(r.values))
		for i, v := range r.values {
			rates[i] = v / (g.Step / 1e9)
		}
	}
	rows := r.impossible(rates, r.line)
	negative := repair.Beyond(rates, 0, math.Inf(1))
	switch {
	case negative == nil || !r.dated || r.unit == "" && r.Values != "rate":
	case repair.Few(len(negative), len(rates)):
		r.warn("line %d is negative, as when a counter is reset; it was set aside%s", r.line(negative[0]), andMore(len(negative)))
		rows = append(rows, negative...)
	default:
		r.warn("%d of %d values are negative, first at line %d, and were kept; no traffic is", len(negative), len(rates), r.line(negative[0]))
	}
	for _, i := range rows {
		r.values[i] = math.NaN()
	}
}

// setAsideBadFlows leaves out the rows with more bytes than any link carries in their time, or in a minute.
func (r *reading) setAsideBadFlows() {
	isBad := func(i int) bool {
		seconds := 60.0
		if r.lengths != nil {
			seconds = max(seconds, float64(r.lasts(i))/1e9)
		}
		return r.values[i] > 8*fastestLink*seconds
	}
	var bad []int
	for i := range r.values {
		if isBad(i) {
			bad = append(bad, i)
		}
	}
	if bad != nil && repair.Few(len(bad), len(r.values)) && len(bad) < len(r.values) {
		r.warn("line %d has %.3g, more than any link could carry; it was set aside%s", r.line(bad[0]), r.values[bad[0]], andMore(len(bad)))
		for _, i := range bad {
			r.values[i] = 0
		}
	}
}

const zoneAdvice = `give zone, as in zone: "Europe/Paris"`

// checkClockChange refuses polls in local time that pass twice through an hour, and warns of an hour that they skip.
func (r *reading) checkClockChange(g repair.Grid) error {
	if !r.zoneless || !g.Even() || g.Step < 1e9 || r.facts.Events || g.Holes+g.Repeats == 0 {
		return nil
	}
	var repeated, atChange, skipped int
	for i := 1; i < len(r.times); i++ {
		if !repair.AtClockChange(r.times[i]) {
			continue
		}
		gap := r.times[i] - r.times[i-1]
		if gap == 0 && r.values[i] != r.values[i-1] {
			repeated, atChange = repeated+1, i
		}
		if math.Abs(float64(gap)-g.Step-3600e9) <= 0.11*g.Step && skipped == 0 {
			skipped = r.line(i)
		}
	}
	skippedHour := fmt.Sprintf("an hour is missing before line %d, as when the clocks go forward; %s", skipped, zoneAdvice)
	switch {
	case r.Repeated == "" && 2*repeated > g.Repeats && float64(repeated)*g.Step >= 1800e9:
		return fmt.Errorf("line %d repeats the time %s, as when the clocks go back; %s", r.line(atChange), r.when(r.times[atChange]), zoneAdvice)
	case skipped != 0 && r.Missing == "" && !repair.Few(g.Holes, g.Slots) && repair.Few(g.Holes-int(3600e9/g.Step), g.Slots):
		return errors.New(skippedHour + `, or missing if the hour is really absent`)
	case skipped != 0:
		r.warn("%s", skippedHour)
	}
	return nil
}
