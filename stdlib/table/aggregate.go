package table

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Aggregate describes a column of [Table.Group]: Name holds Function of each
// group's cells in Column. Missing cells are left out, an estimate counts as
// its value, and a group with too few cells gives a missing one.
type Aggregate struct {
	Name     string
	Function string // one of [Functions]
	Column   string // may be empty for "count", which then counts rows
	// Compute, if set, stands in for Function and Column.
	Compute func(group *Table) (Cell, error)
}

// Functions returns the names of the aggregate functions.
func Functions() []string {
	return []string{"count", "sum", "mean", "median", "sd", "min", "max", "first", "last"}
}

func (a Aggregate) apply(ctx context.Context, t *Table, groups [][]int) (Column, error) {
	if a.Compute != nil {
		return a.compute(ctx, t, groups)
	}
	if !slices.Contains(Functions(), a.Function) {
		return Column{}, fmt.Errorf("aggregate is %q; it must be one of %s", a.Function, strings.Join(Functions(), ", "))
	}
	cells := make([]Cell, len(groups))
	if a.Function == "count" && a.Column == "" {
		for g, rows := range groups {
			cells[g] = Integer(int64(len(rows)))
		}
		return Cells(a.Name, cells), nil
	}
	source, err := t.Column(a.Column)
	if err != nil {
		return Column{}, err
	}
	var numbers []float64
	if slices.Contains([]string{"sum", "mean", "median", "sd"}, a.Function) {
		if numbers, err = source.Floats(); err != nil {
			return Column{}, err
		}
	}
	for g, rows := range groups {
		if err := ctx.Err(); err != nil {
			return Column{}, err
		}
		rows = slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return source.At(i).kind == KindMissing })
		switch {
		case a.Function == "count":
			cells[g] = Integer(int64(len(rows)))
		case len(rows) == 0:
		case numbers != nil:
			cells[g] = Number(summarize(a.Function, pick(numbers, rows)))
		default:
			cells[g] = source.At(choose(a.Function, source, rows))
		}
	}
	return Cells(a.Name, cells), nil
}

func (a Aggregate) compute(ctx context.Context, t *Table, groups [][]int) (Column, error) {
	cells := make([]Cell, len(groups))
	for g, rows := range groups {
		group, err := t.take(ctx, rows)
		if err != nil {
			return Column{}, err
		}
		if cells[g], err = a.Compute(group); err != nil {
			return Column{}, err
		}
	}
	return Cells(a.Name, cells), nil
}

func summarize(function string, x []float64) float64 {
	switch function {
	case "sum":
		return floats.Sum(x)
	case "mean":
		return stat.Mean(x, nil)
	case "median":
		slices.Sort(x)
		return x[(len(x)-1)/2]/2 + x[len(x)/2]/2
	default:
		if len(x) < 2 {
			return math.NaN()
		}
		return stat.StdDev(x, nil)
	}
}

// choose returns the row that the function singles out.
func choose(function string, c Column, rows []int) int {
	order := func(a, b int) int { return compare(c.At(a), c.At(b)) }
	switch function {
	case "min":
		return slices.MinFunc(rows, order)
	case "max":
		return slices.MaxFunc(rows, order)
	case "first":
		return rows[0]
	default:
		return rows[len(rows)-1]
	}
}
