package hurst

import (
	"math"
	"strings"
	"testing"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// warnings returns those of All, and those of Whittle alone.
func warnings(t *testing.T, s series.Series) (all, whittle string) {
	t.Helper()
	must(All(job.With(t.Context(), job.Hooks{Warn: func(m string) { all += m + "\n" }}), s, Options{}))
	must(Whittle(job.With(t.Context(), job.Hooks{Warn: func(m string) { whittle += m + "\n" }}), s, Options{}))
	return all, whittle
}

func TestWarnings(t *testing.T) {
	s := noise(0.7, 4096, 1)
	filtered := func(memory, offset float64) series.Series {
		state := 0.0
		return changed(s, func(_, v float64) float64 { state = memory*state + v - offset; return state })
	}
	for _, c := range []struct {
		text string
		s    series.Series
	}{
		{"cumulative path", filtered(1, 0)},
		{"cumulative path", filtered(1, 10)},
		{"remove the trend", changed(s, func(i, v float64) float64 { return v + i/1000 })},
		{"remove the shift", changed(s, func(i, v float64) float64 { return v + 2*math.Floor(i/2500) })},
		{"remove the cycle", changed(s, func(i, v float64) float64 { return v + math.Sin(i/20) })},
		{"disagree", filtered(0.35, 10)},
		{"lower bound", changed(s, func(i, v float64) float64 {
			return v - 2*s.Values[max(int(i)-1, 0)] + s.Values[max(int(i)-2, 0)]
		})},
	} {
		if all, whittle := warnings(t, c.s); !strings.Contains(all, c.text) || !strings.Contains(whittle, c.text) {
			t.Errorf("want %q in both %q and %q", c.text, all, whittle)
		}
	}
}

func TestWarningsOnMeasurements(t *testing.T) {
	for file, text := range map[string]string{
		"series/videoVBR.txt":                              "upper bound",
		"links/inttraffic.csv":                             "daily",
		"links/internet-traffic-data-in-bits-fr_UK_5m.csv": "daily cycle (period 86400)",
		"series/NileMin.txt":                               "",
		"series/BC-pAug89-first100k-bytes-10ms.txt":        "",
	} {
		all, whittle := warnings(t, measured(t, file, 300))
		for _, got := range []string{all, whittle} {
			if !strings.Contains(got, text) || text == "" && got != "" || strings.Contains(got, "cumulative path") {
				t.Errorf("%s: got %q, want %q", file, got, text)
			}
		}
	}
}

func TestExactNoiseSeldomWarns(t *testing.T) {
	warned := 0
	for seed := range uint64(100) {
		if all, whittle := warnings(t, noise(0.1+0.008*float64(seed), 2048, seed)); all+whittle != "" {
			t.Log(all, whittle)
			warned++
		}
	}
	if warned > 4 {
		t.Errorf("%d of 100 series raised a warning", warned)
	}
}

func TestTheRunningSumOfARoughNoiseIsWarnedOf(t *testing.T) {
	for seed := range uint64(6) {
		sum := 0.0
		path := changed(noise(0.1, 4096, seed), func(_, v float64) float64 { sum += v - 10; return sum })
		if _, whittle := warnings(t, path); !strings.Contains(whittle, "cumulative") {
			t.Errorf("seed %d: Whittle's warnings are %q", seed, whittle)
		}
	}
}
