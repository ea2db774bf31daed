package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// headLines returns the first n lines of a head that are not blank, trimmed.
func headLines(head []byte, n int) []string {
	var lines []string
	for line := range strings.FieldsFuncSeq(string(head), func(r rune) bool { return r == '\n' || r == '\r' }) {
		line = strings.TrimSpace(line)
		if line != "" && len(lines) < n {
			lines = append(lines, line)
		}
	}
	return lines
}

// scanLines makes a row of each line for which parse returns cells. It passes over blank lines.
func scanLines(lines *sheet.Text, parse func(line string) ([]string, error)) sheet.Source {
	return sheet.SourceFunc(func() (sheet.Row, error) {
		for {
			line, number, err := lines.Line()
			if err != nil {
				return sheet.Row{}, err
			}
			if strings.TrimSpace(line) == "" {
				continue
			}
			cells, err := parse(line)
			if err != nil {
				return sheet.Row{}, fmt.Errorf("line %d: %w", number, err)
			}
			if cells != nil {
				return sheet.Row{Line: number, Cells: cells}, nil
			}
		}
	})
}

// declareFound is [sheet.Declare] for a source that finds its columns on the way
// to its first row. missing is the error if it has no row.
func declareFound(facts sheet.Facts, columns func() []sheet.Column, source sheet.Source, missing string) (*sheet.Table, error) {
	first, err := source.Next()
	if errors.Is(err, io.EOF) {
		return nil, errors.New(missing)
	}
	if err != nil {
		return nil, err
	}
	taken := false
	return sheet.Declare(facts, columns(), sheet.SourceFunc(func() (sheet.Row, error) {
		if taken {
			return source.Next()
		}
		taken = true
		return first, nil
	}))
}

// heldRows are rows that must all be seen before any is given out.
type heldRows struct {
	rows   []sheet.Row
	memory budget.Budget
}

func (h *heldRows) add(ctx context.Context, line int, cells ...string) error {
	const rowBytes, cellBytes = 96, 24
	h.rows = append(h.rows, sheet.Row{Line: line, Cells: cells})
	return h.memory.Spend(ctx, rowBytes+cellBytes*len(cells))
}

func holdRows(ctx context.Context, source sheet.Source) ([]sheet.Row, error) {
	var held heldRows
	for {
		row, err := source.Next()
		if errors.Is(err, io.EOF) {
			return held.rows, nil
		}
		if err == nil {
			err = held.add(ctx, row.Line, row.Cells...)
		}
		if err != nil {
			return nil, err
		}
	}
}

func timeColumn(name string) sheet.Column  { return sheet.Column{Name: name, Role: sheet.Time} }
func keyColumn(name string) sheet.Column   { return sheet.Column{Name: name, Role: sheet.Key} }
func labelColumn(name string) sheet.Column { return sheet.Column{Name: name, Role: sheet.Label} }

func byteColumn(name string) sheet.Column {
	return sheet.Column{Name: name, Role: sheet.Amount, Unit: "B"}
}

// countColumn holds packets or the like, which are no bytes whatever the name.
func countColumn(name string) sheet.Column {
	return sheet.Column{Name: name, Role: sheet.Amount, Unit: "none"}
}

func rateColumn(name, unit string) sheet.Column {
	return sheet.Column{Name: name, Role: sheet.Rate, Unit: unit}
}

func durationColumn(name, unit string) sheet.Column {
	return sheet.Column{Name: name, Role: sheet.Duration, Unit: unit}
}

func byDefault(c sheet.Column) sheet.Column {
	c.Default = true
	return c
}

// onRequest keeps a column that only restates the traffic from being a series of its own, unless it is named.
func onRequest(c sheet.Column) sheet.Column {
	c.Role = sheet.Label
	return c
}

// withPoint undoes a decimal comma, in a tool that writes no thousands marks.
func withPoint(number string) string { return strings.Replace(number, ",", ".", 1) }

// numberIn reads a number that such a tool wrote.
func numberIn(text string) (x float64, ok bool) {
	x, err := strconv.ParseFloat(withPoint(text), 64)
	return x, err == nil && x-x == 0
}

func numberCell(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

// orZero is for a size or a duration that a log leaves out when there was none.
func orZero(cell string) string {
	if cell == "" || cell == "-" {
		return "0"
	}
	return cell
}

func wrongWidth(line string, got, want int) error {
	return fmt.Errorf("%s has %d fields, and the header %d", sheet.Quote(strings.TrimSpace(line)), got, want)
}
