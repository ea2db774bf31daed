// Package label reads what a name says of the numbers under it: their unit, and
// whether they are rates or running totals. A name is a column's header, a
// metric, a PromQL query or a line above the table.
package label

import (
	"cmp"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/units"
)

// Evidence is how strongly a name says something.
type Evidence int

// The degrees of evidence.
const (
	Silent Evidence = iota
	Suggests
	States
)

// Meaning is what a name says.
type Meaning struct {
	// Unit is that of the work, which may itself be a rate, and Spelling its name.
	Unit     units.Unit
	Spelling string
	// Factor is what a query or a header's "thousands" has multiplied the numbers by, or 0 for nothing.
	Factor float64
	// Per is the seconds to which each number relates, as 3600 for "calls per hour", or 0.
	Per float64
	// Rate and Counter say that the numbers are per second, or a running total.
	Rate, Counter Evidence
	// Percent reports percentages, and Count things that have no unit, such as calls.
	Percent, Count bool
}

// Or fills what m leaves open from another name of the same numbers.
func (m Meaning) Or(other Meaning) Meaning {
	if m.Unit.Kind == 0 {
		m.Unit, m.Spelling, m.Factor = other.Unit, other.Spelling, other.Factor
	}
	m.Per = cmp.Or(m.Per, other.Per)
	m.Rate, m.Counter = max(m.Rate, other.Rate), max(m.Counter, other.Counter)
	m.Percent = (m.Percent || other.Percent) && m.Unit.Kind == 0
	m.Count = m.Count || other.Count
	return m
}

// maxWords is the length above which a name is prose, and mentions what is not its own.
const maxWords = 12

// Read returns what a name says. It fails on a unit, such as "mb", that may be bits or bytes.
func Read(name string) (Meaning, error) {
	name = field.LatinUnits(name)
	if isQuery(name) {
		return readQuery(name), nil
	}
	scaled, isScaled := readScaled(name)
	if isScaled {
		return scaled, nil
	}
	name = name[strings.LastIndexByte(name, '\\')+1:] // the counter at the end of a path of Windows' perfmon
	name = selectors.ReplaceAllString(name, "")
	name, scale := cutScale(name)
	parts := withDivision(name, Words(name))
	var m Meaning
	if !slices.ContainsFunc(parts, isScaleWord) && !arithmetic.MatchString(name) {
		for _, spelling := range candidates(name, parts) {
			u, err := units.Lookup(spelling)
			if errors.Is(err, units.ErrAmbiguous) {
				return m, err
			}
			if err == nil && u.Kind != units.Seconds {
				m.Unit, m.Spelling = u, spelling
				break
			}
		}
	}
	if m.Unit.Kind != 0 && scale != 1 {
		m.Factor = 1 / scale
	}
	if len(parts) <= maxWords {
		m.readWords(name, parts)
	}
	return m, nil
}

// withDivision restores the slash that an identifier such as in_kbit_s cannot hold.
func withDivision(name string, parts []string) []string {
	if strings.Contains(name, "(s)") { // a plural
		return parts
	}
	for i := 1; i < len(parts); i++ {
		work := i - 1
		if work > 0 && among(strings.ToLower(parts[work]), directions) {
			work--
		}
		u, err := units.Lookup(parts[work])
		isWork := err == nil && (u.Kind == units.Bytes || u.Kind == units.Packets) || errors.Is(err, units.ErrAmbiguous)
		if isWork && among(strings.ToLower(parts[i]), "s sec second ps") {
			parts[work] += "/s"
			return slices.Delete(parts, i, i+1)
		}
	}
	return parts
}

// Unit returns the meaning of text that should be a unit and no more, as in a row of units.
func Unit(text string) (Meaning, error) {
	text = field.LatinUnits(text)
	u, err := units.Lookup(text)
	switch {
	case errors.Is(err, units.ErrAmbiguous):
		return Meaning{}, err
	case err == nil && u.Kind != units.Seconds:
		return Meaning{Unit: u, Spelling: text}, nil
	}
	return Read(text)
}

var (
	// selectors are the labels of a metric, which say nothing of its unit.
	selectors = regexp.MustCompile(`\{[^}]*\}`)
	// arithmetic marks numbers that are no longer in the unit that the name mentions.
	arithmetic = regexp.MustCompile(`\d\s*\*|\*\s*\d|[)}]\s*/\s*\d|/\s*1024|\d\^`)
	// perSecondMetric is a metric of Datadog's agent, which is a rate although its name does not say so.
	perSecondMetric = regexp.MustCompile(`\bsystem\.net\.(bytes_rcvd|bytes_sent|packets_in\.count|packets_out\.count)\b`)
	// divisor is the time in "calls/s", "bytes per 5 min" or "BytesPerSec".
	divisor = regexp.MustCompile(`(?:/|\bper) ?(\d*) ?(s|secs?|seconds?|mins?|minutes?|h|hr|hours?|day)\b`)
)

func (m *Meaning) readWords(name string, parts []string) {
	text := strings.ToLower(strings.Join(parts, " "))
	has := func(list string) bool {
		return slices.ContainsFunc(strings.Fields(text), func(word string) bool { return among(word, list) })
	}
	found := divisor.FindStringSubmatch(text)
	switch {
	case m.Unit.Kind == units.BytesPerSecond || m.Unit.Kind == units.PacketsPerSecond:
	case found != nil:
		n, _ := strconv.ParseFloat(cmp.Or(found[1], "1"), 64)
		m.Per = n * map[byte]float64{'s': 1, 'm': 60, 'h': 3600, 'd': 86400}[found[2][0]]
	case has("rps qps cps tps persec"), perSecondMetric.MatchString(name) && !strings.Contains(name, "as_count"):
		m.Per = 1
	}
	joined := strings.ReplaceAll(text, " ", "")
	if m.Unit.Kind == 0 && strings.Contains(joined, "bitrate") && !arithmetic.MatchString(name) {
		m.Unit, _ = units.Lookup("bit")
		m.Spelling = "bit"
	}
	switch {
	case has("rate irate bitrate datarate rate1m rate5m irate1m irate5m"):
		m.Rate = States
	case has("throughput bandwidth speed derivative"):
		m.Rate = Suggests
	case m.Per == 0 && m.Unit.Kind == units.Bytes && has("kbit mbit gbit kbits mbits gbits") && !has("volume vol total sum"):
		m.Rate = Suggests // people say "100 Mbit" of a rate
	}
	isMetric := !strings.Contains(name, " ") && strings.HasSuffix(name, "_total")
	isSNMP := strings.Contains(joined, "octets") || strings.Contains(joined, "pkts")
	switch {
	case has("delta diff increase"):
	case isSNMP && has("if ifhc hc"), has("counter counters cumulative cum"), isMetric && strings.Count(name, "_") > 2:
		m.Counter = States
	case has("total totals"), m.Unit.Kind != 0 && has("recv sent received rx tx in out receive transmit"):
		m.Counter = Suggests
	}
	m.Percent = m.Unit.Kind == 0 && (strings.Contains(name, "%") || has("percent percentage pct"))
	m.Count = has("calls call contacts requests count sessions messages frames offered answered attempts arrivals jobs users hits erlangs")
}

// candidates lists the parts of a name that may be its unit, likeliest first.
// Outside brackets a short word is more often a name, as in "link B".
func candidates(name string, parts []string) []string {
	var list []string
	for rest := name; ; {
		open := strings.IndexAny(rest, "([")
		size := strings.IndexAny(rest[open+1:], ")]")
		if open < 0 || size < 0 {
			break
		}
		inner := strings.TrimPrefix(rest[open+1:open+1+size], "in ")
		work, _, _ := strings.Cut(inner, "/")
		list = append(list, inner, work)
		rest = rest[open+1+size:]
	}
	if len(parts) > maxWords {
		return list
	}
	for n := min(len(parts), 4); n > 0; n-- {
		for i := len(parts) - n; i >= 0; i-- {
			part := strings.Join(parts[i:i+n], " ")
			if standsAlone(part, parts[i+n:]) {
				list = append(list, part)
			}
		}
	}
	for _, part := range parts { // the work of "bytes/5min"
		work, _, found := strings.Cut(part, "/")
		if found && (len(work) > 1 || work == "B") {
			list = append(list, work)
		}
	}
	return list
}

// standsAlone reports whether a part of a name, with these words after it, is long enough to be taken as a unit.
func standsAlone(part string, after []string) bool {
	isLast := len(after) == 0 || len(after) == 1 && among(strings.ToLower(after[0]), directions)
	switch {
	case len(part) > 3:
		return true
	case len(part) == 3:
		return isLast || among(part, "bps Bps pps B/s b/s")
	}
	return isLast && among(part, "s ms us µs ns kB KB MB GB TB kb mb gb Mb Gb")
}

// among reports whether a list of words, parted by blanks, holds this one.
func among(word, list string) bool {
	for listed := range strings.FieldsSeq(list) {
		if listed == word {
			return true
		}
	}
	return false
}
