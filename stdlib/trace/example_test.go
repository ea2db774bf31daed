package trace_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/trace"
)

// The header tells that the values are a counter of bytes, so three readings give two slots.
func ExampleSeries() {
	const polls = `time,ifHCInOctets
2024-03-14 10:00,7000000000
2024-03-14 10:05,7000300000
2024-03-14 10:10,7000900000
`
	s, err := trace.Series(context.Background(), "-", trace.Options{Stdin: strings.NewReader(polls)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Values, s.Unit, "every", s.Dt, "s from", s.Origin.Format(time.DateTime))
	// Output: [300000 600000] bytes every 300 s from 2024-03-14 10:00:00
}

// What a file leaves open goes with the result.
func ExampleSeries_doubts() {
	const polls = "time,value\n0,800\n300,640\n600,720\n"
	s, err := trace.Series(context.Background(), "-", trace.Options{Stdin: strings.NewReader(polls)})
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range s.Reading.Doubts {
		fmt.Printf("%s: %g times the rate\n", d.Text, d.Factor)
	}
	// Output:
	// the values are the bits of each row, not its bytes: 0.125 times the rate
	// the values are bytes a second: 300 times the rate
	// the values are bits a second: 37.5 times the rate
}

// A flow's bytes are spread over its duration.
func ExampleSeries_flows() {
	const flows = "start,duration,bytes\n0,4,400\n0.5,1,60\n"
	s, err := trace.Series(context.Background(), "-", trace.Options{Dt: 1, Stdin: strings.NewReader(flows)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Values)
	// Output: [130 130 100 100]
}

func ExampleAll() {
	const polls = `time,port,kbit/s
10:00,eth0,80
10:00,eth1,8
10:01,eth0,96
10:01,eth1,16
`
	all, err := trace.All(context.Background(), "-", trace.Named("port"), trace.Options{Stdin: strings.NewReader(polls)})
	if err != nil {
		log.Fatal(err)
	}
	for _, port := range all {
		fmt.Println(port.Name, port.Series.Values)
	}
	// Output:
	// eth0 [600000 720000]
	// eth1 [60000 120000]
}

func ExampleEvents() {
	const packets = "1700000000.25 1090\n1700000000.5 174\n1700000001 162\n"
	e, err := trace.Events(context.Background(), "-", trace.Options{Unit: "B", Stdin: strings.NewReader(packets)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.Times, e.Sizes)
	// Output: [0 0.25 0.75] [1090 174 162]
}

func ExampleBusyHour() {
	const records = `date,time,duration
20240314,09:10:00,0:05:00
20240314,11:20:00,0:30:00
20240314,11:50:00,0:15:00
`
	ctx := context.Background()
	calls, err := trace.Calls(ctx, "-", trace.CallOptions{Options: trace.Options{Stdin: strings.NewReader(records)}})
	if err != nil {
		log.Fatal(err)
	}
	busy, err := trace.BusyHour(ctx, calls, 3600, false)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(busy.Stamp.Format(time.DateTime), len(busy.Calls.Times), "calls,", busy.Load, "erlangs")
	// Output: 2024-03-14 11:20:00 2 calls, 0.75 erlangs
}

func ExampleTable() {
	const report = "interval,calls,AHT\n08:00,98,0:03:23\n08:30,107,0:03:51\n"
	t, err := trace.Table(context.Background(), "-", trace.TableOptions{Stdin: strings.NewReader(report)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(t)
	// Output:
	// interval  calls  AHT
	// --------  -----  ---
	// 08:00        98  203
	// 08:30       107  231
}
