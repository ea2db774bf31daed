package trace

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// find returns the column that an option picks, or nil if it is not set.
func find(t *sheet.Table, option string, c Column) (*sheet.Column, error) {
	if !c.set {
		return nil, nil
	}
	found := t.Find(c.name)
	index, err := strconv.Atoi(c.name) // as a command line passes it
	if err != nil {
		index = c.index
	}
	switch {
	case len(found) == 1:
		return found[0], nil
	case len(found) > 1:
		return nil, fmt.Errorf("%s is %v, which names columns %d and %d; give its index", option, c, found[0].Index, found[1].Index)
	case t.At(index) != nil:
		return t.At(index), nil
	case !t.Named:
		return nil, fmt.Errorf("%s is %v, but there is no header, and the columns are %s", option, c, t.List(t.Columns))
	}
	return nil, fmt.Errorf("%s is %v, but the columns, counted from 0, are %s", option, c, t.List(t.Columns))
}

// isHeader reports a word that marks a comment as the header of a table.
func (o Options) isHeader(name string) bool {
	names := []string{o.Column.name, o.TimeColumn.name, "bytes", "bits"}
	for _, f := range o.Where {
		names = append(names, f.Column.name)
	}
	return isTimeName(name) || slices.ContainsFunc(names, func(want string) bool {
		return want != "" && sheet.Stem(want) == sheet.Stem(name)
	})
}

func isTimeName(name string) bool {
	stem := sheet.Stem(name)
	for _, unit := range [...]string{"", "s", "sec", "ms", "us", "ns", "utc", timeSuffix(stem)} {
		if word, ok := strings.CutSuffix(stem, unit); ok && oneOf(word,
			"t ts time date datetime stamp timestamp epoch epochtime unixtime unixtimestamp timeepoch second clock elapsed "+
				"elapsedtime reltime relativetime start starttime intervalstart arrival arrivaltime frametime frametimeepoch frametimerelative") {
			return true
		}
	}
	return false
}

func oneOf(word, list string) bool { return slices.Contains(strings.Fields(list), word) }

// choose picks the columns of times and of values. Either may be nil.
func (r *reading) choose(t *sheet.Table, taken []*sheet.Column) (times, values *sheet.Column, err error) {
	if times, err = find(t, "time_column", r.TimeColumn); err != nil {
		return nil, nil, err
	}
	if values, err = find(t, "column", r.Column); err != nil {
		return nil, nil, err
	}
	if times == nil {
		times = t.WithRole(sheet.Time)
	}
	if i := slices.IndexFunc(t.Columns, func(c *sheet.Column) bool { return c.Default }); values == nil && i >= 0 {
		values = t.Columns[i]
	}
	if times != nil && times == values {
		return nil, nil, fmt.Errorf("column and time_column are both %v", times)
	}
	free := slices.DeleteFunc(slices.Clone(t.Columns), func(c *sheet.Column) bool {
		isRowNumber := t.Named && len(t.Columns) > 1 && oneOf(sheet.Fold(c.Name)+".", ". #. no. nr. id. index. row. framenumber.") && c.Kind == sheet.Numbers &&
			(c.Name != "" && len(t.Columns) > 2 || t.IsIndex(c))
		return c.Kind <= sheet.Words || c.Role != sheet.Unknown && !c.Role.Measures() || c == times || c == values || isRowNumber || slices.Contains(taken, c)
	})
	if r.Values == "gap" && times == nil { // the one column that matters holds the gaps
		if values == nil {
			values, err = only(t, free, "gaps")
		}
		return values, nil, err
	}
	if times == nil {
		if times, err = r.guessTimes(t, free, values); err != nil {
			return nil, nil, err
		}
	}
	free = slices.DeleteFunc(free, func(c *sheet.Column) bool {
		return c == times || c.Kind == sheet.Stamps && !sheet.IsDuration(c.Name) || times != nil && isTimeName(c.Name)
	})
	switch {
	case r.Values == "count":
		values = nil
	case values == nil && (len(free) > 0 || times == nil):
		values, err = only(t, free, "values")
	case values == nil && len(t.Columns) > 1+len(taken):
		r.warn(`only the times were read, and each row counts 1, since no other of the columns %s holds numbers; values: "count" says so`, t.List(t.Columns))
	}
	return times, values, err
}

// guessTimes returns the column of times, or nil if each row is a slot.
func (r *reading) guessTimes(t *sheet.Table, free []*sheet.Column, values *sheet.Column) (*sheet.Column, error) {
	need := r.needTimes || r.Values == "count"
	stamps := firstVarying(t, free, func(c *sheet.Column) bool { return c.Kind == sheet.Stamps && !sheet.IsDuration(c.Name) })
	named := firstVarying(t, free, func(c *sheet.Column) bool { return isTimeName(c.Name) })
	switch {
	case !t.Named && values != nil && !need:
		if stamps < 0 {
			stamps = slices.IndexFunc(free, func(c *sheet.Column) bool { return r.Values != "counter" && areEpochs(t, c) })
		}
		if stamps >= 0 {
			r.warn("each row was read as one slot; time_column: %d would use the times", free[stamps].Index)
		}
		return nil, nil
	case named >= 0 && (stamps < 0 || free[named].Kind == sheet.Stamps) && (len(t.Columns) > 1 || need || free[named].Kind == sheet.Stamps):
		return free[named], nil
	case stamps >= 0:
		return free[stamps], nil
	}
	for _, c := range t.Columns {
		if isTimeName(c.Name) && c.Kind == sheet.Words {
			return c, nil // so that its first cell is reported
		}
	}
	pair := len(free) == 2 && values == nil || len(free) == 1 && values != nil && free[0].Index < values.Index
	switch {
	case len(free) == 0:
	case pair && len(t.Columns) == 2 && fall(t, free[0]) == 0 && (values == nil || need || r.Values != "counter"), need && len(free) == 1 && fall(t, free[0]) == 0:
		if t.Named {
			r.warn("column %v never falls, and was read as the time; time_column or column says otherwise", free[0])
		}
		r.guessed = free[0]
		return free[0], nil
	case need && len(free) == 1 && values == nil:
		return nil, fmt.Errorf(`line %d: the numbers fall, so they are no times; give values: "gap" if they are the times between events, or time_column: %v to sort them`,
			fall(t, free[0]), free[0])
	case pair && len(t.Columns) == 2 && !t.Named && values == nil:
		hint := ""
		if t.Delimiter == ',' {
			hint = `, or decimal: "," if these are decimal commas`
		}
		return nil, fmt.Errorf("line %d: the first of two columns falls; give time_column: 0 if it holds times, column: 0 or 1 for a row per slot%s", fall(t, free[0]), hint)
	}
	if need {
		return nil, errors.New("no column is known to hold times; give time_column, one of " + t.List(t.Columns))
	}
	r.warnOfUnusedTimes(t, free, values)
	return nil, nil
}

// firstVarying returns the index of the first column that passes a test, or -1.
// One that stays the same, as the start of InfluxDB's query does, comes last.
func firstVarying(t *sheet.Table, columns []*sheet.Column, test func(*sheet.Column) bool) int {
	if i := slices.IndexFunc(columns, func(c *sheet.Column) bool { return test(c) && varies(t, c) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(columns, test)
}

func varies(t *sheet.Table, c *sheet.Column) bool { return len(slices.Compact(t.Cells(c))) > 1 }

// areEpochs recognises rising seconds since 1970, from 2001 to 2100.
func areEpochs(t *sheet.Table, c *sheet.Column) bool {
	first, _ := strconv.ParseFloat(c.Text(t.Sample[0]), 64)
	return first >= 1e9 && first <= 4.2e9 && varies(t, c) && fall(t, c) == 0
}

func isGapName(name string) bool {
	stem := sheet.Stem(name)
	return oneOf(stem, "gap iat deltat") || strings.Contains(stem, "interarrival") || strings.Contains(stem, "timedelta") || strings.Contains(stem, "deltatime")
}

// warnOfUnusedTimes names a column that may hold times which were not recognised.
func (r *reading) warnOfUnusedTimes(t *sheet.Table, free []*sheet.Column, values *sheet.Column) {
	for _, c := range t.Columns {
		spare := t.Named && slices.Contains(free, c) && (values != nil || len(free) > 1)
		cell := c.Text(t.Sample[0])
		digits := len(cell) - len(strings.Map(func(r rune) rune {
			if r >= '0' && r <= '9' {
				return -1
			}
			return r
		}, cell))
		switch {
		case c.Kind == sheet.Words && digits >= 4 && strings.ContainsAny(cell, ":/- ") && r.Dt == 0:
			r.warn("%s in column %v is no known form of time, so each row was read as one slot; dt gives its length", sheet.Quote(cell), c)
			return
		case spare && isGapName(c.Name):
			r.warn(`each row was read as one slot; if column %v holds the gaps between rows, give values: "gap" and time_column: %[1]v`, c)
			return
		case spare && (c == free[0] && (values == nil || c.Index < values.Index) || strings.Contains(sheet.Fold(c.Name), "time")) &&
			!t.IsIndex(c) && varies(t, c) && fall(t, c) == 0 && (r.Values != "counter" || areEpochs(t, c)):
			r.warn("each row was read as one slot; if column %v holds times, give time_column: %[1]v", c)
			return
		}
	}
}

// only returns the column to read when no option names it.
func only(t *sheet.Table, free []*sheet.Column, what string) (*sheet.Column, error) {
	if len(free) == 0 {
		return nil, fmt.Errorf("no column holds %s; give column, one of %s", what, t.List(t.Columns))
	}
	likely := slices.DeleteFunc(slices.Clone(free), func(c *sheet.Column) bool {
		return what != "values" || !oneOf(sheet.Stem(c.Name), "bytes octets length len framelen size value")
	})
	switch {
	case len(free) == 1:
		return free[0], nil
	case len(likely) == 1:
		return likely[0], nil
	case len(t.Sample) == 1 && !t.Named:
		return nil, fmt.Errorf("there is one row of %d numbers; write a series one value to a line", len(free))
	}
	return nil, fmt.Errorf("%d columns may hold the %s; give column (an index counts from 0), one of %s", len(free), what, t.List(free))
}

// fall returns the first sampled line at which a column's number falls, or 0.
func fall(t *sheet.Table, c *sheet.Column) int {
	mark, _ := decimalMark(t, c, "")
	previous, seen := 0.0, false
	for _, row := range t.Sample {
		figure, _ := field.Split(c.Text(row))
		if plain, ok := field.Plain(figure, cmp.Or(mark, '.')); ok {
			x, _ := strconv.ParseFloat(string(plain), 64)
			if seen && x < previous {
				return row.Line
			}
			previous, seen = x, true
		}
	}
	return 0
}
