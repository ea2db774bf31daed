// Package field reads the text of one cell: a number as people write it, or a
// date and time.
//
// It scans plain decimals itself, because strconv needs each one cut out first
// and cannot give exact nanoseconds, and dates itself, because time.Parse needs
// the layout in advance.
package field

import (
	"math"
	"strconv"
)

// Decimal is ±digits × 10^exp, to 19 significant digits.
type Decimal struct {
	digits   uint64
	exp      int32
	negative bool
}

var powers = [...]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

// Scan reads the plain number that starts at b[i], such as 12, -0.5 or 1e-3,
// and returns where it ends, which is i if there is none.
func Scan(b []byte, i int) (d Decimal, end int) {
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
			d.exp++
		}
	}
	if j < len(b) && b[j] == '.' {
		first++
		for j++; j < len(b) && b[j]-'0' <= 9; j++ {
			if d.digits < 1e18 {
				d.digits = 10*d.digits + uint64(b[j]-'0')
				d.exp--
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

// Float returns the nearest float64 to d, which was scanned from text. It is
// infinite when d is too large.
func (d Decimal) Float(text []byte) float64 {
	if d.digits >= 1<<53 || d.exp > 0 || d.exp < -19 {
		x, _ := strconv.ParseFloat(string(text), 64) // a range error gives ±Inf
		return x
	}
	// Both operands are exact, so the quotient is correctly rounded.
	x := float64(int64(d.digits))
	if d.exp < 0 {
		x /= math.Pow10(int(-d.exp))
	}
	if d.negative {
		return -x
	}
	return x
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
	case float64(n)*float64(powers[exp]) > 1e19:
		return 0, false
	default:
		n *= powers[exp]
	}
	if d.negative {
		return -int64(n), n <= math.MaxInt64
	}
	return int64(n), n <= math.MaxInt64
}
