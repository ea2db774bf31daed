package table_test

import (
	"fmt"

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
