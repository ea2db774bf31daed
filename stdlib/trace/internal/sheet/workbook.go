package sheet

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/trace/internal/field"
)

// Workbook is a [Source] of the rows of one sheet of an xlsx file. Numbers come
// as stored, not as rounded for display, and dates as ISO 8601 text.
type Workbook struct {
	// Sheet is the name of the sheet.
	Sheet string
	ctx   context.Context
	file  *excelize.File
	rows  *excelize.Rows
	sheetLayout
	// merged holds the merged cells that have begun and not ended.
	merged []mergedCell
	// shares marks the columns in which a number was shown as a percentage.
	shares map[int]bool
	// units holds the first unit that each column showed.
	units      map[int]shownUnit
	epoch      time.Time
	line, skip int
}

// shownUnit is a unit of a number format, and the last line so far that had it.
type shownUnit struct {
	unit string
	line int
}

type mergedCell struct {
	merge
	text string
}

// NewWorkbook opens the named sheet, or for "" the visible one with most data.
func NewWorkbook(ctx context.Context, archive *io.SectionReader, name string, skip int) (w *Workbook, err error) {
	defer damaged(&err)
	parts, err := openParts(ctx, archive)
	if err != nil {
		return nil, err
	}
	file, err := excelize.OpenReader(archive, excelize.Options{UnzipXMLSizeLimit: partInMemory})
	if err != nil {
		return nil, damage(err)
	}
	w = &Workbook{ctx: ctx, file: file, skip: skip, shares: map[int]bool{}, epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	w.units = map[int]shownUnit{}
	props, err := file.GetWorkbookProps()
	if err == nil && props.Date1904 != nil && *props.Date1904 {
		w.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	if err := w.open(parts, name); err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

func (w *Workbook) open(parts *parts, name string) (err error) {
	displays := map[int]display{}
	displayOfStyle := func(id int) display {
		_, known := displays[id]
		if !known {
			displays[id] = asNumber
			style, err := w.file.GetStyle(id)
			if err == nil {
				displays[id] = displayOf(style)
			}
		}
		return displays[id]
	}
	var refusal error
	w.Sheet, refusal = w.choose(name)
	for sheet := range parts.sheets {
		// A broken sheet may have been passed over as empty.
		if sheet != w.Sheet && (name != "" || w.dataRows(sheet) == enoughRows) {
			continue
		}
		layout, err := parts.layout(sheet, displayOfStyle)
		if err != nil {
			return err
		}
		if sheet == w.Sheet {
			w.sheetLayout = layout
		}
	}
	if refusal != nil {
		return refusal
	}
	w.rows, err = w.file.Rows(w.Sheet)
	return err
}

// damaged turns a panic of the library on a malformed file into an error.
func damaged(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("the workbook is damaged: %v", r)
	}
}

// Close removes the temporary files of a large workbook.
func (w *Workbook) Close() {
	if w.rows != nil {
		_ = w.rows.Close()
	}
	_ = w.file.Close()
}

func (w *Workbook) choose(name string) (string, error) {
	sheets := w.file.GetSheetList()
	if name != "" {
		for _, sheet := range sheets {
			if strings.EqualFold(sheet, name) {
				return sheet, nil
			}
		}
		return "", fmt.Errorf("sheet is %q, but the sheets are %q", name, sheets)
	}
	most, tables := 0, []string{}
	for _, sheet := range sheets {
		visible, _ := w.file.GetSheetVisible(sheet)
		if !visible {
			continue
		}
		n := w.dataRows(sheet)
		if n > most {
			name, most = sheet, n
		}
		if n > 1 {
			tables = append(tables, sheet)
		}
	}
	if most == 0 && len(sheets) == 1 {
		return sheets[0], nil // which may be a table of words
	}
	if most == 0 {
		return "", fmt.Errorf("there are no rows of numbers in the sheets %q", sheets)
	}
	if len(tables) > 1 {
		job.Warn(w.ctx, "the sheets %q all hold numbers, and %q was read; sheet picks another", tables, name)
	}
	return name, nil
}

// enoughRows is how many rows of numbers make a sheet as good as any.
const enoughRows = 50

// dataRows counts the rows with a number or time among a sheet's first.
func (w *Workbook) dataRows(sheet string) int {
	rows, err := w.file.Rows(sheet)
	if err != nil {
		return 0
	}
	defer func() { _ = rows.Close() }()
	n := 0
	for i := 0; i < sampleRows && n < enoughRows && rows.Next(); i++ {
		cells, _ := rows.Columns(excelize.Options{RawCellValue: true})
		if countData(cells) > 0 {
			n++
		}
	}
	return n
}

// Next returns the next row.
func (w *Workbook) Next() (row Row, err error) {
	defer damaged(&err)
	if err := w.ctx.Err(); err != nil {
		return row, err
	}
	if !w.rows.Next() {
		if err := w.rows.Error(); err != nil {
			return row, damage(err)
		}
		return row, io.EOF
	}
	w.line++
	cells, err := w.rows.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return row, damage(fmt.Errorf("in row %d, %w", w.line, err))
	}
	for i, cell := range cells {
		cells[i] = w.text(i, field.Clean(cell))
	}
	cells = w.unmerge(trimmed(cells))
	row.Line = w.line
	if w.line > w.skip {
		row.Cells = cells
		row.Comment = len(cells) > 0 && strings.HasPrefix(cells[0], "# ") && filled(cells) == 1
	}
	return row, nil
}

// text returns a stored value of the current row as a file of text would hold it.
func (w *Workbook) text(column int, stored string) string {
	show := w.displayAt(column, w.line)
	if show == asNumber {
		return stored
	}
	number, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
	case show == asPercent:
		w.shares[column] = true
	case show == asTruth:
		return strconv.FormatBool(number != 0)
	case show != asTime:
		return w.withUnit(column, stored, string(show))
	case number >= 0 && number < 1e5:
		return w.stamp(number)
	}
	return stored
}

// withUnit notes the unit that a number is shown with, and writes it out if it is not the column's first.
func (w *Workbook) withUnit(column int, stored, unit string) string {
	first, known := w.units[column]
	if known && first.unit != unit {
		return stored + " " + unit
	}
	w.units[column] = shownUnit{unit, w.line}
	return stored
}

// unmerge gives a row the values of the merged cells that reach down into it.
func (w *Workbook) unmerge(cells []string) []string {
	for len(w.merges) > 0 && w.merges[0].top <= w.line {
		m := w.merges[0]
		w.merges = w.merges[1:]
		if m.column < len(cells) {
			w.merged = append(w.merged, mergedCell{m, cells[m.column]})
		}
	}
	w.merged = slices.DeleteFunc(w.merged, func(m mergedCell) bool { return m.bottom < w.line })
	if len(cells) == 0 {
		return nil // a merged title, or a spare row of a block
	}
	for _, m := range w.merged {
		for len(cells) <= m.column {
			cells = append(cells, "")
		}
		cells[m.column] = m.text
	}
	return cells
}

// stamp writes a number of days to the millisecond, which is all that a
// spreadsheet keeps. A small one is a time of day or a duration.
func (w *Workbook) stamp(days float64) string {
	d := time.Duration(math.Round(days*864e5)) * time.Millisecond
	if days < 366 {
		return fmt.Sprintf("%d:%s", d/time.Hour, w.epoch.Add(d).Format("04:05.999"))
	}
	if d%(24*time.Hour) == 0 {
		return w.epoch.Add(d).Format(time.DateOnly)
	}
	return w.epoch.Add(d).Format("2006-01-02 15:04:05.999")
}
