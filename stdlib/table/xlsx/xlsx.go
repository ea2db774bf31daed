// Package xlsx writes a table as an Excel workbook. It stands apart from package
// table so that a program without workbooks does not link their library.
package xlsx

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/internal/display"
	"github.com/tscript/tscript/stdlib/table"
)

const sheetName = "Sheet1"

// Write writes a workbook of one sheet, with a header that stays in view. Estimates are
// split as in [table.Table.WriteCSV]. Text is never a formula, and a time is a date of the
// workbook, by the clock of its own zone, since workbooks have no zones.
//
// What a workbook would change becomes text: an infinity, an integer of more than 15
// digits, and a time before March 1900 or after the year 9999.
func Write(ctx context.Context, w io.Writer, t *table.Table) (err error) {
	columns := t.Flat().Columns()
	if t.Len() >= excelize.TotalRows || len(columns) > excelize.MaxColumns {
		return fmt.Errorf("the table has %d rows and %d columns; a sheet holds at most %d and %d, and CSV any number",
			t.Len(), len(columns), excelize.TotalRows-1, excelize.MaxColumns)
	}
	// The library holds the compressed workbook in memory, about a float's room for each cell.
	if err := job.Reserve(ctx, 2*float64(t.Len())*float64(len(columns))); err != nil {
		return err
	}
	s := sheet{file: excelize.NewFile(), columns: columns, styles: map[string]int{}}
	defer func() { err = errors.Join(err, s.file.Close()) }()
	if s.stream, err = s.file.NewStreamWriter(sheetName); err != nil {
		return err
	}
	if err := s.writeHeader(); err != nil {
		return err
	}
	for i := range t.Len() {
		if i%1024 == 0 {
			job.Progress(ctx, "writing a workbook", float64(i)/float64(t.Len()))
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		if err := s.writeRow(i); err != nil {
			return err
		}
	}
	if err := s.stream.Flush(); err != nil {
		return err
	}
	return s.file.Write(w)
}

type sheet struct {
	file    *excelize.File
	stream  *excelize.StreamWriter
	columns []table.Column
	formats []formats      // of each column
	styles  map[string]int // by number format
}

// formats are a column's number formats. An empty one is the general format.
type formats struct{ number, date string }

// textFormat keeps text that looks like a formula or a number as text, also when someone edits it.
const textFormat = "@"

func (s *sheet) writeHeader() error {
	bold, err := s.file.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, CustomNumFmt: new(textFormat)})
	if err != nil {
		return err
	}
	header := make([]any, len(s.columns))
	for j, c := range s.columns {
		f := formatsOf(c)
		s.formats = append(s.formats, f)
		header[j] = excelize.Cell{StyleID: bold, Value: legal(c.Name())}
		if err := s.stream.SetColWidth(j+1, j+1, width(c, f)); err != nil {
			return err
		}
	}
	if err := s.stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}); err != nil {
		return err
	}
	return s.stream.SetRow("A1", header)
}

func (s *sheet) writeRow(i int) error {
	row := make([]any, len(s.columns))
	for j, c := range s.columns {
		value, format := valueOf(c.At(i), s.formats[j])
		if text, ok := value.(string); ok && tooLong(text) {
			return fmt.Errorf("the text in row %d of column %q is longer than the %d characters that a workbook's cell holds",
				i, c.Name(), excelize.TotalCellChars)
		}
		style, err := s.style(format)
		if err != nil {
			return err
		}
		if value != nil {
			row[j] = excelize.Cell{StyleID: style, Value: value}
		}
	}
	return s.stream.SetRow(fmt.Sprintf("A%d", i+2), row)
}

func (s *sheet) style(format string) (int, error) {
	id, known := s.styles[format]
	if known || format == "" {
		return id, nil
	}
	id, err := s.file.NewStyle(&excelize.Style{CustomNumFmt: &format})
	s.styles[format] = id
	return id, err
}

// valueOf returns what the library is to write for a cell, and its number format.
func valueOf(c table.Cell, f formats) (value any, format string) {
	x, _ := c.Float()
	switch c.Kind() {
	case table.KindMissing:
		return nil, ""
	case table.KindBool:
		return c.Bool(), ""
	case table.KindInteger:
		if math.Abs(x) < 1e15 {
			return c.Integer(), "0" // the general format turns to powers of ten at 12 digits
		}
	case table.KindNumber, table.KindEstimate:
		if !math.IsInf(x, 0) && !math.IsNaN(x) {
			return x, f.number
		}
	case table.KindTime:
		if day, ok := dayNumber(c.Time()); ok {
			return day, f.date
		}
	}
	return legal(c.Text()), textFormat
}

// dayNumber returns a time as a workbook counts it (ECMA-376, part 1, on the 1900 date system).
// Excel takes 1900 for a leap year, so programs disagree on the days before 1 March 1900.
func dayNumber(t time.Time) (day float64, ok bool) {
	const unixEpoch, firstOfMarch1900, secondsPerDay = 25569, 61, 24 * 60 * 60
	_, offset := t.Zone()
	seconds := float64(t.Unix()+int64(offset)) + float64(t.Nanosecond())/1e9
	day = unixEpoch + seconds/secondsPerDay
	return day, day >= firstOfMarch1900 && t.Year() <= 9999
}

func formatsOf(c table.Column) formats {
	var f formats
	if n, ok := c.Decimals(); ok {
		f.number = strings.TrimSuffix("0."+strings.Repeat("0", n), ".")
	}
	if !c.Has(table.KindTime) {
		return f
	}
	f.date = "yyyy-mm-dd"
	for i := range c.Len() {
		t := c.At(i).Time()
		switch {
		case t.Nanosecond() != 0:
			f.date = "yyyy-mm-dd hh:mm:ss.000"
			return f
		case t.Hour()+t.Minute()+t.Second() != 0:
			f.date = "yyyy-mm-dd hh:mm:ss"
		}
	}
	return f
}

// width fits the header and the first rows. A date or a number in too narrow a column shows as ####.
func width(c table.Column, f formats) float64 {
	const sampled, least, most = 200, 10, 60
	widest := max(least, display.Width(c.Name()), len(f.date))
	for i := range min(c.Len(), sampled) {
		cell := c.At(i)
		x, isNumber := cell.Float()
		switch {
		case isNumber && f.number != "":
			widest = max(widest, len(fmt.Sprintf("%.0f", x))+len(f.number))
		case cell.Kind() != table.KindTime:
			widest = max(widest, display.Width(cell.String()))
		}
	}
	return float64(min(widest, most) + 2)
}

// legal spells out the control characters that XML cannot hold, which the library would blot out.
func legal(text string) string {
	var b strings.Builder
	for _, r := range text {
		if unicode.IsControl(r) && !strings.ContainsRune("\t\n\r", r) {
			b.WriteString(display.Line(string(r)))
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

// tooLong reports text that the library would cut short in silence.
func tooLong(text string) bool {
	return len(text) > excelize.TotalCellChars && len(utf16.Encode([]rune(text))) > excelize.TotalCellChars
}
