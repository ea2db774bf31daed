package table_test

import (
	"context"
	"fmt"
	"os"
	"time"

	"github.com/tscript/tscript/stdlib/table"
)

func ExampleNew() {
	t, err := table.New(
		table.Texts("route", []string{"north", "south"}),
		table.Numbers("blocking", []float64{0.07874088, 0.0043}),
	)
	if err != nil {
		panic(err)
	}
	fmt.Println(t)
	// Output:
	// route   blocking
	// -----  ---------
	// north  0.0787409
	// south     0.0043
}

func must(t *table.Table, err error) *table.Table {
	if err != nil {
		panic(err)
	}
	return t
}

func losses() *table.Table {
	return must(table.New(
		table.Texts("route", []string{"north", "north", "south", "south"}),
		table.Numbers("load", []float64{5, 8, 5, 8}),
		table.Numbers("blocking", []float64{0.018385, 0.121661, 0.000157, 0.009101}),
	))
}

func ExampleTable_Filter() {
	t := losses()
	blocking, _ := t.Column("blocking")
	fmt.Println(must(t.Filter(context.Background(), func(row int) (bool, error) {
		x, _ := blocking.At(row).Float()
		return x > 0.01, nil
	})))
	// Output:
	// route  load  blocking
	// -----  ----  --------
	// north     5  0.018385
	// north     8  0.121661
}

func ExampleTable_Group() {
	worst := table.Aggregate{Name: "worst", Function: "max", Column: "blocking"}
	fmt.Println(must(losses().Group(context.Background(), []string{"route"}, worst)))
	// Output:
	// route     worst
	// -----  --------
	// north  0.121661
	// south  0.009101
}

func ExampleTable_Pivot() {
	fmt.Println(must(losses().Pivot(context.Background(), []string{"load"}, "route", "blocking")))
	// Output:
	// load     north     south
	// ----  --------  --------
	//    5  0.018385  0.000157
	//    8  0.121661  0.009101
}

func ExampleTimes() {
	noon := time.Date(2024, 1, 31, 12, 0, 0, 0, time.UTC)
	t := must(table.New(table.Times("at", []time.Time{noon.Add(time.Hour), noon}), table.Numbers("calls", []float64{480, 510})))
	t = must(t.Sort(context.Background(), table.Order{Column: "at"}))
	if err := t.WriteCSV(context.Background(), os.Stdout); err != nil {
		panic(err)
	}
	// Output:
	// at,calls
	// 2024-01-31T12:00:00Z,510
	// 2024-01-31T13:00:00Z,480
}

func ExampleTable_WriteLaTeX() {
	t := losses().Slice(0, 2)
	blocking, _ := t.Column("blocking")
	t = must(t.With(blocking.Round(table.Decimals(3))))
	if err := t.WriteLaTeX(context.Background(), os.Stdout); err != nil {
		panic(err)
	}
	// Output:
	// \begin{tabular}{lrr}
	// \hline
	// route & load & blocking \\
	// \hline
	// north & $5$ & $0.018$ \\
	// north & $8$ & $0.122$ \\
	// \hline
	// \end{tabular}
}
