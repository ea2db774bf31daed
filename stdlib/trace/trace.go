package trace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/trace/internal/input"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// Series reads the work per slot from the file at path.
//
// A file without times has a row per slot. Times on an even grid give the slot
// length. Other rows, and packets, are summed into slots of o.Dt from o.Start,
// and a last partial slot is dropped. The result's Unit is "bytes" when the
// file or the options name a unit of size or rate.
func Series(ctx context.Context, path string, o Options) (series.Series, error) {
	return read(ctx, path, o, func(r *reading) (s series.Series, err error) {
		if r.isCapture() {
			s, err = r.binCapture()
		} else if err = r.readTable(nil); err == nil {
			s, err = r.slots()
		}
		if err != nil {
			return s, err
		}
		return s, s.Validate()
	})
}

// Events reads the time and size of each packet or row of the file at path, in
// the order of their times. A single column holds times, or with Values "gap"
// the n gaps between n+1 events.
func Events(ctx context.Context, path string, o Options) (series.Events, error) {
	return read(ctx, path, o, func(r *reading) (e series.Events, err error) {
		r.needTimes = true
		switch {
		case o.Dt != 0 || o.Start != "" || o.Repeated != "":
			err = errors.New("dt, start and repeated apply to a series, not to events")
		case r.isCapture():
			err = r.readCapture()
		default:
			err = r.readTable(nil)
		}
		if err != nil {
			return e, err
		}
		return r.events()
	})
}

// reading is the state of one file on its way to a result.
type reading struct {
	Options
	rows
	ctx        context.Context
	path, name string
	file       *input.File
	zone       *time.Location
	// needTimes reports that the result is events.
	needTimes bool
	// guessed is a column taken for the times only because its sample never falls.
	guessed *sheet.Column
	// how holds sentences on how the file was read.
	how []string
}

// read opens a file for do, and puts its name in front of any error.
func read[T any](ctx context.Context, path string, o Options, do func(*reading) (T, error)) (T, error) {
	var none T
	if err := o.validate(); err != nil {
		return none, err
	}
	if path == "" {
		return none, errors.New(`the path is empty; name a file, or "-" for standard input`)
	}
	r := &reading{Options: o, ctx: ctx, path: path, name: path}
	r.zone, _ = o.location() // validated above
	if path == "-" {
		r.name = cmp.Or(o.StdinName, "standard input")
	}
	var err error
	if r.file, err = input.Open(ctx, path, o.Stdin); err == nil {
		defer r.file.Close()
		var result T
		if result, err = do(r); err == nil {
			return result, nil
		}
	}
	if ctx.Err() != nil {
		return none, ctx.Err()
	}
	return none, fmt.Errorf("%s: %w", r.name, err)
}

func (r *reading) warn(format string, args ...any) {
	job.Warn(r.ctx, "%s: %s", r.name, fmt.Sprintf(format, args...))
}

// note records, for the result, a sentence on how the file was read.
func (r *reading) note(format string, args ...any) {
	r.how = append(r.how, fmt.Sprintf(format, args...))
}

// Labelled is one of the series of a file.
type Labelled struct {
	Name   string
	Series series.Series
}

// count writes "1 row" or "2 rows".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
