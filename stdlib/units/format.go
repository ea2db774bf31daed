package units

import (
	"math"
	"strconv"
)

// FormatRate writes bytes per second in bits, as links are sold: "5.219 Mbit/s".
func FormatRate(bytesPerSecond float64) string {
	return format(bytesPerSecond, "bit/s", "bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s", "Pbit/s")
}

// FormatSize writes bytes with a decimal prefix: "65.54 kB".
func FormatSize(bytes float64) string {
	return format(bytes, "B", "B", "kB", "MB", "GB", "TB", "PB", "EB")
}

// FormatTime writes seconds in the largest unit that fits: "10 ms", "5 min".
func FormatTime(seconds float64) string {
	return format(seconds, "s", "ns", "µs", "ms", "s", "min", "h", "d")
}

// Format writes x, which is in bytes and seconds, in the named unit.
func Format(x float64, unit string) (string, error) {
	u, err := Lookup(unit)
	if err != nil {
		return "", err
	}
	return digits(u.FromBase(x)) + " " + unit, nil
}

// format picks the last of the rising units in which x rounds to at least 1.
func format(x float64, base string, rising ...string) string {
	name := base
	if x != 0 && !math.IsInf(x, 0) && !math.IsNaN(x) {
		name = rising[0]
		for _, next := range rising[1:] {
			u, _ := Lookup(next)
			if math.Abs(u.FromBase(x)) >= 0.99995 {
				name = next
			}
		}
	}
	text, _ := Format(x, name) // the names above are all known
	return text
}

// digits writes four significant digits, and large numbers without an exponent.
func digits(x float64) string {
	size := math.Abs(x)
	if size >= 9999.5 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 4, 64)
}
