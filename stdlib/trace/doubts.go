package trace

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/repair"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// warn tells the user of something that was mended, left out or assumed, and notes it for the result.
func (r *reading) warn(format string, args ...any) {
	r.warned = true
	r.note(format, args...)
	if !r.muted {
		job.Warn(r.ctx, "%s: %s", r.name, r.advised(r.ctx, r.placed(fmt.Sprintf(format, args...))))
	}
}

// note records, for the result, a sentence on how the file was read.
func (r *reading) note(format string, args ...any) {
	text := strings.TrimSuffix(r.advised(r.ctx, r.placed(fmt.Sprintf(format, args...))), ".")
	first, size := utf8.DecodeRuneInString(text)
	r.how = append(r.how, string(unicode.ToUpper(first))+text[size:]+".")
}

// doubt records another reading, which the options choose. They are names and values in turn.
func (r *reading) doubt(text string, factor float64, options ...string) {
	d := series.Doubt{Text: text, Factor: factor, Options: map[string]string{}}
	for option := range slices.Chunk(options, 2) {
		d.Options[option[0]] = option[1]
	}
	r.doubts = append(r.doubts, d)
}

// account returns how the file has been read.
func (r *reading) account() *series.Reading {
	how := slices.Clone(r.how)
	if r.isCapture() {
		how = slices.Insert(how, 0, "The file is a capture, and a packet's size is its length on the wire.")
	}
	return &series.Reading{How: how, Doubts: slices.Clone(r.doubts)}
}

// raiseDoubts records the other readings that neither the file nor the options rule out.
func (r *reading) raiseDoubts(a *amounts, kindGiven bool) {
	step := r.rowStep()
	switch {
	case a.said.Percent && a.kind == 0:
		r.warn(`column %v holds percentages, which were kept as they are; speed, as in speed: "1 Gbit/s", turns them into rates`, a.column)
		r.doubt("the values are percentages of a speed that the file does not give", 0, "speed", "1 Gbit/s")
	case r.Unit != "", a.timed:
	case len(a.column.Rivals) > 0 && !kindGiven && r.Values != "counter":
		r.offerRivals(a, step)
	case a.said.Count && a.kind == 0, r.times == nil && r.Dt == 0:
	case a.kind != 0 && r.Values == "" && a.said.Rate != 0:
		r.doubt("the values are per second, not per row", step, "values", "rate")
	case a.kind != 0:
	case r.Values != "" || step == 1 || step == 0 || r.times != nil && !repair.FindGrid(r.times, 0).Even():
		r.doubt("the values count bits, not bytes", 1.0/8, "unit", "bit")
	default:
		r.doubt("the values are the bits of each row, not its bytes", 1.0/8, "unit", "bit")
		r.doubt("the values are bytes a second", step, "unit", "B/s")
		r.doubt("the values are bits a second", step/8, "unit", "bit/s")
	}
}

// offerRivals tells of the readings that a format knows its files to allow.
func (r *reading) offerRivals(a *amounts, step float64) {
	perRow := func(kind string, u units.Unit) float64 {
		if kind == "rate" || isRateKind(u.Kind) {
			return u.ToBase(step)
		}
		return u.ToBase(1)
	}
	taken, _ := units.Lookup(a.spelling)
	var choices []string
	for _, rival := range a.column.Rivals {
		u, _ := units.Lookup(cmp.Or(rival.Unit, a.spelling))
		factor := perRow(cmp.Or(rival.Values, r.Values), u) / perRow(r.Values, taken)
		if rival.Values == "counter" || math.IsNaN(factor) || math.IsInf(factor, 0) {
			factor = 0
		}
		options := rivalOptions(rival, u)
		r.doubt("the values are "+rival.Text, factor, options...)
		var spelt []string
		for option := range slices.Chunk(options, 2) {
			spelt = append(spelt, fmt.Sprintf("%s: %q", option[0], option[1]))
		}
		choices = append(choices, strings.Join(spelt, " with ")+" for "+rival.Text)
	}
	kind, confirm := "the work of each row", "amount"
	if r.Values == "rate" {
		kind, confirm = "rates", "rate"
	}
	r.warn("the file cannot tell what column %v measures, and it was read as %s; give %s; or values: %q to confirm it",
		a.column, kind, strings.Join(choices, "; "), confirm)
}

func rivalOptions(rival sheet.Rival, u units.Unit) []string {
	var options []string
	if rival.Values != "" && !isRateKind(u.Kind) {
		options = append(options, "values", rival.Values)
	}
	if rival.Unit != "" {
		options = append(options, "unit", rival.Unit)
	}
	return options
}

// doubtCounter records that values taken for a counter by their shape may be amounts.
func (r *reading) doubtCounter() {
	s := repair.ShapeOf(r.values)
	factor := 0.0
	if s.Falls == 0 && s.Top > s.First {
		factor = (s.First + s.Top) / 2 / ((s.Top - s.First) / float64(s.Rises+s.Stays))
	}
	r.doubt("the values are the work of each row, not a running total", factor, "values", "amount")
}
