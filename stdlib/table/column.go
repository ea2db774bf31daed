package table

import (
	"fmt"
	"math"
)

// maxExact bounds the integers that a float64 holds exactly.
const maxExact = 1 << 53

// Column is a named list of cells.
type Column struct {
	name     string
	numbers  []float64 // the packed form, where NaN is a missing cell
	whole    bool      // the packed numbers are integers
	cells    []Cell    // nil if packed
	rounding Rounding  // that the numbers have had
}

// Numbers returns a column that shares x, which must not change afterwards.
func Numbers(name string, x []float64) Column { return Column{name: name, numbers: x} }

// Texts returns a column of text.
func Texts(name string, texts []string) Column {
	cells := make([]Cell, len(texts))
	for i, s := range texts {
		cells[i] = Text(s)
	}
	return Cells(name, cells)
}

// Cells returns a column of any cells, which must not change afterwards. A mix
// of integers and other numbers becomes numbers.
func Cells(name string, cells []Cell) Column {
	whole := true
	for _, c := range cells {
		switch {
		case c.kind == KindNumber:
			whole = false
		case c.kind > KindInteger || c.excess() != 0:
			return Column{name: name, cells: cells}
		}
	}
	numbers := make([]float64, len(cells))
	for i, c := range cells {
		numbers[i] = c.number.Value
		if c.kind == KindMissing {
			numbers[i] = math.NaN()
		}
	}
	return Column{name: name, numbers: numbers, whole: whole}
}

// Name returns the column's name.
func (c Column) Name() string { return c.name }

// Named returns the same cells under another name.
func (c Column) Named(name string) Column {
	c.name = name
	return c
}

// Len returns the number of cells.
func (c Column) Len() int { return len(c.numbers) + len(c.cells) }

// At returns cell i, counted from 0.
func (c Column) At(i int) Cell {
	switch {
	case c.cells != nil:
		return c.cells[i]
	case c.whole && !math.IsNaN(c.numbers[i]):
		return Integer(int64(c.numbers[i]))
	default:
		return Number(c.numbers[i])
	}
}

// Has reports whether any cell is of the given kind.
func (c Column) Has(kind Kind) bool {
	if c.cells == nil && kind > KindInteger {
		return false
	}
	for i := range c.Len() {
		if c.At(i).kind == kind {
			return true
		}
	}
	return false
}

// Numeric reports whether every cell is a number, an estimate or missing.
func (c Column) Numeric() bool { return !c.Has(KindText) && !c.Has(KindBool) && !c.Has(KindTime) }

// Floats returns the numbers, with an estimate's value for the estimate and NaN
// for a missing cell. The caller must not change them.
func (c Column) Floats() ([]float64, error) {
	if c.cells == nil {
		return c.numbers, nil
	}
	numbers := make([]float64, len(c.cells))
	for i, cell := range c.cells {
		x, ok := cell.Float()
		if !ok {
			if cell.kind != KindMissing {
				return nil, fmt.Errorf("column %q holds %.40q in row %d; it must hold numbers", c.name, cell.Text(), i)
			}
			x = math.NaN()
		}
		numbers[i] = x
	}
	return numbers, nil
}

func (c Column) take(rows []int) Column {
	if c.cells != nil {
		taken := Cells(c.name, pick(c.cells, rows))
		taken.rounding = c.rounding
		return taken
	}
	c.numbers = pick(c.numbers, rows)
	return c
}

func pick[T any](from []T, rows []int) []T {
	to := make([]T, len(rows))
	for i, row := range rows {
		to[i] = from[row]
	}
	return to
}
