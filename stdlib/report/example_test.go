package report_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/tscript/tscript/stdlib/report"
	"github.com/tscript/tscript/stdlib/table"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func ExampleReport_Write() {
	losses, err := table.New(table.Numbers("load", []float64{5, 8}), table.Numbers("lost", []float64{18, 122}))
	check(err)
	r := report.Report{Title: "Losses", Blocks: []report.Block{
		report.Text("At a load of 5, <2% are lost."),
		report.Table{Table: losses, Caption: "Calls lost of 1,000."},
	}}
	var page strings.Builder
	check(r.Write(context.Background(), &page))

	for line := range strings.Lines(page.String()) {
		if strings.HasPrefix(line, "<p>") || strings.HasPrefix(line, "<figcaption>") {
			fmt.Print(line)
		}
	}
	// Output:
	// <p>At a load of 5, &lt;2% are lost.</p>
	// <figcaption><b>Table 1.</b> Calls lost of 1,000.</figcaption>
}
