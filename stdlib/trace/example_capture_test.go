package trace_test

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/tscript/tscript/stdlib/trace"
)

func ExampleAllEvents() {
	all, err := trace.AllEvents(context.Background(), "testdata/formats/two_way_call.pcap.gz", "direction", trace.Options{})
	if err != nil {
		fmt.Println(err)
	}
	for _, direction := range slices.Sorted(maps.Keys(all)) {
		fmt.Println(direction, all[direction].Times[:3])
	}
	// Output:
	// from 192.0.2.1 [0 0.02 0.04]
	// to 192.0.2.1 [0.01 0.03 0.05]
}

// A filter on a capture names a field of the packets' headers.
func ExampleSeries_capture() {
	caller := trace.Filter{Column: trace.Named("source"), Text: "192.0.2.1"}
	s, err := trace.Series(context.Background(), "testdata/formats/two_way_call.pcap.gz",
		trace.Options{Dt: 1, Where: []trace.Filter{caller}})
	fmt.Println(s.Values, s.Unit, err)
	// Output: [10000 10000 10000 10000 10000] bytes <nil>
}
