package trace

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/solvers/series"
)

func TestCalls(t *testing.T) {
	const billed = "id,cell,start,duration\n1,A,2024-03-01 23:59:00,90\n2,A,2024-03-01 23:59:00,90\n3,B,2024-03-02 00:00:00,30\n"
	for _, c := range []struct {
		file    string
		options CallOptions
	}{
		{billed, CallOptions{Key: []Column{Named("cell")}}},
		{"Date,Time,Duration\n13/03/2024,10:00:00,0:01:30\n13/03/2024,10:00:00,0:01:30\n13/03/2024,10:01:00,0:00:30\n", CallOptions{}},
		{"start,holding time (min)\n0,1.5\n60,0.5\n", CallOptions{}},
		{"start,duration\n0,1m30s\n60,30s\n", CallOptions{}},
		{"start,end\n2024-03-01 23:59:00,2024-03-02 00:00:30\n2024-03-02 00:00:00,2024-03-02 00:00:30\n", CallOptions{}},
		{"date,start,end\n2024-03-01,23:59:00,00:00:30\n2024-03-02,00:00:00,00:00:30\n", CallOptions{}},
		{"start,duration\n0,1:30\n60,0:30\n", CallOptions{Options: Options{Unit: "s"}}},
		{"start,end\n0,90\n5,\n60,90\n", CallOptions{}},
		{"60 30\n0 90\n", CallOptions{}},
		{"0 90\n60 90\n", CallOptions{EndColumn: Index(1)}},
	} {
		e, err := Calls(t.Context(), write(t, c.file), c.options)
		if err != nil || !slices.Equal(e.Times, []float64{0, 60}) || !slices.Equal(e.Sizes, []float64{90, 30}) {
			t.Errorf("%q: %+v, %v", c.file, e, err)
		}
	}
	for _, o := range []CallOptions{{}, {Key: []Column{}, KeepDuplicates: true}} {
		if e, err := Calls(t.Context(), write(t, billed), o); err != nil || len(e.Times) != 3 {
			t.Errorf("%+v: %+v, %v", o, e, err)
		}
	}
	_, err := Calls(t.Context(), write(t, "start,end\n5,9\n7,6\n"), CallOptions{})
	if err == nil || !strings.Contains(err.Error(), "line 3: the call lasts -1 s") {
		t.Errorf("an end before its start: %v", err)
	}
}

func TestBusyHourBeatsEveryOtherStart(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var calls series.Events
	for at := 0.0; at < 1000; at += float64(r.IntN(12)) {
		calls.Times, calls.Sizes = append(calls.Times, at), append(calls.Sizes, float64(r.IntN(60)))
	}
	mostCalls, mostLoad := 0, 0.0
	for start := 0.0; start < 1100; start++ {
		n, load := 0, 0.0
		for i, at := range calls.Times {
			if load += max(0, min(at+calls.Sizes[i], start+100)-max(at, start)) / 100; at >= start && at < start+100 {
				n++
			}
		}
		mostCalls, mostLoad = max(mostCalls, n), max(mostLoad, load)
	}
	if p, err := BusyHour(t.Context(), calls, 100, false); err != nil || len(p.Calls.Times) != mostCalls {
		t.Errorf("%d calls, want %d; %v", len(p.Calls.Times), mostCalls, err)
	}
	if p, err := BusyHour(t.Context(), calls, 100, true); err != nil || math.Abs(p.Load-mostLoad) > 1e-9 {
		t.Errorf("%v erlangs, want %v; %v", p.Load, mostLoad, err)
	}
}

func TestStretchesJoin(t *testing.T) {
	// The first record starts 10 s into a minute, and has 3, 1 and 2 calls a minute.
	records := []series.Events{
		{Times: []float64{0, 5, 49, 50, 110, 120}, Origin: time.Date(2024, 1, 1, 9, 0, 10, 0, time.UTC)},
		{Times: []float64{0, 70, 80, 90}, Sizes: []float64{9, 6, 6, 6}},
	}
	periods, err := Stretches(t.Context(), records, 60, 0.1)
	if err != nil || len(periods) != 2 || periods[0].Start != -10 || periods[1].Record != 1 || periods[1].Load != 0.3 {
		t.Fatalf("%+v, %v", periods, err)
	}
	joined := Join(periods)
	if !slices.Equal(joined.Times, []float64{0, 5, 49, 60, 70, 80}) || !slices.Equal(joined.Sizes, []float64{1, 1, 1, 6, 6, 6}) {
		t.Errorf("joined %+v", joined)
	}
}
