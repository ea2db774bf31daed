package trace

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// serviceNames are the names of a call's length that do not say "duration".
const serviceNames = "dauer duree durée duracion duración durata connectedtime talking acctsessiontime " +
	"sertime servicetime servtime handletime handlingtime"

// guessDurations returns the column whose name says that it holds the durations, or nil.
func (t *tableReader) guessDurations() (*sheet.Column, error) {
	named := those(t.table.Columns, func(c *sheet.Column) bool { return c.Role == sheet.Duration || sheet.IsDuration(c.Name) })
	isWhole := func(c *sheet.Column) bool { return !isStageName(c.Name) }
	if !slices.ContainsFunc(named, isWhole) {
		others := those(t.table.Columns, func(c *sheet.Column) bool { return oneOf(sheet.Stem(c.Name), serviceNames) })
		if len(others) > 0 || t.firstUnknown(nil, isEndName) != nil {
			named = others
		}
	}
	whole := prefer(prefer(named, isWhole), func(c *sheet.Column) bool {
		return oneOf(sheet.Stem(c.Name), "duration callduration totalduration")
	})
	switch {
	case len(named) == 0:
		return nil, nil
	case len(whole) > 1:
		return nil, errors.New("several columns hold durations; give column, one of " + t.table.List(named))
	case len(named) > 1:
		t.note("several columns hold durations: %s", t.table.List(named))
	}
	return whole[0], nil
}

// isStageName recognises the time that a call spends ringing, waiting or on hold. Its holding time is the whole of it.
func isStageName(name string) bool {
	stem := sheet.Stem(name)
	begins := func(stage string) bool { return strings.HasPrefix(stem, stage) }
	return !begins("holding") && slices.ContainsFunc(strings.Fields("ring queue wait hold wrap ivr setup"), begins)
}

// guessEnds returns the column whose name says that it holds the ends of calls, or nil.
// Of several, such as the ends of a call's stages, it takes the first that is no stage's, and says so.
func (t *tableReader) guessEnds(starts *sheet.Column) *sheet.Column {
	known := t.table.WithRole(sheet.End)
	if known != nil {
		return known
	}
	first := t.firstUnknown(starts, isEndName)
	end := cmp.Or(t.firstUnknown(starts, func(name string) bool { return isEndName(name) && !isStageName(name) }), first)
	ends := those(t.table.Columns, func(c *sheet.Column) bool {
		isTime := c.Kind == sheet.Stamps && everyStamp(t.table, c, func(s field.Stamp) bool { return s.HasClock }) || areEpochs(t.table, c)
		return c != starts && isTime && isEndName(c.Name)
	})
	if len(ends) > 1 {
		t.warn("the calls were taken to end in column %v; end_column confirms it, or picks another of %s", end, t.table.List(ends))
	}
	return end
}
