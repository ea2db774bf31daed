package network

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func exponential(mean float64) dist.Dist { return must(dist.NewExponential(1 / mean)) }

// services returns exponential laws, and nil for a mean of 0.
func services(means ...float64) []dist.Dist {
	laws := make([]dist.Dist, len(means))
	for i, mean := range means {
		if mean > 0 {
			laws[i] = exponential(mean)
		}
	}
	return laws
}

// stationsOf returns the stations a, b, ... with so many servers.
func stationsOf(servers ...int) []Station {
	stations := make([]Station, len(servers))
	for i, n := range servers {
		stations[i] = Station{Name: string(rune('a' + i)), Servers: n}
	}
	return stations
}

func limited(stations []Station, places ...int) []Station {
	for i, n := range places {
		stations[i].Places = n
	}
	return stations
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func wantSameResult(t *testing.T, what string, got, want Result, tolerance float64) {
	t.Helper()
	for r, c := range want.Classes {
		wantNear(t, what+": throughput of "+c.Name, got.Classes[r].Throughput, c.Throughput, tolerance)
		wantNear(t, what+": sojourn of "+c.Name, got.Classes[r].MeanSojourn, c.MeanSojourn, tolerance)
	}
	for i, s := range want.Stations {
		wantNear(t, what+": utilization at "+s.Name, got.Stations[i].Utilization, s.Utilization, tolerance)
		wantNear(t, what+": number at "+s.Name, got.Stations[i].MeanInSystem, s.MeanInSystem, tolerance)
		wantNear(t, what+": wait at "+s.Name, got.Stations[i].MeanWait, s.MeanWait, 30*tolerance)
	}
}

// listening returns a context, and a check that the warnings since the last check hold
// a text, or for "" that there were none.
func listening(t *testing.T) (context.Context, func(text string)) {
	t.Helper()
	heard := ""
	ctx := job.With(t.Context(), job.Hooks{Warn: func(message string) { heard += message + "\n" }})
	return ctx, func(text string) {
		t.Helper()
		if !strings.Contains(heard, text) || text == "" && heard != "" {
			t.Errorf("the warnings are %q; want %q", heard, text)
		}
		heard = ""
	}
}
