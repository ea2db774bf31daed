package xlsx_test

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/tscript/tscript/stdlib/table"
	"github.com/tscript/tscript/stdlib/table/xlsx"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func ExampleWrite() {
	t, err := table.New(
		table.Times("full on", []time.Time{time.Date(2025, 7, 4, 0, 0, 0, 0, time.UTC)}),
		table.Numbers("utilization", []float64{0.6971}).Round(table.Decimals(2)),
	)
	check(err)
	var file bytes.Buffer
	check(xlsx.Write(context.Background(), &file, t))

	book, err := excelize.OpenReader(&file)
	check(err)
	fmt.Println(book.GetRows("Sheet1"))
	// Output: [[full on utilization] [2025-07-04 0.70]] <nil>
}
