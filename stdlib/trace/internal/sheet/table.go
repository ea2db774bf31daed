// Package sheet finds the table in a text file or a workbook: where its data
// starts, what its columns are called, and what they hold.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
)

// The layout is decided by sampleRows rows, or by fewer if they hold sampleCells cells.
const (
	sampleRows  = 1000
	sampleCells = 100_000
)

// Row is a line of text or a row of a sheet. A blank one has no cells.
type Row struct {
	Line    int
	Cells   []string
	Comment bool
	// text is the line before it was split.
	text string
}

// Source yields rows, and io.EOF after the last.
type Source interface{ Next() (Row, error) }

// Kind is what a cell, or most of a column, holds.
type Kind int

// The kinds; those after Words are data.
const (
	Empty Kind = iota
	Words
	Numbers
	Stamps
)

func kindOf(cell string) Kind {
	switch {
	case field.Missing(cell):
		return Empty
	case field.IsNumber(cell):
		return Numbers
	}
	if _, ok := field.ParseStamp(cell); ok {
		return Stamps
	}
	return Words
}

// Table is the data of a source, with its layout.
type Table struct {
	Facts
	Columns []*Column
	// Declared reports that a format gave the layout, so that every row is data.
	Declared bool
	// Named reports that there is a header.
	Named bool
	// Width is the number of cells in a row.
	Width int
	// Delimiter is that of the text, or 0 for a workbook.
	Delimiter byte
	// Sample holds the first rows of data.
	Sample []Row
	// Skipped holds the lines above the data that may be data themselves.
	Skipped []Row
	header  []string
	pending []Row
	source  Source
	ended   bool
}

// Open reads enough of a source to find its layout. A comment above the data
// serves as the header if wanted accepts one of its cells.
func Open(source Source, wanted func(name string) bool) (*Table, error) {
	t := &Table{source: source}
	if text, ok := source.(*Text); ok {
		t.Delimiter = text.Delimiter
	}
	var rows []Row
	for n := 0; n < sampleRows; {
		row, err := source.Next()
		if t.ended = errors.Is(err, io.EOF); t.ended {
			break
		} else if err != nil {
			return nil, err
		}
		if rows = append(rows, row); row.hasCells() {
			n++
		}
	}
	kinds := survey(rows, t.Delimiter == 0)
	start := dataStart(rows, kinds)
	if start < 0 {
		for _, row := range slices.Backward(rows) {
			if row.hasCells() {
				return nil, fmt.Errorf("there are no rows of numbers; line %d reads %s", row.Line, Quote(strings.Join(row.Cells, " ")))
			}
		}
		return nil, errors.New("there are no rows of data")
	}
	t.pending = rows[start:]
	for _, row := range t.pending {
		if row.hasCells() {
			t.Sample = append(t.Sample, row)
		}
	}
	t.group(kinds)
	t.name(rows[:start], wanted)
	return t, nil
}

// Next returns the next row below the header.
func (t *Table) Next() (Row, error) {
	if len(t.pending) > 0 {
		row := t.pending[0]
		t.pending = t.pending[1:]
		return row, nil
	}
	if t.ended {
		return Row{}, io.EOF
	}
	return t.source.Next()
}

// Close releases what the source holds.
func (t *Table) Close() {
	if book, ok := t.source.(*Workbook); ok {
		book.Close()
	}
}

// Sheet returns the name of the workbook's sheet, or "" for text.
func (t *Table) Sheet() string {
	if book, ok := t.source.(*Workbook); ok {
		return book.Sheet
	}
	return ""
}

// Text returns the text that the next row will come from, or nil if it will
// come from the sample or a workbook.
func (t *Table) Text() *Text {
	if text, ok := t.source.(*Text); ok && len(t.pending) == 0 && !t.ended {
		return text
	}
	return nil
}

// Ignorable reports a row that holds no data: a blank, a comment, a rule, or
// the header again, as where files were joined.
func (t *Table) Ignorable(row Row) bool {
	return !row.hasCells() || t.Named && slices.Equal(trimmed(row.Cells), t.header)
}

// hasCells is false for blanks, comments and rules. The one empty cell of `""`
// counts, since that is how programs write a missing value in a single column.
func (r Row) hasCells() bool {
	if r.Comment || len(r.Cells) == 1 && r.Cells[0] == "" {
		return !r.Comment
	}
	return slices.ContainsFunc(r.Cells, func(cell string) bool {
		isRule := len(cell) >= 3 && strings.Trim(cell, "-=+:|_*`") == ""
		return cell != "" && !isRule
	})
}

func trimmed(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// Quote quotes a cell for a message, abridged if it is long.
func Quote(cell string) string {
	if runes := []rune(cell); len(runes) > 60 {
		cell = string(runes[:57]) + "..."
	}
	return fmt.Sprintf("%q", cell)
}
