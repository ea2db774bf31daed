package sheet

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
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
	// Only its display tells a date from a number. Formatting is slow, so shown
	// follows raw for the first rows, and isTime then stands for the column.
	raw, shown *excelize.Rows
	isTime     map[int]bool
	epoch      time.Time
	line, skip int
}

// NewWorkbook opens the named sheet, or for "" the visible one with most data.
func NewWorkbook(ctx context.Context, r io.Reader, name string, skip int) (w *Workbook, err error) {
	defer damaged(&err)
	file, err := excelize.OpenReader(r)
	if err != nil {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	w = &Workbook{ctx: ctx, file: file, skip: skip, isTime: map[int]bool{}, epoch: time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)}
	if props, err := file.GetWorkbookProps(); err == nil && props.Date1904 != nil && *props.Date1904 {
		w.epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	if w.Sheet, err = w.choose(name); err == nil {
		w.raw, err = file.Rows(w.Sheet)
	}
	if err == nil {
		w.shown, err = file.Rows(w.Sheet)
	}
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

// damaged turns a panic of the library on a malformed file into an error.
func damaged(err *error) {
	if r := recover(); r != nil {
		*err = fmt.Errorf("the workbook is damaged: %v", r)
	}
}

// Close removes the temporary files of a large workbook.
func (w *Workbook) Close() {
	for _, rows := range []*excelize.Rows{w.raw, w.shown} {
		if rows != nil {
			_ = rows.Close()
		}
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
		if visible, _ := w.file.GetSheetVisible(sheet); !visible {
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
	if most == 0 {
		return "", fmt.Errorf("there are no rows of numbers in the sheets %q", sheets)
	}
	if len(tables) > 1 {
		job.Warn(w.ctx, "the sheets %q all hold numbers, and %q was read; sheet picks another", tables, name)
	}
	return name, nil
}

// dataRows counts the rows with a number or time among a sheet's first.
func (w *Workbook) dataRows(sheet string) int {
	rows, err := w.file.Rows(sheet)
	if err != nil {
		return 0
	}
	defer func() { _ = rows.Close() }()
	n := 0
	for i := 0; i < sampleRows && n < 50 && rows.Next(); i++ {
		if cells, _ := rows.Columns(excelize.Options{RawCellValue: true}); countData(cells) > 0 {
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
	if !w.raw.Next() {
		if err := w.raw.Error(); err != nil {
			return row, err
		}
		return row, io.EOF
	}
	w.line++
	cells, err := w.raw.Columns(excelize.Options{RawCellValue: true})
	var shown []string
	if err == nil && w.line <= w.skip+sampleRows && w.shown.Next() {
		shown, err = w.shown.Columns()
	}
	if err != nil {
		return row, errors.Join(fmt.Errorf("row %d is damaged", w.line), err)
	}
	if row.Line = w.line; w.line <= w.skip {
		return row, nil
	}
	for i, cell := range cells {
		cells[i] = field.Clean(cell)
		days, err := strconv.ParseFloat(cell, 64)
		if err != nil {
			continue
		}
		if i < len(shown) {
			w.isTime[i] = shown[i] != cell && showsTime(shown[i])
		}
		if w.isTime[i] && days >= 0 && days < 1e5 {
			cells[i] = w.stamp(days)
		}
	}
	row.Cells, row.Comment = trimmed(cells), len(cells) > 0 && strings.HasPrefix(cells[0], "# ") && filled(cells) == 1
	return row, nil
}

// showsTime reports whether a number is displayed as a date or a time.
func showsTime(shown string) bool {
	if field.IsNumber(shown) {
		return false
	}
	inner := strings.Trim(shown, "-( )")
	_, isStamp := field.ParseStamp(shown)
	figure, suffix := field.Split(inner)
	hasUnit := field.IsNumber(figure) && !strings.ContainsAny(suffix, "0123456789")
	return isStamp || !hasUnit && strings.ContainsAny(inner, ":/-年")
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
