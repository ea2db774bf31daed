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

// sampleRows is how many rows decide the layout.
const sampleRows = 1000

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
	Columns []*Column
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

// survey returns the kind of each cell of a typical row of data: one of the
// width that holds most numbers and times, or any row if they are ragged.
func survey(rows []Row, ragged bool) []Kind {
	weights, width := map[int]int{}, 0
	rows = slices.DeleteFunc(slices.Clone(rows), func(row Row) bool {
		n, data := len(row.Cells), countData(row.Cells)
		if row.Comment || data == 0 {
			return true
		}
		if weights[n] += data; weights[n] > weights[width] && !ragged || ragged && n > width {
			width = n
		}
		return false
	})
	var counts [][Stamps + 1]int
	for _, row := range rows {
		if !ragged && len(row.Cells) != width && weights[width] > 2*weights[len(row.Cells)] {
			continue
		}
		for i, cell := range trimmed(row.Cells) {
			if i == len(counts) {
				counts = append(counts, [Stamps + 1]int{})
			}
			counts[i][kindOf(cell)]++
		}
	}
	kinds := make([]Kind, min(width, len(counts)))
	for i := range kinds {
		most := 1
		for k := Words; k <= Stamps; k++ {
			if counts[i][k] >= most {
				kinds[i], most = k, counts[i][k]
			}
		}
	}
	return kinds
}

// dataStart returns the index of the first row of data, or -1. Damaged rows at
// the top count as data, so that they are reported and not lost as titles.
func dataStart(rows []Row, kinds []Kind) int {
	start := slices.IndexFunc(rows, func(row Row) bool {
		good, bad, _ := match(row, kinds)
		return row.hasCells() && good > 0 && bad == 0
	})
	for i := start - 1; i >= 0; i-- {
		if !rows[i].hasCells() {
			continue
		}
		good, bad, near := match(rows[i], kinds)
		if good == 0 && near == 0 && bad > 0 || isNumberedHeader(rows[i].Cells) {
			break
		}
		start = i
	}
	if start >= 0 && isNumberedHeader(rows[start].Cells) && start+1 < len(rows) {
		start++
	}
	return start
}

// match counts the cells of a row that are of their column's kind, those that
// are not, and those among the latter that start like a number.
func match(row Row, kinds []Kind) (good, bad, near int) {
	for i, want := range kinds {
		if want <= Words {
			continue
		}
		if i >= len(row.Cells) {
			bad++
			continue
		}
		switch cell := row.Cells[i]; kindOf(cell) {
		case want:
			good++
		case Empty:
			if cell == "" && len(row.Cells) > 1 && good == 0 {
				bad++
			}
		default:
			bad++
			if isDamagedNumber(cell) {
				near++
			}
		}
	}
	return good, bad, near
}

// isDamagedNumber recognises 12x, inf and #DIV/0!.
func isDamagedNumber(cell string) bool {
	figure, suffix := field.Split(cell)
	return strings.ContainsAny(figure, "0123456789") && len(suffix) < 3 ||
		strings.EqualFold(suffix, "inf") || strings.EqualFold(suffix, "infinity") || strings.HasPrefix(cell, "#") && strings.ContainsAny(cell, "!?")
}

// isNumberedHeader recognises ",0,1", which pandas writes over unnamed columns.
func isNumberedHeader(cells []string) bool {
	for i, cell := range cells[min(1, len(cells)):] {
		if cell != fmt.Sprint(i) {
			return false
		}
	}
	return len(cells) > 1 && cells[0] == ""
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
