package chart_test

import (
	"context"
	"fmt"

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
