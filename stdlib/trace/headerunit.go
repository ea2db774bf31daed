package trace

import (
	"errors"
	"slices"
	"strings"
	"unicode"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// headerUnit returns the unit that a column's header states, as in "In (Mb/s)",
// "rx_bytes" or "ifInOctets", with its spelling. It looks for a unit of time if
// timed is set, and for one of work otherwise.
func headerUnit(c *sheet.Column, timed bool) (u units.Unit, spelling string, err error) {
	for _, text := range []string{c.Name, c.Note} {
		if slices.ContainsFunc(words(text), isScaleWord) || isScaled(text) {
			return units.Unit{}, "", nil
		}
		candidates := unitCandidates(text, text == c.Note)
		if timed {
			candidates = append(candidates, timeSuffix(text))
		}
		for _, spelling := range candidates {
			u, err := units.Lookup(spelling)
			if errors.Is(err, units.ErrAmbiguous) && !timed {
				return u, "", err
			}
			if err == nil && timed == (u.Kind == units.Seconds) {
				return u, spelling, nil
			}
		}
	}
	return units.Unit{}, "", nil
}

// unitCandidates lists the parts of a header that may be its unit, likeliest
// first. Outside brackets a short word is more often a name, as in "link B".
func unitCandidates(text string, bare bool) []string {
	var list []string
	if bare {
		list = append(list, text)
	}
	for rest := text; ; {
		open := strings.IndexAny(rest, "([")
		size := strings.IndexAny(rest[open+1:], ")]")
		if open < 0 || size < 0 {
			break
		}
		list = append(list, strings.TrimPrefix(rest[open+1:open+1+size], "in "))
		rest = rest[open+1+size:]
	}
	parts := words(text)
	if len(parts) > 12 { // prose mentions units that are not its own
		return list
	}
	for n := min(len(parts), 4); n > 0; n-- {
		for i := len(parts) - n; i >= 0; i-- {
			part := strings.Join(parts[i:i+n], " ")
			isLast := i+n == len(parts)
			if len(part) > 2 && (isLast || len(part) > 3) || isLast && oneOf(part, "s ms us µs ns kB KB MB GB TB kb mb gb Mb Gb") {
				list = append(list, part)
			}
		}
	}
	return list
}

// timeSuffix returns the unit that ends a name such as DurationMs or billmsec, or "".
func timeSuffix(name string) string {
	name = sheet.Fold(name)
	for unit := range strings.FieldsSeq("milliseconds microseconds nanoseconds millis msecs msec usec nsec minutes mins hours ms us ns min") {
		stem, found := strings.CutSuffix(name, unit)
		if found && slices.ContainsFunc(strings.Fields("time stamp epoch elapsed duration dur bill hold length gap delta"), func(word string) bool {
			return strings.HasSuffix(strings.TrimSuffix(stem, "in"), word)
		}) {
			return unit
		}
	}
	return ""
}

// words cuts a header at punctuation, and before the capital of a word such as
// the "Octets" of ifInOctets.
func words(text string) []string {
	for _, word := range [...]string{"Kilo", "Mega", "Giga", "Octets", "Bytes", "Bits", "Packets", "Pkts", "Per", "Sec", "Rate", "Mbps", "Kbps", "Gbps"} {
		for at := 3; at < len(text); at++ { // a prefix, as in MiBytes, stays
			if strings.HasPrefix(text[at:], word) && unicode.IsLower(rune(text[at-1])) && !strings.HasSuffix(text[:at], "i") {
				text = text[:at] + " " + text[at:]
			}
		}
	}
	return strings.FieldsFunc(text, func(r rune) bool { return r != '/' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// isScaleWord marks a header such as "bytes (millions)", whose unit is not plain.
func isScaleWord(word string) bool {
	return oneOf(strings.ToLower(word), "thousand thousands million millions billion billions 1000 x1000 000 000s 1e3 1e6 1e9 log log10")
}

// isScaled marks a query such as rate(ifHCInOctets[5m])*8, whose result is no
// longer in the unit that it names.
func isScaled(name string) bool {
	name = strings.ReplaceAll(name, " ", "")
	for i := 1; i < len(name)-1; i++ {
		before, after := unicode.IsDigit(rune(name[i-1])), unicode.IsDigit(rune(name[i+1]))
		if name[i] == '*' && (before || after) || name[i] == '/' && after && (name[i-1] == ')' || name[i-1] == '}' || strings.HasPrefix(name[i+1:], "1024")) {
			return true
		}
	}
	return false
}

// isPerSecond recognises a rate of something that is no unit, as in "calls/s".
func isPerSecond(name string) bool {
	name = strings.ToLower(strings.Join(words(name), " "))
	return slices.ContainsFunc([]string{"/s", "/sec", "/second", "/ s", "/ sec", "per s", "per sec", "per second"}, func(end string) bool {
		return strings.Contains(name+" ", end+" ")
	})
}

func isCounterName(name string) bool {
	name = sheet.Fold(name)
	return strings.HasPrefix(name, "if") && strings.Contains(name, "octets") || strings.HasSuffix(name, "bytestotal") || strings.Contains(name, "counter") || strings.Contains(name, "cumulative")
}

func isRateName(name string) bool {
	isZabbix := strings.HasSuffix(name, "Bits received") || strings.HasSuffix(name, "Bits sent") // per second, by its templates
	return isZabbix || slices.ContainsFunc(words(name), func(word string) bool {
		return oneOf(strings.ToLower(word), "rate irate bitrate throughput bandwidth speed")
	})
}
