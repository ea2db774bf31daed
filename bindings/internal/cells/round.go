package cells

import (
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/stdlib/table"
)

// RoundingOptions declares the options that [Round] reads.
func RoundingOptions() runtime.Param {
	const kind = runtime.Integer + "|" + runtime.Map
	return runtime.Param{Name: "options", Help: "How to round. Integers are never rounded.", Keys: []runtime.Param{
		{Name: "digits", Kind: kind, Range: "[1, 17]", Optional: true, Single: true,
			Help: "The significant digits to keep, or a map that gives them for some columns."},
		{Name: "decimals", Kind: kind, Range: "[0, 30]", Optional: true, Single: true,
			Help: "The digits to keep after the point, or a map that gives them for some columns."},
	}}
}

// Round rounds a table as the call's options say. What is said of one column wins over what is said of all.
func Round(c *runtime.Call, t *table.Table) (*table.Table, error) {
	if !c.Has("digits") && !c.Has("decimals") {
		return t, nil
	}
	var general table.Rounding
	named := map[string]table.Rounding{}
	for _, option := range []roundingOption{{"digits", 1, 17, table.Digits}, {"decimals", 0, 30, table.Decimals}} {
		switch v := c.Value(option.key).(type) {
		case int:
			if general != (table.Rounding{}) {
				return nil, errors.New("digits and decimals are both given for all columns; give one, or a map such as {digits: {loss: 3}}")
			}
			general = option.rounding(v)
		case runtime.Record:
			if err := option.readColumns(t, v, named); err != nil {
				return nil, err
			}
		}
	}
	if err := c.Reserve(t.Bytes()); err != nil {
		return nil, err
	}
	columns := t.Columns()
	for j, column := range columns {
		rounding, ok := named[column.Name()]
		if !ok {
			rounding = general
		}
		columns[j] = column.Round(rounding)
	}
	return table.New(columns...)
}

type roundingOption struct {
	key         string
	least, most float64
	rounding    func(n int) table.Rounding
}

func (o roundingOption) readColumns(t *table.Table, counts runtime.Record, into map[string]table.Rounding) error {
	for _, f := range counts {
		if _, err := t.Column(f.Name); err != nil {
			return fmt.Errorf("%s: %w", o.key, err)
		}
		cell, _ := Of(f.Value)
		n, isNumber := cell.Float()
		if !isNumber || n != math.Trunc(n) || n < o.least || n > o.most {
			return fmt.Errorf("%s of column %q must be a whole number from %g to %g", o.key, f.Name, o.least, o.most)
		}
		if _, twice := into[f.Name]; twice {
			return fmt.Errorf("column %q has both digits and decimals; give one", f.Name)
		}
		into[f.Name] = o.rounding(int(n))
	}
	return nil
}
