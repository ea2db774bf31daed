package format

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// mrtgLog is MRTG's log (the manual page mrtg-logfile(1)). A line of counters comes
// first. Rates in bytes a second follow, newest first and at ever longer steps, each
// for the time since the stamp below it.
type mrtgLog struct{}

var (
	mrtgCounters = regexp.MustCompile(`^\d{9,10}(\s+-?\d+){2}$`)
	mrtgRates    = regexp.MustCompile(`^\d{9,10}(\s+-?[\d.]+){4}$`)
)

func (mrtgLog) Recognise(head []byte) bool {
	lines := headLines(head, 2)
	return len(lines) == 2 && mrtgCounters.MatchString(lines[0]) && mrtgRates.MatchString(lines[1])
}

func (mrtgLog) Read(ctx context.Context, in Input) (*sheet.Table, error) {
	begun := false
	rows, err := holdRows(ctx, scanLines(sheet.Lines(in.Reader), func(line string) ([]string, error) {
		if !begun {
			begun = true
			return nil, nil
		}
		if !mrtgRates.MatchString(strings.TrimSpace(line)) {
			return nil, fmt.Errorf("%s is not a time and four rates, as in an MRTG log", sheet.Quote(line))
		}
		return strings.Fields(line), nil
	}))
	if err != nil {
		return nil, err
	}
	finest, step := finestPart(rows)
	if len(finest) == 0 {
		return nil, errors.New("the MRTG log has no rows at even steps")
	}
	facts := sheet.Facts{Format: "an MRTG log", StampsEnd: true, Step: float64(step)}
	facts.Notes = []string{fmt.Sprintf("The %d rows at the finest step were read, and not the older averages over longer times.",
		len(finest))}
	// A new log is filled with zeros back to its end.
	isZero := func(row sheet.Row) bool { return strings.Trim(strings.Join(row.Cells[1:], ""), "0") == "" }
	age := len(rows)
	for age > 0 && isZero(rows[age-1]) {
		age--
	}
	if age > 0 && rows[age-1].Line < finest[len(finest)-1].Line {
		finest = slices.DeleteFunc(finest, func(row sheet.Row) bool { return row.Line > rows[age-1].Line })
		facts.Notes = append(facts.Notes, "The zeros from before the log began were left out.")
	}
	slices.Reverse(finest)
	columns := []sheet.Column{
		timeColumn("time"), rateColumn("in", "B/s"), rateColumn("out", "B/s"),
		onRequest(rateColumn("max_in", "B/s")), onRequest(rateColumn("max_out", "B/s")),
	}
	return sheet.Declare(facts, columns, sheet.Rows(finest))
}

// finestPart returns the first three or more rows in a row that each cover the same
// time, and that time. The two newest rows are those of the last polls, and off the grid.
func finestPart(rows []sheet.Row) ([]sheet.Row, int64) {
	covers := func(i int) int64 {
		newer, _ := strconv.ParseInt(rows[i].Cells[0], 10, 64) // the pattern has checked both
		older, _ := strconv.ParseInt(rows[i+1].Cells[0], 10, 64)
		return newer - older
	}
	for from := 0; from < len(rows)-1; {
		to := from
		for to < len(rows)-1 && covers(to) == covers(from) {
			to++
		}
		if to-from >= 3 && covers(from) > 0 {
			// The row on the border with the next part is a fine one if its maximum is its average.
			if slices.Equal(rows[to].Cells[1:3], rows[to].Cells[3:]) {
				to++
			}
			return slices.Clone(rows[from:to]), covers(from)
		}
		from = to
	}
	return nil, 0
}
