package label

import (
	"slices"
	"strings"
	"unicode"

	"github.com/tscript/tscript/stdlib/units"
)

const directions = "in out rx tx sent recv received up down inbound outbound ingress egress avg average max total"

// leads are words that tools join to a unit. Only these are cut off, since
// "Peakbps" holds no kbps and "Averagebps" no Ebps.
var leads = strings.Fields("downstream throughput upstream downlink download outbound received transmit average " +
	"inbound ingress network receive traffic egress uplink upload speed total " +
	"write down link mean peak rate rcvd read recv sent avg max min net out sum hc if in rx tx up")

// Words cuts a name at punctuation, between the words of InKbps or ifHCInOctets,
// and before a unit that is joined to a word, as in rxkB/s.
func Words(name string) []string {
	var words []string
	for _, chunk := range strings.FieldsFunc(name, func(r rune) bool { return r != '/' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		words = cutChunk(words, chunk)
	}
	return words
}

func cutChunk(words []string, chunk string) []string {
	for chunk != "" {
		end := firstWord(chunk)
		words = append(words, chunk[:end])
		chunk = chunk[end:]
	}
	return words
}

// firstWord returns the length of the first word of a run of letters.
func firstWord(chunk string) int {
	if isWorkUnit(chunk) {
		return len(chunk)
	}
	lead := leadBeforeUnit(chunk)
	if lead > 0 {
		return lead
	}
	for at := 2; at < len(chunk); at++ {
		before, here := rune(chunk[at-1]), rune(chunk[at])
		startsWord := unicode.IsUpper(here) && unicode.IsLower(before)
		endsAcronym := unicode.IsUpper(here) && unicode.IsUpper(before) && at+1 < len(chunk) && unicode.IsLower(rune(chunk[at+1]))
		if (startsWord || endsAcronym) && before < unicode.MaxASCII && here < unicode.MaxASCII && !endsInPrefix(chunk[:at]) {
			return at
		}
	}
	for _, unit := range [...]string{"bytes", "octets", "bits", "kbps", "mbps", "bps"} { // as in bytesin
		rest, found := strings.CutPrefix(strings.ToLower(chunk), unit)
		if found && among(rest, directions+" persec") {
			return len(unit)
		}
	}
	return len(chunk)
}

// leadBeforeUnit returns the length of a known word that only such words part from a unit, or 0.
func leadBeforeUnit(chunk string) int {
	if len(chunk) > 40 {
		return 0
	}
	for _, lead := range leads {
		if len(chunk) < len(lead)+2 || chunk[0]|0x20 != lead[0] || !strings.EqualFold(chunk[:len(lead)], lead) {
			continue
		}
		rest := chunk[len(lead):]
		isUnit := isWorkUnit(rest) && (len(rest) > 2 || among(rest, "kB KB MB GB"))
		if isUnit || among(rest, "BPS KBPS MBPS GBPS") || leadBeforeUnit(rest) > 0 {
			return len(lead)
		}
	}
	return 0
}

// endsInPrefix reports the Mi of MiBytes, which belongs to the word after it.
func endsInPrefix(text string) bool { return among(text, "Ki Mi Gi Ti Kilo Mega Giga kilo mega giga") }

func isWorkUnit(text string) bool {
	if len(text) > 24 || !strings.ContainsAny(text[:1], "bopkmgteBOPKMGTE") {
		return false
	}
	u, err := units.Lookup(text)
	return err == nil && u.Kind != units.Seconds
}

// TimeUnit returns the unit of time that a header or the note under it states,
// as in "Time (ms)" or DurationMs, or "".
func TimeUnit(name, note string) string {
	list := slices.Concat(candidates(name, Words(name)), []string{TimeSuffix(name), note}, candidates(note, Words(note)))
	for _, spelling := range list {
		u, err := units.Lookup(spelling)
		if err == nil && u.Kind == units.Seconds {
			return spelling
		}
	}
	return ""
}

// TimeSuffix returns the unit that ends a name such as DurationMs or billmsec, or "".
func TimeSuffix(name string) string {
	name = strings.ToLower(strings.Join(Words(name), ""))
	for unit := range strings.FieldsSeq("milliseconds microseconds nanoseconds millis msecs msec usec nsec minutes mins hours ms us ns min") {
		stem, found := strings.CutSuffix(name, unit)
		stem = strings.TrimSuffix(stem, "in")
		endsStem := func(word string) bool { return strings.HasSuffix(stem, word) }
		if found && slices.ContainsFunc(strings.Fields("time stamp epoch elapsed duration dur bill hold length gap delta"), endsStem) {
			return unit
		}
	}
	return ""
}

// HasWord reports whether a name holds any of the listed words, which are in lower case and parted by blanks.
func HasWord(name, list string) bool {
	return slices.ContainsFunc(Words(name), func(word string) bool { return among(strings.ToLower(word), list) })
}
