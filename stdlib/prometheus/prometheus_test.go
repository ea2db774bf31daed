package prometheus

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/solvers/job"
)

const start = 1710374400

func steps(n int, step time.Duration) Range {
	from := time.Unix(start, 0).UTC()
	return Range{From: from, To: from.Add(time.Duration(n-1) * step), Step: step}
}

// serve returns a client for a server of the test's own, with no credentials but those that the test sets after.
func serve(t *testing.T, handler http.HandlerFunc) (address string) {
	t.Helper()
	for _, name := range []string{"TOKEN", "USER", "PASSWORD", "TENANT"} {
		t.Setenv("PROMETHEUS_"+name, "")
	}
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server.URL
}

func ask(ctx context.Context, address, query string, r Range) (Answer, error) {
	c, err := NewClient(address)
	if err != nil {
		return Answer{}, err
	}
	return c.QueryRange(ctx, query, r)
}

// evaluate answers with one series of value(query, time), and refuses more than limit points.
func evaluate(limit int, value func(query string, at float64) float64) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		number := func(name string) float64 {
			x, _ := strconv.ParseFloat(r.FormValue(name), 64)
			return x
		}
		var values []string
		for at := number("start"); at <= number("end"); at += number("step") {
			values = append(values, fmt.Sprintf(`[%.3f,"%g"]`, at, value(r.FormValue("query"), at)))
		}
		if len(values) > limit {
			refusal := `{"status":"error","errorType":"execution","error":"query processing would load too many samples"}`
			http.Error(w, refusal, http.StatusUnprocessableEntity)
			return
		}
		fmt.Fprintf(w, `{"status":"success","warnings":["a store is down"],
			"data":{"resultType":"matrix","result":[{"metric":{},"values":[%s]}]}}`,
			strings.Join(values, ","))
	}
}

func TestPagesJoinWithoutGapOrOverlap(t *testing.T) {
	for _, limit := range []int{11000, 3000} {
		var warnings []string
		ctx := job.With(t.Context(), job.Hooks{Warn: func(m string) { warnings = append(warnings, m) }})
		address := serve(t, evaluate(limit, func(_ string, at float64) float64 { return at - start }))
		answer, err := ask(ctx, address+"/api/v1/", "rate(x[1m])"+strings.Repeat(" ", limit), steps(20001, 1500*time.Millisecond))
		if err != nil {
			t.Fatal(err)
		}
		samples := answer.Series[0].Samples
		if len(samples) != 20001 || len(warnings) != 1 || answer.Slot() != 0 {
			t.Fatalf("got %d samples, slots of %g, and the warnings %q", len(samples), answer.Slot(), warnings)
		}
		for i, s := range samples {
			if s != (Sample{At: start*1000 + 1500*int64(i), Value: 1.5 * float64(i)}) {
				t.Fatalf("sample %d is %v", i, s)
			}
		}
	}
}

func TestCountersMoveToTheirScrapes(t *testing.T) {
	// A counter of 1000 a second is scraped 7 s after each minute.
	address := serve(t, evaluate(11000, func(query string, at float64) float64 {
		scraped := float64(int64(at-7)/60*60 + 7)
		if strings.HasPrefix(query, "timestamp(") {
			return scraped
		}
		return 1000 * scraped
	}))
	for step, slot := range map[time.Duration]float64{15 * time.Second: 60, 90 * time.Second: 90, 5 * time.Minute: 0} {
		answer, err := ask(t.Context(), address, `x{a="}"}`, steps(50, step))
		if err != nil || answer.Slot() != slot {
			t.Fatalf("step %v: got slots of %g, %v", step, answer.Slot(), err)
		}
		samples := answer.Series[0].Samples
		for i := 1; i < len(samples); i++ {
			rate := 1000 * (samples[i].Value - samples[i-1].Value) / float64(samples[i].At-samples[i-1].At)
			if rate != 1000 {
				t.Fatalf("step %v: the rate at sample %d is %g", step, i, rate)
			}
		}
	}
}

func TestErrorsTellTheCause(t *testing.T) {
	for want, reply := range map[string]struct {
		status int
		body   string
	}{
		"the server reports bad_data: 1:6: parse error": {400, `{"status":"error","errorType":"bad_data","error":"1:6: parse error"}`},
		"set PROMETHEUS_TOKEN":                          {401, "Unauthorized"},
		"check its path":                                {404, "not found"},
		`502 Bad Gateway: "upstream is down"`:           {502, "upstream is down"},
		`not that of Prometheus: "<html>`:               {200, "<html>Sign in</html>"},
		"cut short":                                     {200, `{"status":"success","data":{"resultType":"matrix","result":[{"met`},
		"matches no series from 2024-03-14T00:00:00Z":   {200, `{"status":"success","data":{"resultType":"matrix","result":[]}}`},
		"histograms": {200, `{"status":"success","data":{"resultType":"matrix",
			"result":[{"histograms":[]}]}}`},
	} {
		address := serve(t, func(w http.ResponseWriter, _ *http.Request) { http.Error(w, reply.body, reply.status) })
		if _, err := ask(t.Context(), address, "x", steps(2, time.Minute)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSecretsAreSentAndNeverShown(t *testing.T) {
	const secret = "s3cr3t/+="
	var sent string
	echo := func(w http.ResponseWriter, r *http.Request) {
		sent = r.Header.Get("Authorization")
		_, password, _ := r.BasicAuth()
		message, _ := json.Marshal(strings.Repeat(".", 180) + sent + password)
		status, _ := strconv.Atoi(r.FormValue("query"))
		http.Error(w, fmt.Sprintf(`{"status":"error","error":%s}`, message), status)
	}
	const basic = "YW5uOnMzY3IzdC8rPQ=="
	for _, c := range []struct{ variable, userinfo, want string }{
		{"PROMETHEUS_TOKEN", "", "Bearer " + secret},
		{"PROMETHEUS_PASSWORD", "ann@", "Basic " + basic},
		{"", "ann:s3cr3t%2F+=@", "Basic " + basic},
	} {
		address := strings.Replace(serve(t, echo), "//", "//"+c.userinfo, 1) + "?key=s3cr3t"
		if c.variable != "" {
			t.Setenv(c.variable, secret)
		}
		for _, status := range []string{"400", "401"} {
			client, _ := NewClient(address)
			_, err := client.QueryRange(t.Context(), status, steps(2, time.Minute))
			shown := fmt.Sprintf("%v %v %+v %#v", err, client, *client, client)
			if sent != c.want || err == nil || strings.Contains(shown, "s3c") || strings.Contains(shown, basic[:5]) {
				t.Errorf("sent %q, and showed %s", sent, shown)
			}
		}
	}
	if _, err := NewClient("http://ann:s3cr3t@[bad"); err == nil || strings.Contains(err.Error(), "s3c") {
		t.Errorf("got %v", err)
	}
}

func TestRedirectsStayAtTheServer(t *testing.T) {
	other := serve(t, func(http.ResponseWriter, *http.Request) { t.Error("the other server was asked") })
	address := serve(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, other+"/login", http.StatusFound) })
	_, err := ask(t.Context(), address, "x", steps(2, time.Minute))
	if err == nil || !strings.Contains(err.Error(), "redirects to "+other) {
		t.Errorf("got %v", err)
	}
}

func TestLimitsStopAFetch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	address := serve(t, func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	})
	if _, err := ask(ctx, address, "x", steps(2, time.Minute)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	tooMuch := errors.New("over the limit")
	ctx = job.With(t.Context(), job.Hooks{Reserve: func(bytes int64) error { return map[bool]error{true: tooMuch}[bytes > 1<<19] }})
	address = serve(t, evaluate(11000, func(string, float64) float64 { return 1 }))
	if _, err := ask(ctx, address, "x", steps(1e6, time.Minute)); !errors.Is(err, tooMuch) {
		t.Errorf("got %v", err)
	}
}
