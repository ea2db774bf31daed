package table

import (
	"cmp"
	"math"
	"strconv"
	"time"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/internal/display"
)

// Kind says what a cell holds.
type Kind uint8

// The kinds of cell.
const (
	KindMissing Kind = iota
	KindNumber
	KindInteger
	KindEstimate
	KindBool
	KindText
	KindTime
)

// Cell is one value of a table. The zero Cell is missing.
type Cell struct {
	kind    Kind
	offset  int16           // of a time, in minutes east of UTC
	nanos   int32           // of a time
	number  series.Estimate // only Value, unless the cell is an estimate
	integer int64           // also 1 for true, and a time's seconds since 1970
	text    string
}

// Number returns a cell that holds x. NaN gives a missing cell.
func Number(x float64) Cell {
	if math.IsNaN(x) {
		return Cell{}
	}
	return Cell{kind: KindNumber, number: series.Estimate{Value: x}}
}

// Integer returns a cell that holds i, and prints all its digits.
func Integer(i int64) Cell {
	return Cell{kind: KindInteger, number: series.Estimate{Value: float64(i)}, integer: i}
}

// Estimate returns a cell that holds e. It sorts and aggregates by its value.
func Estimate(e series.Estimate) Cell { return Cell{kind: KindEstimate, number: e} }

// Bool returns a cell that holds b.
func Bool(b bool) Cell {
	if b {
		return Cell{kind: KindBool, integer: 1}
	}
	return Cell{kind: KindBool}
}

// Text returns a cell that holds s.
func Text(s string) Cell { return Cell{kind: KindText, text: s} }

// Kind returns what the cell holds.
func (c Cell) Kind() Kind { return c.kind }

// Float returns the value of a number, an integer or an estimate.
func (c Cell) Float() (x float64, ok bool) {
	return c.number.Value, c.kind == KindNumber || c.kind == KindInteger || c.kind == KindEstimate
}

// Integer returns the value of a cell of [KindInteger].
func (c Cell) Integer() int64 { return c.integer }

// Estimate returns the value of a cell of [KindEstimate].
func (c Cell) Estimate() series.Estimate { return c.number }

// Bool returns the value of a cell of [KindBool].
func (c Cell) Bool() bool { return c.integer != 0 }

// Text returns the cell at full precision; of an estimate, only the value. A
// time follows RFC 3339, and a missing cell is empty.
func (c Cell) Text() string {
	switch c.kind {
	case KindNumber, KindEstimate:
		return exact(c.number.Value)
	case KindInteger:
		return strconv.FormatInt(c.integer, 10)
	case KindBool:
		return strconv.FormatBool(c.Bool())
	case KindTime:
		return c.Time().Format(time.RFC3339Nano)
	default:
		return c.text
	}
}

// String returns the cell for a reader: six significant digits, and control
// characters spelt out.
func (c Cell) String() string {
	switch c.kind {
	case KindMissing:
		return "-"
	case KindNumber:
		return display.Number(c.number.Value)
	case KindEstimate:
		e := c.number
		if !e.HasInterval() {
			return display.Number(e.Value)
		}
		return display.Number(e.Value) + " [" + display.Number(e.Lo) + ", " + display.Number(e.Hi) + "]"
	case KindTime:
		return c.showTime(c.timeDetail())
	default:
		return display.Line(c.Text())
	}
}

// Equal reports whether the cells sort as equal, as 1 and 1.0 do.
func (c Cell) Equal(d Cell) bool { return compare(c, d) == 0 }

// exact returns the shortest text that reads back as x.
func exact(x float64) string {
	size := math.Abs(x)
	switch {
	case math.IsInf(x, 0) || math.IsNaN(x):
		return display.Number(x)
	case size == 0 || size >= 1e-4 && size < 1e15:
		return strconv.FormatFloat(x, 'f', -1, 64)
	default:
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
}

// compare orders numbers, then booleans, then text, then times, then missing cells.
func compare(a, b Cell) int {
	return cmp.Or(
		cmp.Compare(a.rank(), b.rank()),
		cmp.Compare(a.number.Value, b.number.Value),
		cmp.Compare(a.excess(), b.excess()),
		cmp.Compare(a.nanos, b.nanos),
		cmp.Compare(a.text, b.text),
	)
}

func (c Cell) rank() Kind {
	switch c.kind {
	case KindMissing:
		return KindTime + 1
	case KindInteger, KindEstimate:
		return KindNumber
	default:
		return c.kind
	}
}

// excess is what the float leaves out: it tells apart booleans, times, and integers
// too large for a float, while 1 still equals 1.0.
func (c Cell) excess() int64 {
	if c.kind == KindBool || c.kind == KindTime || c.integer > maxExact || c.integer < -maxExact {
		return c.integer
	}
	return 0
}
