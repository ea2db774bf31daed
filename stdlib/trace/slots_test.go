package trace

import (
	"fmt"
	"slices"
	"testing"
)

func TestSlots(t *testing.T) {
	const holed, twice = "t,v\n0,1\n10,2\n30,6\n40,3\n", "t,v\n0,1\n1,2\n1,4\n2,3\n"
	check(t, []example{
		{"edges", "0.26 1\n0.28 2\n0.289999999 4\n0.29 8\n0.305 1\n", Options{Dt: 0.01, Start: "0.27"}, 0.01, []float64{0, 6, 8}, ""},
		{"edges at an epoch", "1700000000.1 1\n1700000000.199999999 2\n1700000000.2 4\n1700000000.43 8\n", Options{Dt: 0.1}, 0.1,
			[]float64{3, 4, 0}, ""},
		{"thirds", "0 1\n0.333333333 2\n0.4 4\n1 8\n", Options{Dt: 1.0 / 3}, 1.0 / 3, []float64{1, 6, 0}, ""},
		{"counts", "0 7\n0.2 7\n1.5 7\n2 7\n", Options{Dt: 1, Values: "count"}, 1, []float64{2, 1}, ""},
		{"out of order", "t,v\n0,1\n1.3,2\n0.2,4\n2.1,8\n", Options{Dt: 1}, 1, []float64{5, 2}, "first at line 4"},
		{"coarser", "0 1\n1 2\n2 3\n3 4\n4 5\n", Options{Dt: 2}, 2, []float64{3, 7}, ""},
		{"coarser from start", "0 1\n1 2\n2 3\n3 4\n4 5\n", Options{Dt: 2, Start: "1"}, 2, []float64{5, 9}, ""},
		{"dated start", "2024-01-01,1\n2024-01-02,2\n2024-01-03,3\n", Options{Start: "2024-01-02"}, 86400, []float64{2, 3}, ""},
		{"no multiple", "0 1\n2 1\n4 1\n6 1\n", Options{Dt: 3}, 3, []float64{2, 1}, "no multiple"},
		{"late polls", "0 1\n309 2\n600 3\n901 4\n", Options{}, 300, []float64{1, 2, 3, 4}, "stray by up to"},
		{"a hole", holed, Options{}, 10, []float64{1, 2, 4, 6, 3}, "first at 20 s (see line 4)"},
		{"zero", holed, Options{Missing: "zero"}, 10, []float64{1, 2, 0, 6, 3}, ""},
		{"previous", holed, Options{Missing: "previous"}, 10, []float64{1, 2, 2, 6, 3}, ""},
		{"drop", holed, Options{Missing: "drop"}, 10, []float64{1, 2, 6, 3}, ""},
		{"an empty cell", "t,v\n0,1\n1,\n2,3\n", Options{}, 1, []float64{1, 2, 3}, "line 3"},
		{"a copy", "t,v\n0,1\n1,2\n1,2\n2,3\n", Options{}, 1, []float64{1, 2, 3}, "left out 1 row"},
		{"sum", twice, Options{Repeated: "sum"}, 1, []float64{1, 6, 3}, ""},
		{"mean", twice, Options{Repeated: "mean"}, 1, []float64{1, 3, 3}, ""},
		{"last", twice, Options{Repeated: "last"}, 1, []float64{1, 4, 3}, ""},
		{"a coarse clock", "0 5\n0 5\n1 5\n1 5\n2 5\n", Options{Dt: 1}, 1, []float64{10, 10}, "2 repeated times"},
		{"sparse events", "0 1\n0.01 2\n0.03 4\n", Options{Dt: 0.01}, 0.01, []float64{1, 2, 0}, "1 missing time"},
		{"rates without times", "8\n16\n", Options{Unit: "bit/s", Dt: 10}, 10, []float64{10, 20}, ""},
		{"uneven rates", "0 10\n1.5 20\n2 30\n4.5 1\n", Options{Values: "rate", Dt: 2}, 2, []float64{25, 60}, "held"},
		{"finer rates", "0 10\n2 20\n", Options{Values: "rate", Dt: 1}, 1, []float64{10, 10, 20, 20}, "steady"},
	})
}

func TestCounters(t *testing.T) {
	counter := Options{Values: "counter"}
	check(t, []example{
		{"plain", "0 100\n10 150\n20 350\n", counter, 10, []float64{50, 200}, ""},
		{"no times", "100\n150\n350\n", counter, 1, []float64{50, 200}, ""},
		{"wrap", "0 4294967096\n1 4294967196\n2 50\n3 150\n", counter, 1, []float64{100, 150, 100}, "wrapping"},
		{"64 bits", "0 18446744073709551415\n1 18446744073709551516\n2 51\n", counter, 1, []float64{101, 151}, "wrapping"},
		{"reset", "0 5000\n1 5100\n2 20\n3 320\n", counter, 1, []float64{100, 200, 300}, "reset, first at line 3"},
		{"forced wrap", "0 5000\n1 5100\n2 20\n", Options{Values: "counter", CounterBits: 32}, 1, []float64{100, 1<<32 - 5080}, ""},
		{"hole", "0 0\n1 10\n3 50\n4 55\n", counter, 1, []float64{10, 20, 20, 5}, "spread evenly"},
		{"uneven", "0 0\n1 10\n4.5 80\n", Options{Values: "counter", Dt: 2}, 2, []float64{30, 40}, ""},
		{"undeclared", lines(11, func(i int) string { return fmt.Sprint(i) }), Options{}, 1, []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10},
			`values: "counter"`},
	})
}

func TestRoundedFrameTimesGiveTheFrameRate(t *testing.T) {
	path := write(t, lines(3000, func(i int) string { return fmt.Sprintf("%.3f 1", float64(i)/30) }))
	s, err := Series(t.Context(), path, Options{})
	if err != nil || len(s.Values) != 3000 || s.Dt < 0.033332 || s.Dt > 0.033335 {
		t.Errorf("%d slots of %v, %v", len(s.Values), s.Dt, err)
	}
	s, err = Series(t.Context(), path, Options{Dt: 1})
	if err != nil || !slices.Equal(s.Values, slices.Repeat([]float64{30}, 100)) {
		t.Errorf("per second: %v, %v", s.Values, err)
	}
}
