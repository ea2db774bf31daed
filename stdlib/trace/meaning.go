package trace

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

func isRateKind(k units.Kind) bool { return k == units.BytesPerSecond || k == units.PacketsPerSecond }

// isRate reports values whose unit, format or name says that they are rates.
func (a *amounts) isRate() bool {
	if isRateKind(a.kind) || a.column.Role > sheet.Value {
		return isRateKind(a.kind) || a.column.Role == sheet.Rate
	}
	isStated := isRateKind(a.said.Unit.Kind) || a.said.Per != 0 || a.said.Rate == label.States
	return !a.timed && (isStated || a.said.Rate == label.Suggests && a.kind == 0)
}

// settle decides whether the sorted values are amounts, rates or a counter, and brings them to bytes and seconds.
func (r *reading) settle(a *amounts) error {
	if isRateKind(a.kind) && r.Values != "" && r.Values != "rate" {
		return fmt.Errorf("values is %q, but the unit of column %v is a rate; change values or unit", r.Values, a.column)
	}
	r.scale = a.unit
	if a.kind == units.Bytes || a.kind == units.BytesPerSecond {
		r.unit = "bytes"
	}
	if a.said.Factor != 0 && !a.marked {
		floats.Scale(1/a.said.Factor, r.values)
	}
	if err := r.checkCounter32(a); err != nil {
		return err
	}
	r.flipBelowAxis(a)
	kindGiven := r.Values != ""
	if r.holdsPercentages(a) {
		r.takePercentages(a)
		return nil
	}
	if !kindGiven {
		r.Values = r.kindOf(a)
	}
	r.noteValues(a)
	if !r.needTimes && r.Unit != "none" {
		r.raiseDoubts(a, kindGiven)
	}
	return nil
}

// kindOf returns "rate", "counter", "amount", or "" for amounts that nothing vouches for.
func (r *reading) kindOf(a *amounts) string {
	switch role := a.column.Role; {
	case isRateKind(a.kind), role == sheet.Rate:
		return "rate"
	case role == sheet.Counter:
		return "counter"
	case role == sheet.Amount, a.timed:
		return "amount"
	case r.Unit == "none" && (a.said.Per == 1 || strings.Contains(a.said.Spelling, "/s")):
		return "rate"
	case r.Unit == "none":
		return ""
	case a.isRate():
		return r.namedRate(a)
	case r.facts.Events, r.lengths != nil && a.said.Counter < label.States:
		return "amount"
	}
	evidence := a.counterEvidence(r.values, r.times)
	switch {
	case evidence == label.States:
		return "counter"
	case evidence == label.Suggests && !r.needTimes:
		r.warn(`column %v rises like a running total, and was read as a counter; values: "amount" reads it as it stands`, a.column)
		r.doubtCounter()
		return "counter"
	case a.said.Counter == label.States && !r.needTimes:
		r.warn(`column %v has the name of a counter, but falls too often, and was read as amounts per row; `+
			`give values: "counter" if it is a running total, or values: "amount"`, a.column)
		return "amount"
	case a.said.Rate == label.Suggests && !r.needTimes:
		r.warn(`column %v was read as amounts per row; give values: "rate" if it is per second, or values: "amount"`, a.column)
	}
	return ""
}

// namedRate returns the kind of values that only their name marks as rates, and makes them per second.
func (r *reading) namedRate(a *amounts) string {
	per := a.said.Per
	isPlain := per == 1 || isRateKind(a.said.Unit.Kind)
	step := r.rowStep()
	switch {
	case !isPlain && (r.needTimes || step == 0), per > 1 && per == step:
		return "amount"
	case per > 1:
		floats.Scale(1/per, r.values)
	case !isPlain && a.said.Rate == label.Suggests:
		r.warn(`column %v was read as a rate per second, for its name; values: "rate" confirms it, and values: "amount" reads it per row`,
			a.column)
	}
	return "rate"
}

// rowStep returns the usual seconds from one row to the next, or 0 if that is unknown.
func (r *reading) rowStep() float64 {
	if r.times == nil {
		return r.Dt
	}
	return cmp.Or(repair.MedianGap(r.times)/1e9, r.facts.Step)
}

// flipBelowAxis makes positive a direction that a dashboard draws downwards.
func (r *reading) flipBelowAxis(a *amounts) {
	isTraffic := a.kind != 0 && !a.timed || r.dated && !label.HasWord(a.column.Name, "db dbm rssi rsrp snr log")
	if !isTraffic || r.Unit == "none" || !repair.BelowAxis(r.values) {
		return
	}
	for i, v := range r.values {
		r.values[i] = math.Abs(v)
	}
	r.warn(`no value of column %v is positive, as when a direction is drawn below the axis; the signs were dropped`, a.column)
}

// holdsPercentages reports values to which the option speed applies.
func (r *reading) holdsPercentages(a *amounts) bool {
	if r.Speed == 0 || a.kind != 0 || r.Values != "" && r.Values != "rate" {
		return false
	}
	return a.said.Percent || a.said.Per == 0 && len(repair.Beyond(r.values, 0, 100)) <= len(r.values)/10
}

func (r *reading) takePercentages(a *amounts) {
	whole := 100.0
	if a.column.Share {
		whole = 1
	}
	if !a.said.Percent && len(repair.Beyond(r.values, 0, 1)) == 0 {
		r.warn("no value of column %v is above 1, yet they were read as percentages; if they are shares, give a hundred times the speed",
			a.column)
		r.doubt("the values are shares of the speed, not percentages", 100, "speed", units.FormatRate(100*r.Speed))
	}
	floats.Scale(r.Speed/whole, r.values)
	r.Values, r.unit = "rate", "bytes"
	r.note("the values are column %v, read as percentages of %s", a.column, units.FormatRate(r.Speed))
}

func (r *reading) noteValues(a *amounts) {
	kinds := map[string]string{"rate": "rates", "counter": "a running total", "gap": "sizes"}
	text := fmt.Sprintf("the values are column %v, read as %s", a.column, cmp.Or(kinds[r.Values], "the work of each row"))
	switch {
	case a.marked && a.unitColumn == nil:
		text += ", in the unit that each cell bears"
	case a.kind == 0:
		text += ", in no known unit"
	default:
		text += fmt.Sprintf(", in %s, as %s says", a.spelling, a.source)
	}
	if a.said.Factor != 0 {
		text += fmt.Sprintf(", after undoing its header's factor of %.6g", a.said.Factor)
	}
	r.note("%s", text)
}
