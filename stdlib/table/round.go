package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Rounding says how many digits of a number to keep. The zero Rounding keeps all.
type Rounding struct {
	style roundingStyle
	count int
}

type roundingStyle int

const (
	unrounded roundingStyle = iota
	toDigits
	toDecimals
)

// Digits keeps n significant digits, from 1 to 17.
func Digits(n int) Rounding { return Rounding{toDigits, max(1, min(n, 17))} }

// Decimals keeps n digits after the point, from 0 to 30.
func Decimals(n int) Rounding { return Rounding{toDecimals, max(0, min(n, 30))} }

// apply rounds the shortest decimal form of x, with halves going away from zero as in a
// spreadsheet. So 2.675 becomes 2.68, although the nearest float lies just below it.
func (r Rounding) apply(x float64) float64 {
	if r.style == unrounded || math.IsNaN(x) || math.IsInf(x, 0) {
		return x
	}
	digits, exponent := decimalForm(x)
	keep := r.count
	if r.style == toDecimals {
		keep += exponent + 1
	}
	if keep >= len(digits) {
		return x
	}
	if keep < 0 {
		return 0
	}
	kept, _ := strconv.ParseUint("0"+digits[:keep], 10, 64) // at most 17 digits
	if digits[keep] >= '5' {
		kept++
	}
	rounded, err := strconv.ParseFloat(fmt.Sprintf("%de%d", kept, exponent+1-keep), 64)
	if err != nil { // beyond the largest float
		return x
	}
	return math.Copysign(rounded, x) + 0 // -0 + 0 is 0
}

// decimalForm returns the shortest digits of a finite x, and the power of ten of the first.
func decimalForm(x float64) (digits string, exponent int) {
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(x), 'e', -1, 64), "e")
	exponent, _ = strconv.Atoi(power)
	return strings.Replace(mantissa, ".", "", 1), exponent
}

// Round returns the column with its numbers and estimates rounded. Integers stay as they are.
// The column remembers the rounding, so that LaTeX and workbooks can keep its final zeros.
func (c Column) Round(r Rounding) Column {
	if c.whole || r.style == unrounded {
		return c
	}
	rounded := Column{name: c.name, rounding: r}
	if c.cells == nil {
		rounded.numbers = make([]float64, len(c.numbers))
		for i, x := range c.numbers {
			rounded.numbers[i] = r.apply(x)
		}
		return rounded
	}
	rounded.cells = make([]Cell, len(c.cells))
	for i, cell := range c.cells {
		if cell.kind == KindNumber || cell.kind == KindEstimate {
			e := &cell.number
			for _, part := range [...]*float64{&e.Value, &e.Lo, &e.Hi, &e.StdErr} {
				*part = r.apply(*part)
			}
		}
		rounded.cells[i] = cell
	}
	return rounded
}

// Decimals returns the number of decimals, if the column was rounded to some.
func (c Column) Decimals() (n int, ok bool) { return c.rounding.count, c.rounding.style == toDecimals }
