package trace

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// layout says which columns are read, and as what. Any may be absent.
type layout struct {
	stamps stamps
	// duration or end says how long a row lasts.
	duration, end *sheet.Column
	// measured holds the columns of values, and keys those that tell series apart.
	measured, keys []*sheet.Column
}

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

// oneOf reports whether a list of words, parted by blanks, holds this one.
func oneOf(word, list string) bool {
	for listed := range strings.FieldsSeq(list) {
		if listed == word {
			return true
		}
	}
	return false
}

// those returns the columns that pass a test.
func those(columns []*sheet.Column, test func(*sheet.Column) bool) []*sheet.Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c *sheet.Column) bool { return !test(c) })
}

// choose fills the layout from the options, the format, and the names and cells of the columns.
func (t *tableReader) choose() error {
	times, errTimes := find(t.table, "time_column", t.TimeColumn)
	values, errValues := find(t.table, "column", t.Column)
	by, errBy := find(t.table, "by", t.by)
	if err := errors.Join(errTimes, errValues, errBy); err != nil {
		return err
	}
	if times != nil && times == values {
		return fmt.Errorf("column and time_column are both %v", times)
	}
	if by != nil {
		t.keys = append(t.keys, by)
	}
	if t.Repeated == "" || t.split && by == nil {
		t.keys = append(t.keys, those(t.table.Columns, func(c *sheet.Column) bool { return c.Role == sheet.Key && c != by })...)
	}
	free := those(t.table.Columns, func(c *sheet.Column) bool {
		isOpen := c.Role == sheet.Unknown || c.Role.Measures()
		return isOpen && c.Kind > sheet.Words && c != times && c != values && c != by && !t.isRowNumber(c) && !slices.Contains(t.filters, c)
	})
	switch {
	case t.calls != nil:
		return t.chooseForCalls(free, times, values)
	case t.Values == "gap":
		return t.chooseGaps(free, times, values)
	}
	if err := t.chooseSpan(values); err != nil {
		return err
	}
	if t.DurationColumn.set {
		free = those(free, func(c *sheet.Column) bool { return c != t.duration && c != t.end })
	}
	free, err := t.chooseTimes(free, times, values)
	if err == nil {
		err = t.chooseValues(free, values)
	}
	t.confirmSpan()
	return err
}

func (t *tableReader) isRowNumber(c *sheet.Column) bool {
	n := len(t.table.Columns)
	isNamedSo := c.Name == "" || oneOf(sheet.Fold(c.Name), "# no nr id index row framenumber")
	return t.table.Named && n > 1 && isNamedSo && c.Kind == sheet.Numbers && (c.Name != "" && n > 2 || t.table.IsIndex(c))
}

// chooseGaps takes the gaps from time_column, or else from the one column that matters.
func (t *tableReader) chooseGaps(free []*sheet.Column, gaps, values *sheet.Column) (err error) {
	switch {
	case gaps != nil:
		t.stamps = plainStamps(gaps)
		return t.chooseValues(t.besidesTimes(free), values)
	case values == nil:
		values, err = only(t.table, free, "gaps")
	}
	if err == nil {
		t.stamps = plainStamps(values)
	}
	return err
}

// chooseValues picks the columns of values among the free ones, unless one is named.
func (t *tableReader) chooseValues(free []*sheet.Column, named *sheet.Column) error {
	switch {
	case t.Values == "count":
		return nil
	case named != nil:
		t.measured = []*sheet.Column{named}
		return nil
	case len(free) == 0 && t.stamps.column != nil:
		if len(t.table.Columns) > len(t.stamps.parts)+len(t.filters)+len(t.keys) {
			t.warn(`only the times were read, and each row counts 1, since no other of the columns %s holds numbers; values: "count" says so`,
				t.table.List(t.table.Columns))
		}
		return nil
	}
	free = prefer(free, func(c *sheet.Column) bool { return c != t.duration && c != t.end })
	free = prefer(free, func(c *sheet.Column) bool {
		return !isKeyName(c.Name) && !oneOf(sheet.Stem(c.Name), "ifspeed ifhighspeed")
	})
	if t.Speed != 0 {
		free = prefer(free, t.holdsPercentages)
	}
	if t.split && len(free) > 0 && (!t.by.set || len(likelyValues(free)) != 1) {
		t.measured = prefer(free, func(c *sheet.Column) bool { return !sheet.IsDuration(c.Name) })
		return nil
	}
	if t.Speed == 0 {
		free = prefer(free, func(c *sheet.Column) bool { return !t.holdsPercentages(c) })
	}
	c, err := only(t.table, free, "values")
	if err == nil {
		t.measured = []*sheet.Column{c}
	}
	return err
}

// prefer returns the columns that pass a test, or all of them if none does.
func prefer(columns []*sheet.Column, test func(*sheet.Column) bool) []*sheet.Column {
	passed := those(columns, test)
	if len(passed) == 0 {
		return columns
	}
	return passed
}

func (t *tableReader) holdsPercentages(c *sheet.Column) bool {
	said, _ := label.Read(c.Name)
	return said.Percent || c.Share || strings.HasSuffix(c.Text(t.table.Sample[0]), "%")
}

// likelyValues returns the columns that their format or their names mark as the traffic.
func likelyValues(free []*sheet.Column) []*sheet.Column {
	marked := those(free, func(c *sheet.Column) bool { return c.Default })
	if len(marked) > 0 {
		return marked
	}
	return those(free, func(c *sheet.Column) bool {
		return oneOf(sheet.Stem(c.Name), "bytes octets length len framelen size value")
	})
}

// only returns the column to read when no option names it.
func only(t *sheet.Table, free []*sheet.Column, what string) (*sheet.Column, error) {
	likely := likelyValues(free)
	switch {
	case len(free) == 0:
		return nil, fmt.Errorf("no column holds %s; give column, one of %s", what, t.List(t.Columns))
	case len(free) == 1:
		return free[0], nil
	case len(likely) == 1 && what == "values":
		return likely[0], nil
	case len(t.Sample) == 1 && !t.Named:
		return nil, fmt.Errorf("there is one row of %d numbers; write a series one value to a line", len(free))
	}
	return nil, fmt.Errorf("%d columns may hold the %s; give column (an index counts from 0), one of %s", len(free), what, t.List(free))
}
