package xlsx

import (
	"bytes"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/stdlib/table"
)

func written(t *testing.T, columns ...table.Column) ([]byte, error) {
	t.Helper()
	data, err := table.New(columns...)
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	err = Write(t.Context(), &out, data)
	return out.Bytes(), err
}

func TestCellsKeepTheirKinds(t *testing.T) {
	noon := time.Date(2024, 1, 31, 12, 0, 0, 0, time.FixedZone("CET", 3600))
	columns := []table.Column{
		table.Times("at", []time.Time{noon, noon.AddDate(-200, 0, 0)}),
		table.Texts("=name", []string{"=1+1", " <a>_x0041_\x1b"}),
		table.Cells("n", []table.Cell{table.Integer(123456789012345), table.Integer(math.MaxInt64)}),
		table.Numbers("x", []float64{0.1, math.Inf(1)}).Round(table.Decimals(2)),
		table.Cells("p", []table.Cell{{}, table.Estimate(series.Estimate{Value: 2, Lo: 1, Hi: 3, StdErr: 0.5})}),
	}
	data, err := written(t, columns...)
	if again, _ := written(t, columns...); err != nil || !bytes.Equal(data, again) {
		t.Fatalf("two writes differ, or fail: %v", err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	want := [][]string{
		{"at", "=name", "n", "x", "p", "p_lo", "p_hi", "p_stderr"},
		{"2024-01-31 12:00:00", "=1+1", "123456789012345", "0.10"},
		{"1824-01-31T12:00:00+01:00", ` <a>_x0041_\x1b`, "9223372036854775807", "inf", "2", "1", "3", "0.5"},
	}
	if got, err := book.GetRows(sheetName); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
	if day, err := book.GetCellValue(sheetName, "A2", excelize.Options{RawCellValue: true}); err != nil || day != "45322.5" {
		t.Errorf("the date is stored as %q, %v", day, err)
	}
	if formula, err := book.GetCellFormula(sheetName, "B2"); err != nil || formula != "" {
		t.Errorf("text became the formula %q, %v", formula, err)
	}
}

func TestWhatDoesNotFitIsRefused(t *testing.T) {
	for want, column := range map[string]table.Column{
		"a sheet holds at most 1048575": table.Numbers("x", make([]float64, 1<<20)),
		`row 1 of column "s" is longer`: table.Texts("s", []string{strings.Repeat("é", 32767), strings.Repeat("a", 32768)}),
	} {
		if _, err := written(t, column); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
