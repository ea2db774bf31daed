package trace

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/label"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

const timeNames = "t ts time date datetime stamp timestamp epoch epochtime unixtime unixtimestamp timeepoch second clock elapsed " +
	"elapsedtime reltime relativetime start starttime intervalstart arrival arrivaltime frametime frametimeepoch frametimerelative " +
	"firstseen datefirstseen flowstart startepoch stime"

func isTimeName(name string) bool {
	stem := sheet.Stem(name)
	for _, unit := range [...]string{"", "s", "sec", "seconds", "ms", "us", "ns", "utc", label.TimeSuffix(stem), "milliseconds"} {
		word, ok := strings.CutSuffix(stem, unit)
		if ok && oneOf(word, timeNames) {
			return true
		}
	}
	return false
}

// isEndName recognises the name of the time at which a row ends.
func isEndName(name string) bool {
	const ends = "end ended ending stop stopped release released disconnect disconnected hangup finish finished cleared exit"
	const others = "user point cause reason code party host ip port name status type by side office"
	return label.HasWord(name, ends) && !label.HasWord(name, others) ||
		oneOf(sheet.Stem(name), "endtime enddate endedat callend stoptime releasetime disconnecttime hanguptime lastseen datelastseen ltime "+
			"lastswitched acctstoptime")
}

func isGapName(name string) bool {
	stem := sheet.Stem(name)
	holds := func(part string) bool { return strings.Contains(stem, part) }
	return oneOf(stem, "gap iat deltat") || holds("interarrival") || holds("timedelta") || holds("deltatime")
}

// chooseTimes finds the times, and returns the columns that are still free for values.
func (t *tableReader) chooseTimes(free []*sheet.Column, named, values *sheet.Column) ([]*sheet.Column, error) {
	times := cmp.Or(named, t.table.WithRole(sheet.Time))
	span := cmp.Or(t.duration, t.end)
	if named == nil && times != nil && t.calls == nil && span != nil && span.Role == sheet.Unknown && !holdsStarts(t.table, times) {
		// The format knows nothing of these flows, so its time may be that of their records.
		times = cmp.Or(firstVarying(t.table, free, func(c *sheet.Column) bool { return holdsStarts(t.table, c) }), times)
	}
	hasRowPerSlot := !t.table.Named && values != nil && !t.needTimes && t.Values != "count"
	if times != nil || !hasRowPerSlot {
		t.stamps = joinStamps(t.table, times, values)
	}
	if t.stamps.column == nil && times == nil {
		var err error
		times, err = t.guessTimes(free, values)
		if err != nil {
			return nil, err
		}
	}
	if t.stamps.column == nil && times != nil {
		t.stamps = plainStamps(times)
	}
	if t.stamps.column != nil {
		t.facts.StampsEnd = t.facts.StampsEnd || t.stamps.areEnds()
		t.warnOfHalfStamps()
	}
	return t.besidesTimes(free), nil
}

// besidesTimes returns the columns that hold no times.
func (t *tableReader) besidesTimes(free []*sheet.Column) []*sheet.Column {
	return those(free, func(c *sheet.Column) bool {
		isStamp := c.Kind == sheet.Stamps && !sheet.IsDuration(c.Name) || t.stamps.column != nil && isTimeName(c.Name)
		return c.Role.Measures() || !isStamp && !t.stamps.uses(c)
	})
}

// guessTimes returns the column of times, or nil if each row is a slot.
func (t *tableReader) guessTimes(free []*sheet.Column, values *sheet.Column) (*sheet.Column, error) {
	table := t.table
	need := t.needTimes || t.Values == "count"
	free = those(free, func(c *sheet.Column) bool { return !c.Role.Measures() || len(free) == 1 })
	starts := those(free, func(c *sheet.Column) bool { return !isEndName(c.Name) })
	areStamps := func(c *sheet.Column) bool { return c.Kind == sheet.Stamps && !sheet.IsDuration(c.Name) }
	stamps := firstVarying(table, starts, areStamps)
	named := firstVarying(table, starts, func(c *sheet.Column) bool { return isTimeName(c.Name) })
	ends := firstVarying(table, free, func(c *sheet.Column) bool {
		first, _ := strconv.ParseFloat(c.Text(table.Sample[0]), 64)
		return (areStamps(c) || first >= 1e9 || t.duration != nil) && isEndName(c.Name)
	})
	begins := firstVarying(table, starts, func(c *sheet.Column) bool { return holdsStarts(table, c) })
	switch {
	case begins != nil && (t.duration != nil || t.end != nil) && t.calls == nil: // a flow's start, not the time of its record
		return begins, nil
	case !table.Named && values != nil && !need:
		epochs := firstVarying(table, free, func(c *sheet.Column) bool { return t.Values != "counter" && areEpochs(table, c) })
		if stamps != nil || epochs != nil {
			t.warn("each row was read as one slot; time_column: %d would use the times", cmp.Or(stamps, epochs).Index)
		}
		return nil, nil
	case named != nil && (named.Kind == sheet.Stamps || stamps == nil && (len(table.Columns) > 1 || need)):
		return named, nil
	case stamps != nil || ends != nil:
		return cmp.Or(stamps, ends), nil
	}
	for _, c := range table.Columns {
		if isTimeName(c.Name) && c.Kind == sheet.Words {
			return c, nil // so that its first cell is reported
		}
	}
	return t.guessBareTimes(those(free, func(c *sheet.Column) bool { return !c.Role.Measures() }), values, need)
}

// holdsStarts recognises dates under a name such as flow.start or FIRST_SWITCHED.
func holdsStarts(t *sheet.Table, c *sheet.Column) bool {
	first, _ := strconv.ParseFloat(c.Text(t.Sample[0]), 64)
	isDated := c.Kind == sheet.Stamps || first >= 1e9
	return isDated && (label.HasWord(c.Name, "start first begin") || sheet.Stem(c.Name) == "acctstarttime") && varies(t, c)
}

// guessBareTimes looks for times among numbers whose names say nothing.
func (t *tableReader) guessBareTimes(free []*sheet.Column, values *sheet.Column, need bool) (*sheet.Column, error) {
	table := t.table
	isPair := len(table.Columns) == 2 && (len(free) == 2 && values == nil || len(free) == 1 && values != nil && free[0].Index < values.Index)
	isAlone := need && len(free) == 1
	falls := 0
	if len(free) > 0 {
		falls = fall(table, free[0])
	}
	switch {
	case isPair && falls == 0 && (values == nil || need || t.Values != "counter") && !namesWork(free[0]), isAlone && falls == 0:
		if table.Named {
			t.warn("column %v never falls, and was read as the time; time_column or column says otherwise", free[0])
		}
		t.guessed = free[0]
		return free[0], nil
	case isAlone && values == nil && t.calls == nil:
		return nil, fmt.Errorf(`line %d: the numbers fall, so they are no times; give values: "gap" if they are the times between events, `+
			`or time_column: %v to sort them`, falls, free[0])
	case isPair && !table.Named && values == nil && !t.split:
		hint := ""
		if !t.needTimes {
			hint = ", column: 0 or 1 for a row per slot"
		}
		if table.Delimiter == ',' {
			hint += `, or decimal: "," if these are decimal commas`
		}
		return nil, fmt.Errorf("line %d: the first of two columns falls; give time_column: 0 if it holds times%s", falls, hint)
	case need:
		return nil, errors.New("no column is known to hold times; give time_column, one of " + table.List(table.Columns))
	case t.split && len(free) > 1 && areEpochs(table, free[0]) && !namesWork(free[0]):
		return free[0], nil
	}
	t.warnOfUnusedTimes(free, values)
	return nil, nil
}

func namesWork(c *sheet.Column) bool {
	said, _ := label.Read(c.Name)
	return said.Unit.Kind != 0
}

// firstVarying returns the first column that passes a test, or nil.
// One that stays the same, as the start of a query does, comes last.
func firstVarying(t *sheet.Table, columns []*sheet.Column, test func(*sheet.Column) bool) *sheet.Column {
	passed := prefer(those(columns, test), func(c *sheet.Column) bool { return varies(t, c) })
	if len(passed) == 0 {
		return nil
	}
	return passed[0]
}

func varies(t *sheet.Table, c *sheet.Column) bool { return len(slices.Compact(t.Cells(c))) > 1 }

// areEpochs recognises rising seconds since 1970, from 2001 to 2100.
func areEpochs(t *sheet.Table, c *sheet.Column) bool {
	first, _ := strconv.ParseFloat(c.Text(t.Sample[0]), 64)
	return first >= 1e9 && first <= 4.2e9 && varies(t, c) && fall(t, c) == 0
}

// warnOfUnusedTimes names a column that may hold times which were not recognised.
func (t *tableReader) warnOfUnusedTimes(free []*sheet.Column, values *sheet.Column) {
	table := t.table
	isFree := map[*sheet.Column]bool{}
	for _, c := range free {
		isFree[c] = true
	}
	for _, c := range table.Columns {
		spare := table.Named && isFree[c] && (values != nil || len(free) > 1) && !namesWork(c)
		cell := c.Text(table.Sample[0])
		isLeading := spare && c == free[0] && (values == nil || c.Index < values.Index)
		switch {
		case c.Kind == sheet.Words && countDigits(cell) >= 4 && strings.ContainsAny(cell, ":/- ") && t.Dt == 0:
			t.warn("%s in column %v is no known form of time, so each row was read as one slot; dt gives its length", sheet.Quote(cell), c)
			return
		case spare && isGapName(c.Name):
			t.warn(`each row was read as one slot; if column %v holds the gaps between rows, give values: "gap" and time_column: %[1]v`, c)
			return
		case (isLeading || spare && strings.Contains(sheet.Fold(c.Name), "time")) &&
			!table.IsIndex(c) && varies(table, c) && fall(table, c) == 0 && (t.Values != "counter" || areEpochs(table, c)):
			t.warn("each row was read as one slot; if column %v holds times, give time_column: %[1]v", c)
			return
		}
	}
}

func countDigits(text string) int {
	n := 0
	for _, c := range text {
		if c >= '0' && c <= '9' {
			n++
		}
	}
	return n
}

// fall returns the first sampled line at which a column's number falls, or 0.
func fall(t *sheet.Table, c *sheet.Column) int {
	mark, _ := decimalMark(t, c, "")
	previous, seen := 0.0, false
	for _, row := range t.Sample {
		figure, _ := field.Split(c.Text(row))
		plain, ok := field.Plain(figure, cmp.Or(mark, '.'))
		if !ok {
			continue
		}
		x, _ := strconv.ParseFloat(string(plain), 64)
		if seen && x < previous {
			return row.Line
		}
		previous, seen = x, true
	}
	return 0
}
