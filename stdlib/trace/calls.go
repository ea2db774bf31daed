package trace

import (
	"context"
	"errors"
	"hash/maphash"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// CallOptions say how to read call records. Of the embedded options, TimeColumn
// holds the starts, and Column the durations, in Unit or seconds.
type CallOptions struct {
	Options
	// EndColumn holds the ends of calls, for a file that lacks their durations or their starts.
	EndColumn Column
	// Key lists the columns, such as the cell's, in which a duplicate equals
	// another call, besides its start and duration. Nil stands for all columns.
	Key []Column
	// KeepDuplicates turns their removal off, and the merging of a call's legs.
	KeepDuplicates bool
}

// Calls reads call records as events whose sizes are the durations in seconds.
// Duplicates, which billing systems often write, are removed with a warning, and
// rows with one call's id and one start count as one call.
func Calls(ctx context.Context, path string, o CallOptions) (series.Events, error) {
	return read(ctx, path, o.Options, func(r *reading) (series.Events, error) {
		r.needTimes = true
		switch {
		case r.isCapture():
			return series.Events{}, errors.New("this is a capture of packets, not a table of calls")
		case o.Dt != 0 || o.Start != "" || o.Repeated != "" || o.Values != "" || o.Speed != 0 || o.DurationColumn.set:
			return series.Events{}, errors.New("dt, start, repeated, values, speed and duration_column do not apply to calls")
		case o.Column.set && o.EndColumn.set && o.TimeColumn.set:
			return series.Events{}, errors.New("give two of time_column for starts, column for durations and end_column for ends, not all three")
		}
		calls := &callReader{options: o, seed: maphash.MakeSeed()}
		t := &tableReader{reading: r, calls: calls}
		if err := t.read(); err != nil {
			return series.Events{}, err
		}
		r.values = r.lengths
		if t.duration != nil {
			r.note("the durations come from column %v", t.duration)
		} else {
			r.note("each call lasts from its start to the time in column %v", t.end)
		}
		if err := r.dropDuplicates(calls); err != nil {
			return series.Events{}, err
		}
		if err := r.order(); err != nil {
			return series.Events{}, err
		}
		return r.events()
	})
}

// callReader reads what tells one call from another.
type callReader struct {
	options CallOptions
	key     []*sheet.Column
	// id is the column that the legs of a call share, or nil.
	id *sheet.Column
	// keys and ids hold a hash for each row. Two calls of one start and length have the same by a chance of 2^-64.
	keys, ids []uint64
	seed      maphash.Seed
}

// chooseForCalls finds two of the starts, the durations and the ends.
func (t *tableReader) chooseForCalls(free []*sheet.Column, starts, durations *sheet.Column) error {
	t.keys = nil
	if err := t.calls.chooseKey(t.table); err != nil {
		return err
	}
	end, err := find(t.table, "end_column", t.calls.options.EndColumn)
	if err != nil {
		return err
	}
	if durations == nil && end == nil {
		durations, err = t.guessDurations()
		if err != nil {
			return err
		}
	}
	if durations == nil && end == nil {
		end = t.guessEnds(starts)
	}
	switch {
	case durations != nil && end != nil:
		starts, end, t.facts.StampsEnd = end, nil, true
	case !t.table.Named && len(t.table.Columns) == 2 && starts == nil && durations == nil && end == nil:
		starts, durations = t.table.Columns[0], t.table.Columns[1] // records are often in the order of their ends
	}
	t.duration, t.end = durations, end
	free = those(free, func(c *sheet.Column) bool {
		return c != starts && c != durations && c != end && (t.calls.options.Key == nil || !slices.Contains(t.calls.key, c))
	})
	mayStart := func(c *sheet.Column) bool {
		return c.Kind == sheet.Stamps && !sheet.IsDuration(c.Name) || isTimeName(c.Name)
	}
	if end != nil && starts == nil && !slices.ContainsFunc(free, mayStart) {
		// With ends and no starts, the durations must be there.
		t.duration, _ = t.guessDurations()
		if t.duration != nil || end.Kind == sheet.Stamps {
			starts, t.end, t.facts.StampsEnd = end, nil, true
		}
	}
	rest, err := t.chooseTimes(free, starts, t.duration)
	if err != nil || t.duration != nil || t.end != nil && !t.stamps.uses(t.end) {
		return err
	}
	if len(rest) == 0 {
		rest = those(free, func(c *sheet.Column) bool { return !t.stamps.uses(c) && sheet.Stem(c.Name) == "seconds" })
	}
	if len(rest) == 0 {
		return errors.New("no column holds durations; give column or end_column, one of " + t.table.List(t.table.Columns))
	}
	t.end = nil
	t.duration, err = only(t.table, rest, "durations")
	hasOthers := len(t.table.Columns) > len(t.stamps.parts)+len(t.filters)+1
	if err == nil && t.table.Named && hasOthers && sheet.Stem(t.duration.Name) != "seconds" {
		t.warn("no column is named as the durations, so %v, the only one of numbers, was taken; column confirms it or picks another", t.duration)
	}
	return err
}

func (c *callReader) chooseKey(t *sheet.Table) error {
	for _, k := range c.options.Key {
		column, err := find(t, "key", k)
		if column == nil {
			return errors.Join(err, onlyIf(err == nil, "a key names no column"))
		}
		c.key = append(c.key, column)
	}
	if c.options.Key != nil {
		return nil
	}
	c.key, c.id = t.Columns, t.CallID
	for _, column := range t.Columns {
		if c.id == nil && oneOf(sheet.Stem(column.Name), "uniqueid linkedid callid calluuid") {
			c.id = column
		}
	}
	return nil
}

func (c *callReader) add(row sheet.Row) {
	if c.options.KeepDuplicates {
		return
	}
	var key maphash.Hash
	key.SetSeed(c.seed)
	for _, column := range c.key {
		key.WriteString(column.Text(row))
		key.WriteByte(0)
	}
	c.keys = append(c.keys, key.Sum64())
	if c.id == nil {
		return
	}
	id, text := uint64(0), c.id.Text(row)
	if !field.Missing(text) && text != "0" {
		id = maphash.String(c.seed, text)
	}
	c.ids = append(c.ids, id)
}

// dropDuplicates removes the rows that repeat another, and keeps the longest leg of each call.
func (r *reading) dropDuplicates(c *callReader) error {
	if c.options.KeepDuplicates {
		return nil
	}
	if err := job.Reserve(r.ctx, 12*float64(len(c.keys))); err != nil {
		return err
	}
	type call struct {
		start       int64
		length, key uint64
	}
	seen, firstLeg := make(map[call]bool, len(c.keys)), map[call]int{}
	var kept, duplicates, legs []int
	for i, key := range c.keys {
		if i%(1<<16) == 0 && r.ctx.Err() != nil {
			return r.ctx.Err()
		}
		row := call{r.times[i], math.Float64bits(r.values[i]), key}
		if seen[row] {
			duplicates = append(duplicates, i)
			continue
		}
		seen[row] = true
		if c.id != nil && c.ids[i] != 0 {
			whole := call{start: r.times[i], key: c.ids[i]}
			first, found := firstLeg[whole]
			if found {
				if r.values[i] > r.values[first] || math.IsNaN(r.values[first]) {
					r.values[first] = r.values[i]
				}
				legs = append(legs, i)
				continue
			}
			firstLeg[whole] = i
		}
		kept = append(kept, i)
	}
	if duplicates != nil {
		r.warn(`removed %s among %d calls, first at line %d; duplicates: "keep" keeps them`,
			count(len(duplicates), "duplicate"), len(c.keys), r.line(duplicates[0]))
	}
	if legs != nil {
		r.warn(`merged %s into an earlier one with the same start and the same %v, first at line %d, as legs of one call that lasts as long `+
			`as the longest; duplicates: "keep" keeps them`, count(len(legs), "row"), c.id, r.line(legs[0]))
	}
	if len(kept) < len(c.keys) {
		r.keep(kept)
	}
	return nil
}
