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
