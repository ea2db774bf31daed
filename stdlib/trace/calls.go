package trace

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// CallOptions say how to read call records. Of the embedded options, TimeColumn
// holds the starts, and Column the durations, in Unit or seconds.
type CallOptions struct {
	Options
	// EndColumn holds the ends of calls, for a file without durations.
	EndColumn Column
	// Key lists the columns, such as the cell's, in which a duplicate equals
	// another call, besides its start and duration. Nil stands for all columns.
	Key []Column
	// KeepDuplicates turns their removal off.
	KeepDuplicates bool
}

// Calls reads call records as events whose sizes are the durations in seconds.
// Duplicates, which billing systems often write, are removed with a warning.
func Calls(ctx context.Context, path string, o CallOptions) (series.Events, error) {
	return read(ctx, path, o.Options, func(r *reading) (series.Events, error) {
		r.needTimes = true
		switch {
		case r.isCapture():
			return series.Events{}, errors.New("this is a capture of packets, not a table of calls")
		case o.Dt != 0 || o.Start != "" || o.Repeated != "" || o.Values != "":
			return series.Events{}, errors.New("dt, start, repeated and values do not apply to calls")
		case o.Column.set && o.EndColumn.set:
			return series.Events{}, errors.New("give column for durations or end_column for ends, not both")
		}
		if err := r.readTable(&callReader{reading: r, options: o}); err != nil {
			return series.Events{}, err
		}
		return r.events()
	})
}

// callReader reads what call records have beyond a time and a value.
type callReader struct {
	*reading
	options CallOptions
	end     *clock
	// ends lacks the calls that are open, which have none.
	ends []int64
	open []bool
	key  []*sheet.Column
	keys []string
}

func (c *callReader) choose(t *sheet.Table, taken []*sheet.Column) (starts, durations *sheet.Column, err error) {
	if c.options.Key == nil {
		c.key = t.Columns
	}
	for _, k := range c.options.Key {
		column, err := find(t, "key", k)
		if column == nil {
			return nil, nil, errors.Join(err, onlyIf(err == nil, "a key names no column"))
		}
		c.key, taken = append(c.key, column), append(slices.Clip(taken), column)
	}
	end, err := find(t, "end_column", c.options.EndColumn)
	if err != nil {
		return nil, nil, err
	}
	if !c.Column.set && end == nil {
		if named := matching(t, sheet.IsDuration); len(named) > 1 {
			return nil, nil, errors.New("several columns hold durations; give column, one of " + t.List(named))
		} else if len(named) == 1 {
			c.Column = Index(named[0].Index)
		} else if named := matching(t, isEndName); len(named) == 1 {
			end = named[0]
		}
	}
	if end == nil {
		if !t.Named && len(t.Columns) == 2 && !c.TimeColumn.set && !c.Column.set { // records are often in the order of their ends
			c.TimeColumn, c.Column = Index(0), Index(1)
		}
		if starts, durations, err = c.reading.choose(t, taken); err == nil && durations == nil {
			err = errors.New("no column holds durations; give column or end_column, one of " + t.List(t.Columns))
		}
		return starts, durations, err
	}
	if c.end, err = c.newClock(t, end); err != nil {
		return nil, nil, err
	}
	c.Values = "count"
	return c.reading.choose(t, append(slices.Clip(taken), end))
}

func matching(t *sheet.Table, test func(name string) bool) []*sheet.Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(c *sheet.Column) bool { return !test(c.Name) })
}

func isEndName(name string) bool {
	return oneOf(sheet.Stem(name), "end endtime ended endedat callend stop stoptime release releasetime disconnect disconnecttime")
}

func (c *callReader) add(row sheet.Row) error {
	if c.end != nil {
		cell := c.end.column.Text(row)
		if c.open = append(c.open, field.Missing(cell)); !field.Missing(cell) {
			at, err := c.end.read(cell)
			if err != nil {
				return fmt.Errorf("in column %v, %w", c.end.column, err)
			}
			c.ends = append(c.ends, at)
		}
	}
	if !c.options.KeepDuplicates {
		var key strings.Builder
		for _, column := range c.key {
			key.WriteString(column.Text(row))
			key.WriteByte(0)
		}
		c.keys = append(c.keys, key.String())
	}
	return nil
}

// dateOrder returns the order that the ends have shown, if any.
func (c *callReader) dateOrder() field.Order {
	if c == nil || c.end == nil || c.end.calendar == nil || !c.end.calendar.dated {
		return ""
	}
	return c.end.calendar.settled()
}

func (c *callReader) finish(starts *clock) (err error) {
	if c.end != nil {
		if err := c.subtract(starts); err != nil {
			return err
		}
	}
	if i := slices.IndexFunc(c.values, func(v float64) bool { return v < 0 }); i >= 0 {
		return fmt.Errorf("line %d: the call lasts %g s; a duration must not be negative", c.line(i), c.values[i])
	}
	if !c.options.KeepDuplicates {
		return c.dropDuplicates()
	}
	return nil
}

// subtract turns the ends into durations.
func (c *callReader) subtract(starts *clock) (err error) {
	timeOfDay, dated := false, c.end.dated
	if calendar := c.end.calendar; calendar != nil {
		if c.ends, err = calendar.finish(c.ends, starts.calendar.settled()); err != nil {
			return err
		}
		timeOfDay, dated = !calendar.dated, calendar.dated
	}
	if dated != c.dated && !timeOfDay {
		return fmt.Errorf("the starts in column %v and the ends in column %v are not times of one kind", starts.column, c.end.column)
	}
	c.values = make([]float64, len(c.times))
	for i, start := range c.times {
		if c.open[i] {
			c.values[i] = math.NaN()
			continue
		}
		length := c.ends[0] - start
		c.ends = c.ends[1:]
		if timeOfDay {
			if c.dated {
				length -= offsetAt(start, c.zone)
			}
			// An end up to an hour before its start is a fault, not the next day.
			const hour = day / 24
			length = ((length+hour)%day+day)%day - hour
		}
		c.values[i] = float64(length) / 1e9
	}
	return nil
}

func offsetAt(t int64, zone *time.Location) int64 {
	_, offset := time.Unix(0, t).In(zone).Zone()
	return int64(offset) * 1e9
}

func (c *callReader) dropDuplicates() error {
	type call struct {
		start    int64
		duration float64
		key      string
	}
	seen, first := make(map[call]bool, len(c.keys)), 0
	var list []int
	for i, key := range c.keys {
		if i%(1<<16) == 0 && c.ctx.Err() != nil {
			return c.ctx.Err()
		}
		if k := (call{c.times[i], c.values[i], key}); !seen[k] {
			seen[k], list = true, append(list, i)
		} else if first == 0 {
			first = c.line(i)
		}
	}
	if first > 0 {
		c.warn(`removed %s among %d calls, first at line %d; duplicates: "keep" keeps them`, count(len(c.keys)-len(list), "duplicate"), len(c.keys), first)
		c.keep(list)
	}
	return nil
}
