package chart_test

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/chart"
)

func ExampleFigure_Terminal() {
	ctx := context.Background()
	f, err := chart.New(chart.Options{Y: chart.Axis{Label: "overflow", Log: true}})
	if err != nil {
		panic(err)
	}
	f, err = f.With(ctx, chart.Layer{Style: chart.Points, X: []float64{10, 20, 30}, Y: []float64{0.1, 0.01, 0.001}})
	if err != nil {
		panic(err)
	}
	text, err := f.Terminal(ctx, chart.Screen{Columns: 36, Rows: 5, ASCII: true})
	if err != nil {
		panic(err)
	}
	fmt.Println(text)
	// Output:
	// overflow
	//   0.1 + o
	//       |
	//  0.01 +              o
	//       |
	// 0.001 +                           o
	//       +-+------------+------------+-
	//        10           20           30
}

// Counters of bytes per hour are drawn as rates against their dates, as SVG.
func ExampleFigure_Write() {
	ctx := context.Background()
	f, err := chart.New(chart.Options{Y: chart.Axis{Unit: "rate"}})
	if err != nil {
		panic(err)
	}
	f, err = f.With(ctx, chart.Layer{
		Origin: time.Date(2024, 1, 31, 9, 0, 0, 0, time.UTC), X: []float64{0, 3600, 7200},
		Work: "bytes", Slot: 3600, Y: []float64{18e9, 36e9, 27e9},
	})
	if err != nil {
		panic(err)
	}
	var svg strings.Builder
	if err := f.Write(ctx, &svg, "svg"); err != nil {
		panic(err)
	}
	fmt.Println(strings.Contains(svg.String(), "rate (Mbit/s)"), strings.Contains(svg.String(), "31 Jan 2024 (UTC)"))
	// Output: true true
}
