package trace

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/units"
)

// Column picks a column of a table. The zero Column leaves the choice to the
// reader.
type Column struct {
	name  string
	index int
	set   bool
}

// Named picks the column with this header. Case, punctuation and a unit in
// brackets count only where they tell two columns apart.
func Named(name string) Column { return Column{name: name, index: -1, set: true} }

// Index picks a column by its place, from 0.
func Index(i int) Column { return Column{index: i, set: true} }

// String returns the name in quotes, or the index.
func (c Column) String() string {
	if c.name != "" {
		return strconv.Quote(c.name)
	}
	return strconv.Itoa(c.index)
}

// Filter keeps the rows whose cell in a column has this text.
type Filter struct {
	Column Column
	Text   string
}

// Options say what a file does not.
type Options struct {
	// Dt is the length of a slot in seconds. With 0, the file's times give it,
	// or it is 1 if there are none.
	Dt float64
	// AutoDt lets rows and packets at uneven times choose a Dt, if that is 0.
	AutoDt bool
	// Start is when the first slot begins: seconds on the file's clock, or a
	// date and time. It is text so that no digit of an epoch is lost.
	Start string
	// Column holds the values, and TimeColumn the times.
	Column, TimeColumn Column
	// DurationColumn holds each row's duration or its end, over which its work is
	// spread. It is found by its usual names; the name "none" turns that off.
	DurationColumn Column
	// Speed is the link's, in bytes per second. It turns percentages into rates,
	// and a rate of over twice as much is set aside.
	Speed float64
	// Values is "amount", "rate", "counter", "gap", or "count" for 1 a row. By
	// default it is what the file shows, and otherwise "amount".
	Values string
	// Unit is that of values written without one, such as "bit" or "Mbit/s".
	// It overrides the header's, and "none" keeps the file's numbers.
	Unit string
	// TimeUnit is that of numeric times, such as "ms", or "excel" for the day
	// numbers of spreadsheets.
	TimeUnit string
	// DateOrder is "dmy", "mdy" or "ymd".
	DateOrder string
	// Zone is that of stamps written without one, such as "Europe/Paris". It
	// defaults to UTC.
	Zone string
	// Missing treats empty slots: "interpolate", "previous", "zero", "drop" or
	// "error". By default a few are interpolated, and many are an error.
	Missing string
	// Repeated merges rows of one time: "sum", "mean", "first" or "last".
	Repeated string
	// CounterBits, 32 or 64, makes every fall of a counter a wrap.
	CounterBits int
	// Where keeps the rows that pass every filter.
	Where []Filter
	// Delimiter is one character; " " stands for any run of blanks.
	Delimiter string
	// Decimal is the decimal mark, "." or ",".
	Decimal string
	// Skip is the number of lines to pass over before anything is read.
	Skip int
	// Sheet names a sheet of a workbook.
	Sheet string
	// Stdin is what the path "-" reads. Nil refuses that path.
	Stdin io.Reader
	// StdinName is what messages call Stdin. It defaults to "standard input".
	StdinName string

	// typeName is that of the options which the caller set, if these only stand for them.
	typeName string
}

func (o Options) validate() error {
	for _, c := range []struct{ name, value, choices string }{
		{"values", o.Values, "amount rate counter gap count"},
		{"date_order", o.DateOrder, "dmy mdy ymd"},
		{"missing", o.Missing, "interpolate previous zero drop error"},
		{"repeated", o.Repeated, "sum mean first last"},
		{"decimal", o.Decimal, ". ,"},
	} {
		choices := strings.Fields(c.choices)
		if c.value != "" && !slices.Contains(choices, c.value) {
			return fmt.Errorf("%s is %q; it must be one of %q", c.name, c.value, choices)
		}
	}
	switch {
	case o.Dt != 0 && !(o.Dt >= 1e-9 && o.Dt <= 1e9):
		return fmt.Errorf("dt is %g; it must lie in [1e-9, 1e9]", o.Dt)
	case o.CounterBits != 0 && o.CounterBits != 32 && o.CounterBits != 64:
		return fmt.Errorf("counter_bits is %d; it must be 32 or 64", o.CounterBits)
	case !(o.Speed >= 0) || math.IsInf(o.Speed, 0):
		return fmt.Errorf("speed is %g; it must be positive and finite", o.Speed)
	case o.CounterBits != 0 && o.Values != "counter" && o.Values != "":
		return fmt.Errorf(`counter_bits is %d, which needs values: "counter"`, o.CounterBits)
	case o.Skip < 0:
		return fmt.Errorf("skip is %d; it must not be negative", o.Skip)
	case len(o.Delimiter) > 1 || strings.ContainsAny(o.Delimiter, "\"\r\n\x00.+-eE0123456789"):
		return fmt.Errorf(`delimiter is %q; it must be one character, such as ",", ";", "\t" or " "`, o.Delimiter)
	}
	if _, err := units.Lookup(o.Unit); err != nil && o.Unit != "" && o.Unit != "none" {
		return fmt.Errorf("unit: %w", err)
	}
	u, _ := units.Lookup(o.TimeUnit)
	if u.Kind != units.Seconds && o.TimeUnit != "" && o.TimeUnit != "excel" {
		return fmt.Errorf(`time_unit is %q; it must be a unit of time, such as "s" or "ms", or "excel"`, o.TimeUnit)
	}
	_, err := o.location()
	return err
}

// tableOptions names the options that are set and describe a table, which a capture is not.
func (o Options) tableOptions() []string {
	var names []string
	for _, option := range []struct {
		name string
		set  bool
	}{
		{"column", o.Column.set}, {"time_column", o.TimeColumn.set}, {"time_unit", o.TimeUnit != ""}, {"date_order", o.DateOrder != ""},
		{"unit", o.Unit != "" && !oneOf(o.Unit, "B byte bytes")}, {"values", o.Values != "" && !oneOf(o.Values, "amount count")},
		{"missing", o.Missing != ""}, {"repeated", o.Repeated != ""}, {"counter_bits", o.CounterBits != 0},
		{"delimiter", o.Delimiter != ""}, {"decimal", o.Decimal != ""}, {"skip", o.Skip != 0}, {"sheet", o.Sheet != ""},
		{"duration_column", o.DurationColumn.set},
	} {
		if option.set {
			names = append(names, option.name)
		}
	}
	return names
}

func (o Options) location() (*time.Location, error) {
	zone, err := time.LoadLocation(o.Zone)
	if err != nil {
		return nil, fmt.Errorf(`zone is %q, which this system does not know; zones look like "Europe/Paris"`, o.Zone)
	}
	return zone, nil
}

// slot returns Dt in nanoseconds, whole if only rounding keeps it from being.
func (o Options) slot() float64 {
	ns := o.Dt * 1e9
	whole := math.Round(ns)
	if math.Abs(ns-whole) <= 1e-15*ns {
		return whole
	}
	return ns
}
