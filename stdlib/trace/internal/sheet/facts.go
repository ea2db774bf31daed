package sheet

import (
	"errors"
	"io"
)

// Role is what a format knows a column to hold.
type Role int

// The roles. Those from Value on are measurements.
const (
	// Unknown leaves the column to be judged by its name and cells.
	Unknown Role = iota
	// Time is when a row begins, or ends if [Facts.StampsEnd] is set. A cell is a
	// stamp or a number, which is seconds unless the column has a unit.
	Time
	// End is when a row ends, and Duration how long it lasts. The row's work is
	// spread over that time.
	End
	Duration
	// Key tells the series of a file apart, as an interface's name does. Rows of
	// different keys are never added together.
	Key
	// Label describes a row, as an address or a port does. It is no measurement
	// even if it is a number, and is read only when an option names it.
	Label
	// Value is a measurement that may be an amount, a rate or a counter.
	Value
	Amount
	Rate
	Counter
)

// Measures reports a role whose column holds traffic.
func (r Role) Measures() bool { return r >= Value }

// Rival is another way to read a column, which the file cannot rule out.
type Rival struct {
	// Text says what the values would be, as in "bytes a minute".
	Text string
	// Values and Unit are the options that choose this reading.
	Values, Unit string
}

// Facts are what a format knows of a whole table.
type Facts struct {
	// Format names the tool's output for people, as in "an MRTG log".
	Format string
	// Events reports that rows are packets, requests or flows. They are summed into
	// slots, and a time without a row is idle.
	Events bool
	// StampsEnd reports that a row's time is the end of what it covers.
	StampsEnd bool
	// CallID holds what the legs of one call share, or is nil.
	CallID *Column
	// Step is the seconds that each row covers, or 0 if only the times tell.
	Step float64
	// Place, if set, names the row of a Line, where the data has no lines that a user could look up.
	Place func(line int) string
	// Notes are sentences on how the file was read, which go with the result.
	Notes []string
}

// SourceFunc makes a [Source] of a function.
type SourceFunc func() (Row, error)

// Next calls f.
func (f SourceFunc) Next() (Row, error) { return f() }

// Rows returns a [Source] of rows that are already in memory.
func Rows(rows []Row) Source {
	return SourceFunc(func() (Row, error) {
		if len(rows) == 0 {
			return Row{}, io.EOF
		}
		row := rows[0]
		rows = rows[1:]
		return row, nil
	})
}

// Declare returns a table whose layout is known. Each row of source is data, with
// a cell for each column: a number with a decimal point, a stamp, text, or "" for
// a missing value. A column needs only its Name and whatever else is known.
func Declare(facts Facts, columns []Column, source Source) (*Table, error) {
	t := &Table{Facts: facts, Named: true, Declared: true, Width: len(columns), source: source}
	for len(t.Sample) < sampleSize(len(columns)) {
		row, err := source.Next()
		if errors.Is(err, io.EOF) {
			t.ended = true
			break
		}
		if err != nil {
			return nil, err
		}
		t.Sample = append(t.Sample, row)
	}
	if len(t.Sample) == 0 {
		return nil, errors.New("there are no rows of data")
	}
	t.pending = t.Sample
	for i, c := range columns {
		c.Index, c.Span = i, 1
		c.Kind = t.commonKind(&c)
		t.Columns = append(t.Columns, &c)
	}
	return t, nil
}

// commonKind returns the kind of most of a column's sampled cells.
func (t *Table) commonKind(c *Column) Kind {
	if c.Role.Measures() {
		return Numbers
	}
	var counts [Stamps + 1]int
	for _, row := range t.Sample {
		counts[kindOf(c.Text(row))]++
	}
	kind, most := Empty, 1
	for k := Words; k <= Stamps; k++ {
		if counts[k] >= most {
			kind, most = k, counts[k]
		}
	}
	return kind
}

// sampleSize returns how many rows of this width decide a layout.
func sampleSize(width int) int { return max(minSample, min(sampleRows, sampleCells/max(width, 1))) }

// WithRole returns the first column of a role, or nil.
func (t *Table) WithRole(role Role) *Column {
	for _, c := range t.Columns {
		if c.Role == role {
			return c
		}
	}
	return nil
}
