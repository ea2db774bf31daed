package trace

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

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
	return read(ctx, path, o, func(r *reading) (series.Series, error) {
		if r.isCapture() {
			return r.finishSeries(r.binCapture())
		}
		if err := r.readOne(); err != nil {
			return series.Series{}, err
		}
		return r.finishSeries(r.slots())
	})
}

// finishSeries passes on a series that has been made, with how it was read.
func (r *reading) finishSeries(s series.Series, err error) (series.Series, error) {
	if err != nil {
		return series.Series{}, err
	}
	s.Reading = r.account()
	return s, s.Validate()
}

// Events reads the time and size of each packet or row of the file at path, in
// the order of their times. A single column holds times, or with Values "gap"
// the n gaps between n+1 events.
func Events(ctx context.Context, path string, o Options) (series.Events, error) {
	return read(ctx, path, o, func(r *reading) (e series.Events, err error) {
		r.needTimes = true
		switch {
		case o.Dt != 0 || o.Start != "" || o.Repeated != "" || o.Speed != 0 || o.DurationColumn.set:
			err = errors.New("dt, start, repeated, speed and duration_column apply to a series, not to events")
		case r.isCapture():
			err = r.readCapture()
		default:
			err = r.readOne()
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
	// facts are what the format knows of the table.
	facts sheet.Facts
	// spanColumn gave the lengths, and spanGuessed reports that only its name marked it.
	spanColumn  *sheet.Column
	spanGuessed bool
	// zoneless reports dates for which neither the file nor the options name a zone.
	zoneless bool
	// unordered reports that the rows are those of several series in turn.
	unordered bool
	// displaced reports that slots were dropped, so that later ones have lost their dates.
	displaced bool
	// refused is the job's refusal of the last request for memory.
	refused error

	// how and doubts go with the result. A muted reading keeps its warnings there alone.
	how           []string
	doubts        []series.Doubt
	warned, muted bool
}

// read opens a file for do, and puts its name in front of any error.
func read[T any](ctx context.Context, path string, o Options, do func(*reading) (T, error)) (T, error) {
	var none T
	if err := o.validate(); err != nil {
		return none, o.advisedError(ctx, err)
	}
	if path == "" {
		return none, errors.New(`the path is empty; name a file, or "-" for standard input`)
	}
	r := &reading{Options: o, ctx: ctx, path: path, name: path}
	if o.CounterBits != 0 {
		r.Values = "counter"
	}
	r.zone, _ = o.location() // validated above
	if path == "-" {
		r.name = cmp.Or(o.StdinName, "standard input")
	}
	var err error
	r.file, err = input.Open(ctx, path, o.Stdin)
	if err == nil {
		defer r.file.Close()
		var result T
		result, err = do(r)
		if err == nil {
			return result, nil
		}
	}
	if ctx.Err() != nil {
		return none, ctx.Err()
	}
	return none, fmt.Errorf("%s: %w", r.name, o.advisedError(ctx, r.placeError(err)))
}

// count writes "1 row" or "2 rows".
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
