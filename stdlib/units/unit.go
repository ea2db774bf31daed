// Package units converts rates, sizes and times between the way people write
// them and the bytes and seconds that the solvers use.
//
// [Rate], [Size] and [Time] read text such as "100 Mbit/s", "64 KiB" and
// "1h30m". [FormatRate], [FormatSize] and [FormatTime] write it. [Lookup]
// explains a bare unit.
//
// A "b" is a bit and a "B" a byte. The prefixes k, M, G, T, P and E are powers
// of 1000, and Ki, Mi, Gi, Ti, Pi and Ei powers of 1024. A spelling that people
// use for both bits and bytes, such as "mb", is refused.
package units

import (
	"errors"
	"fmt"
	"math"
	"strings"
)

// ErrAmbiguous is wrapped by the error for a spelling such as "mb".
var ErrAmbiguous = errors.New("may mean bits or bytes")

// Kind is what a unit measures.
type Kind int

// The kinds of unit. The zero Kind is that of a plain number.
const (
	Bytes Kind = iota + 1
	BytesPerSecond
	Packets
	PacketsPerSecond
	Seconds
)

// String names the kind as a message would.
func (k Kind) String() string {
	switch k {
	case Bytes:
		return "a size"
	case BytesPerSecond:
		return "a rate"
	case Packets:
		return "a number of packets"
	case PacketsPerSecond:
		return "a packet rate"
	case Seconds:
		return "a time"
	}
	return "a plain number"
}

// Unit is a multiple of the base unit of its kind.
type Unit struct {
	Kind Kind
	// One unit is num/den base units. Keeping them apart makes 9 ms exactly
	// the float 0.009, which 9 * 0.001 is not.
	num, den float64
}

// ToBase converts x of this unit into bytes, packets and seconds.
func (u Unit) ToBase(x float64) float64 {
	if u.Kind == 0 {
		return x
	}
	return x * u.num / u.den
}

// FromBase is the inverse of [Unit.ToBase].
func (u Unit) FromBase(x float64) float64 {
	if u.Kind == 0 {
		return x
	}
	return x * u.den / u.num
}

// Lookup returns the unit with the given name, such as "ms", "KiB", "Mbps" or
// "GB/day".
func Lookup(name string) (Unit, error) {
	name = strings.TrimSpace(name)
	if u, ok := timeUnit(name); ok {
		return u, nil
	}
	amount, per, isRate := splitRate(name)
	u, ok := amountUnit(amount, isRate)
	if !ok {
		return Unit{}, fmt.Errorf("unknown unit %q; units look like kB, MiB, Mbit/s, MB/s, pps, ms and min", name)
	}
	if u.Kind == Bytes && ambiguous(amount, name) {
		prefix, tail := strings.Replace(strings.ToUpper(amount[:len(amount)-1]), "I", "i", 1), ""
		if isRate {
			tail = "/s"
		}
		return Unit{}, fmt.Errorf("%q %w; write %[3]sbit%[4]s or %[3]sB%[4]s", name, ErrAmbiguous, prefix, tail)
	}
	if isRate {
		u = Unit{u.Kind + 1, u.num * per.den, u.den * per.num}
	}
	return u, nil
}

// ambiguous reports whether the writer of a unit ignored case, which alone
// tells b from B. "kb/s" is correct as it stands, and "mbps" always means bits.
func ambiguous(amount, name string) bool {
	switch {
	case strings.HasSuffix(name, "BPS"), strings.HasSuffix(name, "B/S"), strings.HasSuffix(name, "B/SEC"):
		return true
	case strings.HasSuffix(name, "bps"):
		return false
	}
	return len(amount) == 2 && (amount == "mB" || amount[1] == 'b' && strings.ContainsAny(amount[:1], "mgtpe"))
}

// splitRate splits "MB/s", "MBps" or "MB per second" at the division.
func splitRate(name string) (amount string, per Unit, ok bool) {
	for _, mark := range []string{"/", " per ", " Per "} {
		if amount, rest, found := strings.Cut(name, mark); found {
			if per, ok := timeUnit(strings.ToLower(strings.TrimSpace(rest))); ok {
				return strings.TrimSpace(amount), per, true
			}
		}
	}
	n := len(name) - 2
	if n > 0 && strings.EqualFold(name[n:], "ps") {
		return name[:n], Unit{Seconds, 1, 1}, true
	}
	return name, Unit{}, false
}

func amountUnit(name string, isRate bool) (Unit, bool) {
	for _, base := range [...]struct {
		names string
		unit  Unit
	}{
		{"bits bit", Unit{Bytes, 1, 8}},
		{"bytes byte octets octet", Unit{Bytes, 1, 1}},
		{"packets packet pkts pkt", Unit{Packets, 1, 1}},
	} {
		for word := range strings.FieldsSeq(base.names) {
			n := len(name) - len(word)
			if n >= 0 && strings.EqualFold(name[n:], word) {
				return prefixed(name[:n], base.unit)
			}
		}
	}
	if name == "" {
		return Unit{}, false
	}
	prefix := name[:len(name)-1]
	switch name[len(name)-1] {
	case 'b':
		return prefixed(prefix, Unit{Bytes, 1, 8})
	case 'B':
		return prefixed(prefix, Unit{Bytes, 1, 1})
	case 'o': // the French octet: ko, Mo, Go
		if prefix == "k" || prefix != "" && prefix[0] < 'a' {
			return prefixed(prefix, Unit{Bytes, 1, 1})
		}
	case 'p', 'P':
		if isRate && prefix != "m" { // dashboards write mp/s for thousandths
			return prefixed(prefix, Unit{Packets, 1, 1})
		}
	}
	return Unit{}, false
}

func prefixed(prefix string, u Unit) (Unit, bool) {
	prefix = strings.ToLower(strings.TrimSpace(prefix))
	if prefix == "" {
		return u, true
	}
	i := strings.IndexByte("kmgtpe", prefix[0])
	if i < 0 {
		return Unit{}, false
	}
	switch prefix {
	case prefix[:1], [...]string{"kilo", "mega", "giga", "tera", "peta", "exa"}[i]:
		u.num *= math.Pow10(3 * (i + 1))
	case prefix[:1] + "i", [...]string{"kibi", "mebi", "gibi", "tebi", "pebi", "exbi"}[i]:
		u.num = math.Ldexp(u.num, 10*(i+1))
	default:
		return Unit{}, false
	}
	return u, true
}

func timeUnit(name string) (Unit, bool) {
	if name == "M" { // mega or month, but not minute
		return Unit{}, false
	}
	switch strings.ToLower(name) {
	case "ns", "nsec", "nanosecond", "nanoseconds":
		return Unit{Seconds, 1, 1e9}, true
	case "us", "µs", "μs", "usec", "µsec", "microsecond", "microseconds":
		return Unit{Seconds, 1, 1e6}, true
	case "ms", "msec", "msecs", "millis", "millisecond", "milliseconds":
		return Unit{Seconds, 1, 1e3}, true
	case "s", "sec", "secs", "second", "seconds":
		return Unit{Seconds, 1, 1}, true
	case "m", "min", "mins", "minute", "minutes":
		return Unit{Seconds, 60, 1}, true
	case "h", "hr", "hrs", "hour", "hours":
		return Unit{Seconds, 3600, 1}, true
	case "d", "day", "days":
		return Unit{Seconds, 86400, 1}, true
	case "w", "week", "weeks":
		return Unit{Seconds, 7 * 86400, 1}, true
	}
	return Unit{}, false
}
