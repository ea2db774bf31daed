package main

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/tscript/tscript/cmd/tscript/internal/testenv"
)

type dimensionExports struct {
	Forecast    float64 `json:"forecast_capacity"`
	Recommended float64 `json:"recommended_capacity"`
	Replay      float64 `json:"replay_capacity"`
	FullIn      any     `json:"full_in"`
	Verdict     string
	Ranking     []struct{ Name string }
}

func runDimension(t *testing.T, out string, settings ...string) dimensionExports {
	t.Helper()
	args := []string{"run", "dimension", "--json", "--out", out}
	for _, setting := range settings {
		args = append(args, "--set", setting)
	}
	stdout, _ := tscript(t, args...)
	var exports dimensionExports
	if err := json.Unmarshal([]byte(stdout), &exports); err != nil {
		t.Fatal(err)
	}
	return exports
}

func TestDimensionFromPrometheus(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		number := func(key string) float64 {
			x, _ := strconv.ParseFloat(r.FormValue(key), 64) // a zero fails the test below
			return x
		}
		steady := func(device string, rate float64) string {
			var points []string
			for at := number("start"); at <= number("end"); at += max(number("step"), 1) {
				points = append(points, fmt.Sprintf(`[%.0f,"%g"]`, at, rate))
			}
			return fmt.Sprintf(`{"metric":{"device":%q},"values":[%s]}`, device, strings.Join(points, ","))
		}
		fmt.Fprintf(w, `{"status":"success","data":{"resultType":"matrix","result":[%s,%s]}}`, steady("eth0", 1e6), steady("eth1", 5e6))
	}))
	defer server.Close()
	out := t.TempDir()
	got := runDimension(t, out, "trace="+strings.Replace(server.URL, "//", "//ops:sesame@", 1),
		"query=rate(node_network_receive_bytes_total[5m])", "from=2026-03-01", "to=2026-03-02", "capacity=30 Mbit/s", "buffer=20 ms")
	if fmt.Sprint(got.Ranking) != "[{eth1} {eth0}]" || !strings.HasPrefix(got.Verdict, "Of 2 links, 1 is too small now") {
		t.Errorf("got %+v", got)
	}
	page, err := os.ReadFile(filepath.Join(out, "dimension.html"))
	if err != nil || strings.Contains(string(page), "sesame") {
		t.Errorf("the report is missing or holds the password: %v", err)
	}
}

// hourlyRates writes eight weeks of rates in Mbit/s, which are a function of the years gone by.
func hourlyRates(t *testing.T, header string, rates func(years float64) (float64, float64)) string {
	t.Helper()
	text := "time," + header + "\n"
	for hour := range 8 * 168 {
		first, second := rates(float64(hour) / (365.25 * 24))
		text += fmt.Sprintf("%d,%g,%g\n", 1767571200+3600*hour, first, second)
	}
	path := filepath.Join(t.TempDir(), "rates.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return "trace=" + path
}

func TestDimensionDatesTheDirectionThatFillsFirst(t *testing.T) {
	trace := hourlyRates(t, "in (Mbit/s),out (Mbit/s)", func(years float64) (float64, float64) { return 50, 25 * math.Exp2(years) })
	got := runDimension(t, t.TempDir(), trace, "capacity=100 Mbit/s", "buffer=3600 s")
	seconds, _ := got.FullIn.(float64) // "inf" fails below
	if years := (seconds/86400 + 56) / 365.25; years < 1.9 || years > 2.3 {
		t.Errorf("the outward traffic fills the link in its second doubling; got %+v", got)
	}
}

func TestDimensionTakesTheBusierPartOfATotal(t *testing.T) {
	trace := hourlyRates(t, "Traffic Total (Mbit/s),Traffic In (Mbit/s)", func(float64) (float64, float64) { return 50, 40 })
	if got := runDimension(t, t.TempDir(), trace, "buffer=3600 s"); math.Abs(got.Recommended/5e6-1) > 0.03 {
		t.Errorf("got %+v, want 40 Mbit/s", got)
	}
}

func TestDimensionErrorsNameOnlyTheCause(t *testing.T) {
	for setting, want := range map[string]string{
		"trace=absent.csv": "dimension: trace.series: absent.csv: ",
		"loss=few":         `dimension: loss is "few"; it must be a share`,
		"confidence=90":    "dimension: confidence is 90; it must lie between 50% and 99.9%",
	} {
		var out, errs strings.Builder
		code := execute([]string{"run", "dimension", "--set", setting, "--out", t.TempDir()}, strings.NewReader(""), &out, &errs)
		if code != exitFailed || !strings.HasPrefix(errs.String(), want) || strings.Count(errs.String(), "\n") != 1 {
			t.Errorf("%s exits with %d: %s", setting, code, &errs)
		}
	}
}

func TestDimensionOnRealTraces(t *testing.T) {
	shared := func(name string) string { return "trace=" + testenv.Shared(t, name) }
	const highestAverage = 29.5e6 / 8
	got := runDimension(t, t.TempDir(), shared("data/links/inttraffic.csv"))
	if got.Forecast < highestAverage || got.Recommended < got.Replay {
		t.Errorf("counters: %+v", got)
	}
	got = runDimension(t, t.TempDir(), shared("exports/microburst.pcap"), "buffer=16 KiB")
	if math.Abs(got.Replay/7112850.61971-1) > 1e-4 || got.Forecast < got.Replay {
		t.Errorf("microbursts: %+v", got)
	}
	got = runDimension(t, t.TempDir(), shared("data/trial/live_game.txt.gz"), "dt=0.04")
	if got.Recommended > 1.1*got.Replay {
		t.Errorf("the key frames of video passed for a busy period: %+v", got)
	}
}
