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
	minSample   = 8
	sampleCells = 100_000
	// sampleBytes bounds the text of the sample, and that of the lines without data among it.
	sampleBytes = 2 << 20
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
	// Above holds the titles, notes and comments above the header.
	Above   []Row
	header  []string
	pending []Row
	source  Source
	ended   bool
}

// Hints help to find the header of a table.
type Hints struct {
	// IsHeader accepts a name that makes a comment above the data the header.
	IsHeader func(name string) bool
	// AnyTable admits a table that is no trace: one of words, or whose first rows lack their numbers.
	AnyTable bool
	// FirstRow makes the first row the header, whatever it holds.
	FirstRow bool
}

// Open reads enough of a source to find its layout.
func Open(source Source, hints Hints) (*Table, error) {
	t := &Table{source: source}
	text, isText := source.(*Text)
	if isText {
		t.Delimiter = text.Delimiter
	}
	rows, err := t.readSample()
	if err != nil {
		return nil, err
	}
	kinds := survey(rows, t.Delimiter == 0)
	start := dataStart(rows, kinds)
	if hints.FirstRow || hints.AnyTable && startsWithHeader(rows, kinds, start) {
		return t, t.underFirstRow(rows)
	}
	if start < 0 {
		return nil, noData(rows)
	}
	t.pending = rows[start:]
	for _, row := range t.pending {
		if row.hasCells() {
			t.Sample = append(t.Sample, row)
		}
	}
	t.group(kinds)
	t.name(rows[:start], hints.IsHeader)
	t.Above = slices.DeleteFunc(slices.Clone(rows[:start]), t.isHeader)
	book, isBook := source.(*Workbook)
	for _, c := range t.Columns {
		c.Share = isBook && book.shares[c.Index]
		if isBook && len(t.Sample) > 0 && book.units[c.Index].line >= t.Sample[0].Line { // not that of a figure above the table
			c.Shown = book.units[c.Index].unit
		}
	}
	return t, nil
}

// readSample reads the first rows. Of endless blanks and comments it keeps the first and the last.
func (t *Table) readSample() ([]Row, error) {
	var rows []Row
	var data, other, width, n int
	for n < sampleSize(width) && (data < sampleBytes || n < minSample) {
		row, err := t.source.Next()
		if errors.Is(err, io.EOF) {
			t.ended = true
			break
		}
		if err != nil {
			return nil, err
		}
		size := 64 + len(row.text) + 16*len(row.Cells)
		last := len(rows) - 1
		switch {
		case row.hasCells():
			data, width = data+size, max(width, len(row.Cells))
			n++
		case last >= 0 && !rows[last].hasCells() && other > sampleBytes:
			rows = rows[:last]
		default:
			other += size
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func noData(rows []Row) error {
	for _, row := range slices.Backward(rows) {
		if row.hasCells() {
			return fmt.Errorf("there are no rows of numbers; line %d reads %s", row.Line, Quote(strings.Join(row.Cells, " ")))
		}
	}
	return errors.New("there are no rows of data")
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
	text, ok := t.source.(*Text)
	if ok && len(t.pending) == 0 && !t.ended {
		return text
	}
	return nil
}

// Ignorable reports a row that holds no data: a blank, a comment, a rule, or
// the header again, as where files were joined.
func (t *Table) Ignorable(row Row) bool {
	return !t.Declared && (!row.hasCells() || t.isHeader(row))
}

func (t *Table) isHeader(row Row) bool {
	return len(t.header) > 0 && slices.Equal(trimmed(row.Cells), t.header)
}

// Text returns the line before it was split, or the cells of a sheet's row.
func (r Row) Text() string {
	if r.text == "" {
		return strings.Join(r.Cells, " ")
	}
	return r.text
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
