package units

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Rate reads a rate such as "100 Mbit/s" into bytes per second. A plain number
// is returned as it is.
func Rate(text string) (float64, error) { return parse(text, BytesPerSecond, "100 Mbit/s") }

// Size reads a size such as "64 KiB" into bytes. A plain number is returned as
// it is.
func Size(text string) (float64, error) { return parse(text, Bytes, "64 KiB") }

// Time reads a time such as "10 ms", "1h30m", "0:03:25" or "6 months" into seconds.
// A year has 365 days, and a month is a twelfth of it. A plain number is returned as it is.
func Time(text string) (float64, error) {
	text = strings.TrimSpace(text)
	if strings.Contains(text, ":") {
		return clock(text)
	}
	if sum, ok := compound(text); ok {
		return sum, nil
	}
	return parse(text, Seconds, "10 ms")
}

func parse(text string, want Kind, example string) (float64, error) {
	x, name, ok := leadingNumber(strings.TrimSpace(text))
	switch {
	case !ok:
		return 0, fmt.Errorf("%q is not %v; write it like %q", text, want, example)
	case name == "":
		return x, nil
	case name[0] == ',':
		return 0, fmt.Errorf("%q has a comma; write decimals with a point, and thousands with no mark", text)
	}
	u, err := Lookup(name)
	if err != nil {
		return 0, fmt.Errorf("cannot read %q as %v: %w", text, want, err)
	}
	if u.Kind != want {
		return 0, fmt.Errorf("%q is %v, not %v such as %q", text, u.Kind, want, example)
	}
	x = u.ToBase(x)
	if math.IsInf(x, 0) {
		return 0, fmt.Errorf("%q is too large", text)
	}
	return x, nil
}

// leadingNumber splits a finite decimal number from what follows it.
func leadingNumber(text string) (x float64, rest string, ok bool) {
	end := len(text) - len(strings.TrimLeft(text, "0123456789.+-eE"))
	end = len(strings.TrimRight(text[:end], "eE")) // the E of "2EB" is a prefix
	x, err := strconv.ParseFloat(text[:end], 64)
	return x, strings.TrimSpace(text[end:]), err == nil
}

// compound reads "1h30m" or "2 min 5 s": unsigned parts in falling units.
func compound(text string) (sum float64, ok bool) {
	previous := math.Inf(1)
	for text != "" {
		x, rest, ok := leadingNumber(text)
		if !ok || math.Signbit(x) {
			return 0, false
		}
		text = strings.TrimLeftFunc(rest, unicode.IsLetter)
		u, ok := spanUnit(rest[:len(rest)-len(text)])
		if !ok || u.ToBase(1) >= previous {
			return 0, false
		}
		sum += u.ToBase(x)
		previous = u.ToBase(1)
		text = strings.TrimSpace(text)
	}
	return sum, !math.IsInf(previous, 1) && !math.IsInf(sum, 0)
}

// spanUnit adds months and years to the units of time. [Lookup] lacks them, since
// in a file's header they name a part of a date.
func spanUnit(name string) (Unit, bool) {
	const year = 365 * 86400
	switch strings.ToLower(name) {
	case "mo", "month", "months":
		return Unit{Seconds, year, 12}, name != "Mo" // which is a megabyte in French
	case "y", "yr", "yrs", "year", "years":
		return Unit{Seconds, year, 1}, true
	}
	return timeUnit(name)
}

func clock(text string) (float64, error) {
	parts := strings.Split(text, ":")
	if len(parts) == 2 {
		return 0, fmt.Errorf("%q may be hours and minutes or minutes and seconds; write all three, as in 0:03:25", text)
	}
	sum := 0.0
	for i, part := range parts {
		x, rest, ok := leadingNumber(part)
		if !ok || rest != "" || len(parts) != 3 || math.Signbit(x) || i > 0 && x >= 60 || x > 1e15 {
			return 0, fmt.Errorf("%q is not a time in hours:minutes:seconds", text)
		}
		sum = 60*sum + x
	}
	return sum, nil
}
