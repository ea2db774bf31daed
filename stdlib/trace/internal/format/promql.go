package format

import (
	"regexp"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// lookBack finds a function of the time before each step, and the length of that time.
var lookBack = regexp.MustCompile(`\b(rate|irate|increase|delta|deriv|avg_over_time)\s*\([^\[]*\[([\w.]+)`)

// describeQuery adds what a PromQL query tells of its answer, which is evaluated every step seconds.
func describeQuery(in Input, query string, step float64, facts *sheet.Facts, value *sheet.Column) {
	value.Note = query
	call := lookBack.FindStringSubmatch(query)
	if call == nil {
		return
	}
	facts.StampsEnd = true
	window, err := units.Time(call[2])
	switch {
	case err != nil || step == 0:
	case call[1] == "irate":
		in.Warn("irate sees only the last two scrapes of each step, and misses the traffic before them; use rate over one step")
	case window < 0.99*step:
		in.Warn("the query sees %s of each step of %s, and misses the traffic between; make the two equal",
			units.FormatTime(window), units.FormatTime(step))
	case window > 1.5*step:
		in.Warn("the query averages over %s, so shorter bursts are hidden although the step is %s; "+
			"make the two equal, or ask for the bare counter",
			units.FormatTime(window), units.FormatTime(step))
	}
}
