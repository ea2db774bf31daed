package main

import "fmt"

func Example() {
	fmt.Println(tabulate([]string{"tariff.monthly(trunks) + 5000 * erlang.b(trunks, load)"}))
	// Output:
	// 12 trunks: 535.41
	// 14 trunks: 485.67
	// 16 trunks: 507.25
	// <nil>
}
