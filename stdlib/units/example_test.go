package units_test

import (
	"errors"
	"fmt"

	"github.com/tscript/tscript/stdlib/units"
)

func Example() {
	capacity, _ := units.Rate("100 Mbit/s")
	buffer, _ := units.Size("64 KiB")
	fmt.Println(units.FormatTime(buffer/capacity), units.FormatRate(652400), units.FormatSize(999999), units.FormatTime(0))
	// Output: 5.243 ms 5.219 Mbit/s 1 MB 0 s
}

func ExampleTime() {
	for _, text := range []string{"20 ms", "1h30m", "0:03:25"} {
		fmt.Println(units.Time(text))
	}
	// Output:
	// 0.02 <nil>
	// 5400 <nil>
	// 205 <nil>
}

func ExampleLookup() {
	unit, _ := units.Lookup("kbit/s")
	fmt.Println(unit.Kind, unit.ToBase(64))
	_, err := units.Lookup("mb")
	fmt.Println(errors.Is(err, units.ErrAmbiguous))
	// Output:
	// a rate 8000
	// true
}
