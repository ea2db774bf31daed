package forecast_test

import (
	"context"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/forecast"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
)

const week = 7 * 86400

// counters returns eight weeks of hourly traffic that starts with a peak of 100 and grows by 1% a week.
func counters() forecast.Past {
	x := series.Series{Dt: 3600}
	for hour := range 8 * 168 {
		rate := 60 - 40*math.Cos(2*math.Pi*float64(hour)/24)
		x.Values = append(x.Values, 3600*rate*math.Pow(1.01, float64(hour)/168))
	}
	return forecast.FromSeries(x)
}

func ExampleNeed() {
	r, err := forecast.Need(context.Background(), counters(), link.Link{}, link.Target{Overflow: 0.01}, 26*week, 0.9)
	fmt.Printf("%.0f now, %.0f in half a year, %.0f%% a year, %v\n", r.Measured, r.Median, 100*r.Yearly, err)
	// Output: 107 now, 140 in half a year, 68% a year, <nil>
}

func ExampleHeadroom() {
	r, err := forecast.Headroom(context.Background(), counters(), link.Link{Capacity: 200}, link.Target{Overflow: 0.01}, 0.9)
	fmt.Printf("room for %.1f times the traffic, full in %.0f weeks, %v\n", r.Factor, r.Time/week, err)
	// Output: room for 1.9 times the traffic, full in 62 weeks, <nil>
}
