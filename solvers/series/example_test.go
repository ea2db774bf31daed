package series_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/tscript/tscript/solvers/series"
)

func ExampleEvents_Bin() {
	packets := series.Events{Times: []float64{0, 0.4, 1.2, 2.5, 3}, Sizes: []float64{1500, 40, 576, 1500, 40}}
	x, err := packets.Bin(context.Background(), 1, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(x.Values)
	// Output:
	// [1540 576 1500]
}

func ExampleSummarize() {
	s, err := series.Summarize(context.Background(), series.Series{Values: []float64{2, 4, 4, 4, 5, 5, 7, 9}, Dt: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("mean %g, median %g, deviation %.2f\n", s.Mean, s.Median, s.SD)
	// Output:
	// mean 5, median 4.5, deviation 2.14
}

func ExampleAggregate() {
	minutes := series.Series{Values: []float64{1, 2, 3, 4, 5, 6, 7}, Dt: 60}
	x, err := series.Aggregate(context.Background(), minutes, 3)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(x.Values, x.Dt)
	// Output:
	// [6 15] 180
}

func ExamplePeakToMean() {
	x := series.Series{Values: []float64{1, 1, 9, 1, 1, 1, 1, 1}, Dt: 0.5}
	curve, err := series.PeakToMean(context.Background(), x, []float64{0.5, 1, 4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(curve.Y)
	// Output:
	// [4.5 2.5 1]
}

func ExampleExamine() {
	week := series.Series{Values: make([]float64, 7*288), Dt: 300}
	for i := range week.Values {
		week.Values[i] = 100 - 50*math.Cos(2*math.Pi*float64(i)/288)
	}
	found, err := series.Examine(context.Background(), week)
	if err != nil {
		log.Fatal(err)
	}
	_, busiest := found.Busy(week)
	fmt.Println(found.Findings(week))
	fmt.Println("busy for", float64(busiest.To-busiest.From)*week.Dt/3600, "hours a day")
	// Output:
	// [a daily cycle (period 86400) that holds 100% of the variance]
	// busy for 6 hours a day
}

func ExampleBillableRate() {
	// Of 100 rates from 1 to 100, the highest five are free.
	x := series.Series{Values: make([]float64, 100), Dt: 300}
	for i := range x.Values {
		x.Values[i] = float64(i+1) * x.Dt
	}
	rate, err := series.BillableRate(context.Background(), x)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(rate)
	// Output:
	// 95
}

func ExampleInProgress() {
	calls := series.Events{Times: []float64{0, 10, 20, 70}, Sizes: []float64{60, 30, 5, 10}}
	up, err := series.InProgress(context.Background(), calls)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(up.Peak, "calls at time", up.PeakTime)
	// Output:
	// 3 calls at time 20
}
