package files

import (
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/bindings"
	"github.com/tscript/tscript/bindings/internal/provenance"
	"github.com/tscript/tscript/bindings/internal/testenv"
	"github.com/tscript/tscript/runtime"
)

// askPrometheus runs a script with the variable server, and returns its value, warnings and error as text, and its inputs.
func askPrometheus(t *testing.T, server, script string) (outcome string, inputs []provenance.Input) {
	t.Helper()
	limits := runtime.Limits{Memory: 1 << 30, Time: -1}
	engine, err := runtime.New(runtime.Options{Modules: append(bindings.Core(), Modules()...), Limits: limits})
	if err != nil {
		t.Fatal(err)
	}
	ctx := With(t.Context(), Run{})
	reply, err := engine.NewSession().Eval(ctx, "test", fmt.Sprintf("server := %q\n%s", server, script))
	if err != nil {
		return err.Error(), nil
	}
	outcome = reply.Text
	for _, w := range reply.Warnings {
		outcome += "; " + w.Message
	}
	return outcome, provenance.From(ctx).Inputs(ctx)
}

func clearPrometheusLogin(t *testing.T) {
	t.Helper()
	for _, name := range []string{"TOKEN", "USER", "PASSWORD", "TENANT"} {
		t.Setenv("PROMETHEUS_"+name, "")
	}
}

func TestPrometheusIsRecordedWithoutItsPassword(t *testing.T) {
	clearPrometheusLogin(t)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `{"status":"success","data":{"resultType":"matrix","result":[
			{"metric":{"job":"node","device":"eth0"},"values":[[1710410400,"8"],[1710410700,"24"]]},
			{"metric":{"job":"node","device":"eth1"},"values":[[1710410400,"80"],[1710410700,"80"]]}]}}`)
	}))
	defer server.Close()
	got, inputs := askPrometheus(t, strings.Replace(server.URL, "//", "//ann:secret@", 1), `
		all := trace.prometheus(server, "8*rate(x_bytes_total[5m])", {from: "2024-03-14 11:00", to: 1710410700, zone: "Europe/Paris"})
		x := [all.eth0.rate, all.eth1.rate, all.eth0.dt]
		x`)
	want := server.URL + ": 8*rate(x_bytes_total[5m]) from 2024-03-14T11:00:00+01:00 to 2024-03-14T11:05:00+01:00 every 5 min"
	if got != "[2, 10, 300]" || len(inputs) != 1 || inputs[0].Name != want {
		t.Errorf("got %s from %v", got, inputs)
	}
}

func TestPrometheusMoments(t *testing.T) {
	now := time.Unix(1710410400, 0).UTC()
	for v, want := range map[any]int64{
		nil: 1, "": 1, "now": 0, "-30d": -30 * 86400, "now - 90 min": -5400, 1710410460: 60, "2024-03-14": -36000,
		"2024-03-14T12:00:00+01:00": 3600, now.Add(time.Hour): 3600,
	} {
		got, err := prometheusMoment(v, now, now.Add(time.Second))
		if err != nil || got.Unix()-now.Unix() != want {
			t.Errorf("%v: got %v, %v", v, got, err)
		}
	}
	for _, v := range []any{"yesterday", "30d", 1710410400000, true} {
		if got, err := prometheusMoment(v, now, now); err == nil {
			t.Errorf("%v: got %v", v, got)
		}
	}
}

// startPrometheus serves 25,000 s of two counters, which are scraped 3 s after every tenth second. That of eth1 restarts once.
func startPrometheus(t *testing.T) (address string) {
	t.Helper()
	dir := t.TempDir()
	metrics := []byte("# TYPE node_network_receive_bytes counter\n")
	for device, rate := range []int{1000, 5000} {
		for second := 3; second < 25000; second += 10 {
			age := second
			if device == 1 && second > 20000 {
				age -= 19993
			}
			metrics = fmt.Appendf(metrics, "node_network_receive_bytes_total{device=\"eth%d\"} %d %d\n",
				device, rate*age, 1710374400+second)
		}
	}
	// The hash is that of the password "test", from the documentation of Prometheus.
	login := "basic_auth_users:\n  admin: $2b$12$hNf2lSsxfm0.i4a.1kVpSOVyBCfIB51VRjgBUyv6kdnyTlgWj81Ay\n"
	for name, content := range map[string]string{"metrics": string(metrics) + "# EOF\n", "config.yml": "", "web.yml": login} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	fill := exec.CommandContext(t.Context(), "promtool", "tsdb", "create-blocks-from", "openmetrics", "metrics", "data")
	fill.Dir = dir
	if output, err := fill.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err == nil {
		address = listener.Addr().String()
		err = listener.Close()
	}
	if err != nil {
		t.Fatal(err)
	}
	server := exec.CommandContext(t.Context(), "prometheus", "--config.file=config.yml", "--web.config.file=web.yml",
		"--storage.tsdb.path=data", "--storage.tsdb.retention.time=100y", "--web.listen-address="+address)
	server.Dir = dir
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = server.Wait() }) // it is killed, as the test's context has ended
	for range 600 {
		response, err := http.Get("http://admin:test@" + address + "/-/ready")
		if err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK {
			return "http://" + address
		}
		time.Sleep(100 * time.Millisecond)
	}
	t.Fatal("Prometheus did not get ready")
	return ""
}

func TestRealPrometheus(t *testing.T) {
	testenv.Full(t, "Prometheus and promtool")
	clearPrometheusLogin(t)
	server := startPrometheus(t)
	fetch := func(query, step string) string {
		script := fmt.Sprintf(`all := trace.prometheus(server, %q, {from: 1710375000, to: 1710399000, step: %q})
			round := func(x) { return int(x + 0.5) }
			x := [len(all.eth0), all.eth0.dt, round(all.eth0.min()/all.eth0.dt), round(all.eth0.max()/all.eth0.dt), round(all.eth1.rate/10)]
			x`, query, step)
		outcome, _ := askPrometheus(t, server, script)
		return outcome
	}
	const counter = "node_network_receive_bytes_total"
	if got := fetch(counter, "1 min"); !strings.Contains(got, "401 Unauthorized") {
		t.Errorf("without a login: got %s", got)
	}
	t.Setenv("PROMETHEUS_USER", "admin")
	t.Setenv("PROMETHEUS_PASSWORD", "test")
	for _, c := range []struct{ query, step, want string }{
		{"rate(" + counter + "[1m])", "1 s",
			"[24001, 1, 1000, 1000, 500]; trace.prometheus: " + server + ": the query averages over 1 min"},
		{"sum by (device) (rate(" + counter + "[5m])) * 8 / 1e6", "5 min", "[81, 300, 1000, 1000, 500]"},
		{"increase(" + counter + "[5m])", "5 min", "[81, 300, 1000, 1000, 500]"},
		{counter, "1 min", "[400, 60, 1000, 1000, 500]"},
		{counter, "15 s", "[1600, 15, 1000, 1000, 500]"},
		{counter, "2 s", "[2400, 10, 1000, 1000, 500]"},
		{"rate(" + counter, "1 min", "unclosed left parenthesis"},
		{"absent_metric", "1 min", "matches no series"},
	} {
		if got := fetch(c.query, c.step); !strings.Contains(got, c.want) {
			t.Errorf("%s every %s: got %s, want %s", c.query, c.step, got, c.want)
		}
	}
}
