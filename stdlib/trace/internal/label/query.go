package label

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/units"
)

var (
	// overRange is a function of a metric over a range, as in rate(x[5m]).
	overRange = regexp.MustCompile(`\b(rate|irate|deriv|increase|delta)\s*\(\s*([A-Za-z_:][\w:]*)\s*\[([^\]]*)\]`)
	// grouping is the list of labels of an aggregation.
	grouping = regexp.MustCompile(`\b(by|without|on|ignoring)\s*\([^)]*\)`)
	number   = `(\d[\d.]*(?:e\d+)?)`
	scaling  = regexp.MustCompile(`([*/])\s*-?` + number + `(?:\s*\^\s*(\d+))?|` + number + `\s*\*`)
	// namedBySelector is a metric written as {__name__="x"}.
	namedBySelector = regexp.MustCompile(`\{[^}]*__name__\s*=\s*"([\w:]+)"[^}]*\}`)
	// scaledMetric is a metric, or a sum of its series, with constants beside it. Its name is in snake or camel case, unlike a plain word.
	scaledMetric = regexp.MustCompile(`^(?:[\d.e\s*/^()-]|sum)*([A-Za-z]\w*(?:_\w|[a-z][A-Z])[\w:]*)[\d.e\s*/^()-]*$`)
	// arithmeticLeft finds what scaling could not read, such as a division by another metric.
	arithmeticLeft = regexp.MustCompile(`[*/^%]`)
)

// bareQuery returns a query without its lists of labels.
func bareQuery(query string) string {
	query = namedBySelector.ReplaceAllString(query, "$1")
	return grouping.ReplaceAllString(selectors.ReplaceAllString(query, ""), "")
}

func isQuery(name string) bool { return overRange.MatchString(bareQuery(name)) }

// readScaled reads PromQL such as ifHCInOctets * 8, if the constants only change the unit.
func readScaled(query string) (m Meaning, ok bool) {
	if !arithmetic.MatchString(query) {
		return m, false
	}
	query = bareQuery(query)
	found := scaledMetric.FindStringSubmatch(query)
	if found == nil {
		return m, false
	}
	m, _ = Read(found[1])
	m.Factor, _ = splitFactor(queryFactor(strings.Replace(query, found[1], "x", 1)), 0)
	return m, m.Factor != 0 && m.Unit.ToBase(1) == 1 && m.Unit.Kind == units.Bytes
}

// readQuery reads PromQL such as sum(rate(node_network_receive_bytes_total[5m])) * 8.
func readQuery(query string) Meaning {
	query = bareQuery(query)
	call := overRange.FindStringSubmatch(query)
	var m Meaning
	switch function, window := call[1], call[3]; function {
	case "increase", "delta":
		m.Per, _ = units.Time(window) // a variable, such as $__interval, is the step itself
	default:
		m.Per = 1
	}
	factor, per := splitFactor(queryFactor(query), m.Per)
	m.Per = per
	if factor == 0 {
		if call[1] != "increase" && call[1] != "delta" {
			m.Rate = Suggests
		}
		return m
	}
	metric, _ := Read(call[2])
	m.Unit, m.Spelling, m.Count = metric.Unit, metric.Spelling, metric.Count
	if m.Unit.Kind != 0 && factor != 1 {
		m.Factor = factor
	}
	return m
}

// queryFactor returns what a query multiplies its metric by, or 0 if that is no constant.
func queryFactor(query string) float64 {
	factor := 1.0
	for _, step := range scaling.FindAllStringSubmatch(query, -1) {
		x, _ := strconv.ParseFloat(step[2]+step[4], 64)
		if step[3] != "" {
			power, _ := strconv.ParseFloat(step[3], 64)
			x = math.Pow(x, power)
		}
		if step[1] == "/" {
			x = 1 / x
		}
		factor *= x
	}
	rest := scaling.ReplaceAllString(query, "")
	if arithmeticLeft.MatchString(rest) {
		return 0
	}
	// In a sum of terms, each may have the factor, as in rate(a[5m])*8 + rate(b[5m])*8.
	terms := len(overRange.FindAllString(query, -1))
	if terms > 1 && len(scaling.FindAllString(query, -1)) >= terms && strings.Contains(rest, "+") {
		factor = math.Pow(factor, 1/float64(terms))
	}
	return factor
}

// splitFactor parts the factor on work per so many seconds into a change of unit and a new length of time,
// as increase(x[5m]) * 8 / 300 is in bits per second. Both are 0 if the factor is no such thing.
func splitFactor(factor, per float64) (unit, newPer float64) {
	for _, seconds := range [...]float64{per, 1, 60, 3600} {
		left := factor
		if per != 0 {
			left *= per / seconds
		}
		for _, bits := range [...]float64{1, 8} {
			for _, prefix := range [...]float64{1, 1e3, 1e6, 1e9, 1 << 10, 1 << 20, 1 << 30} {
				if math.Abs(left*prefix/bits-1) < 1e-9 {
					return bits / prefix, seconds
				}
			}
		}
	}
	return 0, 0
}
