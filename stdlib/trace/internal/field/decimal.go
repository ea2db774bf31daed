// Package field reads the text of one cell: a number as people write it, or a
// date and time.
//
// It scans plain decimals itself, because strconv needs each one cut out first
// and cannot give exact nanoseconds, and dates itself, because time.Parse needs
// the layout in advance.
package field

import (
	"math"
	"math/bits"
	"strconv"
)

// Decimal is ±digits × 10^exp, to 19 significant digits.
type Decimal struct {
	digits   uint64
	exp      int32
	negative bool
	// long reports that further digits were dropped.
	long bool
}

var powers = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

// Scan reads the plain number that starts at b[i], such as 12, -0.5 or 1e-3,
// and returns where it ends, which is i if there is none.
func Scan(b []byte, i int) (d Decimal, end int) {
	// Most numbers have no sign and no exponent, and too few digits to overflow.
	j, point, digits := i, -1, uint64(0)
	for ; uint(j) < uint(len(b)); j++ {
		if c := b[j] - '0'; c <= 9 {
			digits = 10*digits + uint64(c)
		} else if b[j] == '.' && point < 0 && j > i {
			point = j
		} else {
			break
		}
	}
	if j == i || j-i > 19 || j < len(b) && b[j]|0x20 == 'e' {
		return scanAny(b, i)
	}
	if point < 0 {
		return Decimal{digits: digits}, j
	}
	return Decimal{digits: digits, exp: int32(point + 1 - j)}, j
}

func scanAny(b []byte, i int) (d Decimal, end int) {
	j := i
	if j < len(b) && (b[j] == '-' || b[j] == '+') {
		d.negative = b[j] == '-'
		j++
	}
	first := j
	for ; j < len(b) && b[j]-'0' <= 9; j++ {
		if d.digits < 1e18 {
			d.digits = 10*d.digits + uint64(b[j]-'0')
		} else {
			d.exp, d.long = d.exp+1, true
		}
	}
	if j < len(b) && b[j] == '.' {
		first++
		for j++; j < len(b) && b[j]-'0' <= 9; j++ {
			if d.digits < 1e18 {
				d.digits = 10*d.digits + uint64(b[j]-'0')
				d.exp--
			} else {
				d.long = true
			}
		}
	}
	if j == first {
		return d, i
	}
	if j < len(b) && b[j]|0x20 == 'e' {
		exp, end := exponent(b, j)
		d.exp += exp
		return d, end
	}
	return d, j
}

func exponent(b []byte, i int) (exp int32, end int) {
	j, sign := i+1, int32(1)
	if j < len(b) && (b[j] == '-' || b[j] == '+') {
		if b[j] == '-' {
			sign = -1
		}
		j++
	}
	for end = i; j < len(b) && b[j]-'0' <= 9; j++ {
		exp, end = min(10*exp+int32(b[j]-'0'), 1e6), j+1
	}
	return sign * exp, end
}

// Whole reports that the digits stand as they are, with no power of ten.
func (d Decimal) Whole() bool { return d.exp == 0 }

// Float returns the nearest float64 to d, which was scanned from text. It is
// infinite when d is too large.
func (d Decimal) Float(text []byte) float64 {
	if d.exp == 0 && !d.long && !d.negative {
		return float64(d.digits) // the common case, small enough to be inlined
	}
	return d.float(text)
}

func (d Decimal) float(text []byte) float64 {
	var x float64
	switch places := uint(-d.exp); {
	case d.digits < 1<<53 && places < uint(len(powers)-1): // both operands are exact, so the quotient is correctly rounded
		x = float64(int64(d.digits)) / float64(int64(powers[places]))
	case d.long || d.exp > 0 || int(-d.exp) >= len(powers):
		x, _ = strconv.ParseFloat(string(text), 64) // a range error gives ±Inf
		return x
	case d.exp == 0:
		x = float64(d.digits)
	case d.digits == 0:
	default:
		x = quotient(d.digits, powers[-d.exp])
	}
	if d.negative {
		return -x
	}
	return x
}

// quotient returns a/b correctly rounded. It divides to 62 or 63 bits, and sets
// the last if anything remains, so that the conversion sees no false tie.
func quotient(a, b uint64) float64 {
	za, zb := bits.LeadingZeros64(a), bits.LeadingZeros64(b)
	a <<= za
	q, rest := bits.Div64(a>>2, a<<62, b<<zb)
	if rest != 0 {
		q |= 1
	}
	return float64(int64(q)) * math.Float64frombits(uint64(1023+zb-za-62)<<52)
}

// Scaled returns d × 10^shift, rounded to an integer, and whether that fits.
func (d Decimal) Scaled(shift int) (int64, bool) {
	n := d.digits
	switch exp := int(d.exp) + shift; {
	case n == 0 || exp <= -len(powers):
		return 0, true
	case exp >= len(powers)-1:
		return 0, false
	case exp < 0:
		n = (n + powers[-exp]/2) / powers[-exp]
	default:
		var over uint64
		if over, n = bits.Mul64(n, powers[exp]); over != 0 {
			return 0, false
		}
	}
	if d.negative {
		return -int64(n), n <= math.MaxInt64
	}
	return int64(n), n <= math.MaxInt64
}
