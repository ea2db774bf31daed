package chart

import (
	"math"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"pgregory.net/rapid"
)

func sceneWith(t *testing.T, o Options, layers ...Layer) *scene {
	t.Helper()
	s, err := figure(t, o, layers...).scene(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// reading is what an axis says: its labels, and then its caption.
func reading(s scale, n int) string {
	var labels []string
	for _, t := range s.ticks(n) {
		if !t.minor {
			labels = append(labels, t.plain())
		}
	}
	return strings.Join(labels, "|") + " / " + s.caption()
}

func paris(t *testing.T) *time.Location {
	t.Helper()
	zone, err := time.LoadLocation("Europe/Paris")
	if err != nil {
		t.Fatal(err)
	}
	return zone
}

func TestDatesOnAnAxis(t *testing.T) {
	const day = secondsPerDay
	start := time.Date(2024, 1, 31, 10, 0, 0, 0, time.UTC)
	india := start.In(time.FixedZone("", 19800))
	autumn := time.Date(2024, 10, 26, 18, 0, 0, 0, paris(t)) // the night has an hour more
	for _, c := range []struct {
		origin  time.Time
		seconds float64
		want    string
	}{
		{start, 0.04, "10:00:00.00|10:00:00.01|10:00:00.02|10:00:00.03|10:00:00.04 / 31 Jan 2024 (UTC)"},
		{start, 60, "10:00:00|10:00:15|10:00:30|10:00:45|10:01:00 / 31 Jan 2024 (UTC)"},
		{india, 4 * 3600, "16:00|17:00|18:00|19:00 / 31 Jan 2024 (UTC+05:30)"},
		{autumn, day, "18:00|27 Oct|06:00|12:00 / 26 Oct to 27 Oct 2024 (Europe/Paris)"},
		{start, 28 * day, "5 Feb|12 Feb|19 Feb|26 Feb / 31 Jan to 28 Feb 2024"},
		{start, 366 * day, "Mar 2024|May 2024|Jul 2024|Sep 2024|Nov 2024|Jan 2025 / 31 Jan 2024 to 31 Jan 2025"},
		{start, 3653 * day, "2024|2026|2028|2030|2032|2034 / 31 Jan 2024 to 31 Jan 2034"},
		{start, 4e13, "0|1e13|2e13|3e13|4e13 / "}, // beyond the calendar
	} {
		s := sceneWith(t, Options{}, Layer{Origin: c.origin, X: []float64{0, c.seconds}, Y: []float64{1, 2}})
		if got := reading(s.x, 6); got != c.want {
			t.Errorf("%g s from %v read\n%s, want\n%s", c.seconds, c.origin, got, c.want)
		}
	}
}

func TestEveryAxisOfDatesHasAScale(t *testing.T) {
	zone := paris(t)
	rapid.Check(t, func(r *rapid.T) {
		origin := time.Unix(rapid.Int64Range(0, 2e9).Draw(r, "origin"), 0).In(zone)
		seconds := math.Pow(10, rapid.Float64Range(-7, 11).Draw(r, "length"))
		n := rapid.IntRange(2, 10).Draw(r, "n")
		ticks := sceneWith(t, Options{}, Layer{Origin: origin, X: []float64{0, seconds}, Y: []float64{1, 2}}).x.ticks(n)
		if len(ticks) < 2 || len(ticks) > max(n, 5) {
			r.Fatalf("%d ticks: %v", len(ticks), ticks)
		}
		for i := 1; i < len(ticks); i++ {
			if ticks[i].place <= ticks[i-1].place {
				r.Fatalf("the ticks do not rise: %v", ticks)
			}
		}
	})
}

func TestLayersMeetInTheCalendar(t *testing.T) {
	monday := time.Date(2024, 1, 29, 0, 0, 0, 0, time.UTC)
	first := Layer{Origin: monday, X: []float64{0, 100}, Y: []float64{1, 2}}
	later := Layer{Origin: monday.Add(400 * time.Second), X: []float64{0, 100}, Y: []float64{1, 2}}
	mark := Layer{Style: VLine, Origin: monday.Add(300 * time.Second), X: []float64{0}}
	for _, c := range []struct {
		options Options
		want    float64
	}{{Options{}, 500}, {Options{Undated: true}, 300}} {
		x := sceneWith(t, c.options, mark, first, later).x
		if math.Abs(x.lo+x.hi-c.want) > 1e-9 || x.lo > 0 { // the margins are equal
			t.Errorf("with %+v, x runs from %g to %g; want the data from 0 to %g", c.options, x.lo, x.hi, c.want)
		}
	}
}

func TestUnitsOnAnAxis(t *testing.T) {
	counters := Layer{X: []float64{0, 300}, Y: []float64{0, 3e9}, Slot: 300, Work: "bytes"} // up to 80 Mbit/s
	for want, y := range map[string]Axis{
		"0|1e9|2e9|3e9 / bytes per 300 s":   {},
		"0|20|40|60|80 / rate (Mbit/s)":     {Unit: "rate"},
		"0|5|10 / in (MB/s)":                {Unit: "MB/s", Label: "in"},
		"0|1|2|3 / work per 300 s (GB)":     {Unit: "size"},
		"0.1|1|10|100|1000 / rate (Mbit/s)": {Unit: "rate", Log: true, Min: new(12500.0), Max: new(1.25e8)},
	} {
		if got := reading(sceneWith(t, Options{Y: y}, counters).y, 5); got != want {
			t.Errorf("%+v reads %s, want %s", y, got, want)
		}
	}
	s := sceneWith(t, Options{X: Axis{Unit: "time"}, Y: Axis{Unit: "%"}}, Layer{X: []float64{0, 0.02}, Y: []float64{0, 0.5}})
	if got := reading(s.x, 5) + "; " + reading(s.y, 3); got != "0|5|10|15|20 / ms; 0|20|40 / %" {
		t.Errorf("the axes read %s", got)
	}
	if _, err := New(Options{Y: Axis{Unit: "mb"}}); err == nil || !strings.Contains(err.Error(), "may mean bits or bytes") {
		t.Errorf("an ambiguous unit gives %v", err)
	}
}
