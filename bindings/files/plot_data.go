package files

import (
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/bindings/internal/cells"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/chart"
	"github.com/tscript/tscript/stdlib/table"
)

// plotData leaves a vec or a series packed, and lets an array hold estimates,
// text and gaps. The list comes first, or an array of estimates would become a
// vec and lose its intervals.
const plotData = "list|vec|series"

// asColumn takes a column of a table, or an argument of the kind plotData.
func asColumn(name string, v any) (table.Column, error) {
	if column, ok := v.(table.Column); ok {
		return column, nil
	}
	column, _, err := cells.Column(name, v)
	return column, err
}

func isText(column table.Column) bool {
	return column.Has(table.KindText) || column.Has(table.KindBool)
}

func setX(l *chart.Layer, name string, v any) error {
	column, err := asColumn(name, v)
	if err != nil {
		return err
	}
	if column.Has(table.KindTime) {
		return setDates(l, column)
	}
	if !isText(column) {
		l.X, err = column.Floats()
		return err
	}
	l.Names = make([]string, column.Len())
	for i := range l.Names {
		l.Names[i] = column.At(i).String()
	}
	return nil
}

// setDates counts a column's times in seconds from the first.
func setDates(l *chart.Layer, column table.Column) error {
	l.X = make([]float64, column.Len())
	for i := range l.X {
		cell := column.At(i)
		t := cell.Time()
		switch {
		case cell.Kind() == table.KindMissing:
			l.X[i] = math.NaN()
		case cell.Kind() != table.KindTime:
			return fmt.Errorf("%s holds dates, but in row %d it has %.40q", column.Name(), i, cell.Text())
		case l.Origin.IsZero():
			l.Origin = t
		default:
			l.X[i] = float64(t.Unix()-l.Origin.Unix()) + float64(t.Nanosecond()-l.Origin.Nanosecond())/1e9
		}
	}
	return nil
}

// setY also takes the intervals of estimates, unless the layer has its own.
func setY(l *chart.Layer, name string, v any) error {
	column, err := asColumn(name, v)
	if err != nil {
		return err
	}
	l.Y, err = column.Floats()
	if err != nil || l.Lo != nil || l.Hi != nil || !column.Has(table.KindEstimate) {
		return err
	}
	l.Lo, l.Hi = make([]float64, column.Len()), make([]float64, column.Len())
	for i := range l.Lo {
		l.Lo[i], l.Hi[i] = math.NaN(), math.NaN()
		cell := column.At(i)
		if cell.Kind() == table.KindEstimate {
			l.Lo[i], l.Hi[i] = cell.Estimate().Lo, cell.Estimate().Hi
		}
	}
	return nil
}

func readInterval(c *runtime.Call, l *chart.Layer) error {
	for i, end := range []*[]float64{&l.Lo, &l.Hi} {
		key := [...]string{"lo", "hi"}[i]
		if !c.Has(key) {
			continue
		}
		column, err := asColumn(key, c.Value(key))
		if err != nil {
			return err
		}
		if *end, err = column.Floats(); err != nil {
			return err
		}
	}
	return nil
}

// tabulate returns fn at each x.
func tabulate(c *runtime.Call, fn *runtime.Function) ([]any, error) {
	x, err := asColumn("x", c.Value("x"))
	if err := errors.Join(err, c.Reserve(128*int64(x.Len()))); err != nil {
		return nil, err
	}
	y := make([]any, x.Len())
	for i := range y {
		if y[i], err = fn.Call(cells.Value(x.At(i))); err != nil {
			return nil, fmt.Errorf("at x = %s: %w", x.At(i), err)
		}
	}
	return y, nil
}
