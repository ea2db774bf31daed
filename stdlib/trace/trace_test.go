package trace

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/internal/testenv"
)

func write(tb testing.TB, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "trace")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// listen returns a context that names options by their keys, and the warnings raised under it.
func listen(t *testing.T) (context.Context, *strings.Builder) {
	t.Helper()
	var heard strings.Builder
	return job.With(WithOptionKeys(t.Context()), job.Hooks{Warn: func(m string) { heard.WriteString(m + "\n") }}), &heard
}

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-12*math.Abs(y) })
}

// example is a file and the series that it holds. It must raise the warning, or
// none if that is empty.
type example struct {
	name, file string
	options    Options
	dt         float64
	want       []float64
	warning    string
}

func check(t *testing.T, examples []example) {
	t.Helper()
	for _, c := range examples {
		ctx, heard := listen(t)
		s, err := Series(ctx, write(t, c.file), c.options)
		switch {
		case err != nil:
			t.Errorf("%s: %v", c.name, err)
		case s.Dt != c.dt || !near(s.Values, c.want):
			t.Errorf("%s: got %v at dt %v, want %v at %v", c.name, s.Values, s.Dt, c.want, c.dt)
		case !strings.Contains(heard.String(), c.warning) || c.warning == "" && heard.Len() > 0:
			t.Errorf("%s: warned %q, want %q", c.name, heard, c.warning)
		}
	}
}

// lines joins n formatted lines.
func lines(n int, line func(i int) string) string {
	var b strings.Builder
	for i := range n {
		b.WriteString(line(i) + "\n")
	}
	return b.String()
}

func TestMeasuredFiles(t *testing.T) {
	for _, c := range []struct {
		path    string
		options Options
		n       int
		dt, one float64
		unit    string
	}{
		{"series/NileMin.txt", Options{}, 663, 1, 1157, ""},
		{"series/silence_of_the_lambs_h264.txt.gz", Options{Column: Index(3), Dt: 1.0 / 30}, 53997, 1.0 / 30, 536, ""},
		{"links/ec2_network_in_257a54.csv", Options{Unit: "B"}, 4034, 300, 251643, "bytes"},
		{"links/internet-traffic-data-in-bits-fr_UK_5m.csv", Options{Unit: "none"}, 19888, 300, 4838.665, ""},
		{"links/inttraffic.csv", Options{}, 14772, 300, 3562279127.0 / 8, "bytes"},
	} {
		s, err := Series(t.Context(), testenv.Shared(t, "data/"+c.path), c.options)
		if err != nil {
			t.Fatal(err)
		}
		if len(s.Values) != c.n || s.Dt != c.dt || s.Values[0] != c.one || s.Unit != c.unit {
			t.Errorf("%s: %d slots of %v from %v %q", c.path, len(s.Values), s.Dt, s.Values[0], s.Unit)
		}
	}
}

func TestBinningMatchesTheBellcoreSeries(t *testing.T) {
	for _, c := range []struct {
		events, binned string
		options        Options
	}{
		{"BC-pAug89-first100k.TL", "BC-pAug89-first100k-bytes-10ms.txt", Options{Dt: 0.01, Start: "0"}},
		// The first packet came at 1.34 ms.
		{"BC-pAug89-interarrivals.txt.gz", "BC-pAug89-full-packets-10ms.txt.gz", Options{Dt: 0.01, Values: "gap", Start: "-0.00134"}},
	} {
		got, err := Series(t.Context(), testenv.Shared(t, "data/packets/"+c.events), c.options)
		want, other := Series(t.Context(), testenv.Shared(t, "data/series/"+c.binned), Options{})
		if err := errors.Join(err, other); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(got.Values, want.Values) {
			n := 0
			for i := range min(len(got.Values), len(want.Values)) {
				if got.Values[i] != want.Values[i] {
					n++
				}
			}
			t.Errorf("%s: %d slots, want %d, and %d differ", c.events, len(got.Values), len(want.Values), n)
		}
	}
}

func TestEventsKeepNanoseconds(t *testing.T) {
	for _, file := range []string{
		"1700000000.000000001 60\n1700000000.000000004 70\n",
		"ts,len\n1700000000000000001,60\n1700000000000000004,70\n",
		"2023-11-14T23:13:20.000000001+01:00,60\n2023-11-14T22:13:20.000000004Z,70\n",
	} {
		e, err := Events(t.Context(), write(t, file), Options{})
		if err != nil || !slices.Equal(e.Times, []float64{0, 3e-9}) || !slices.Equal(e.Sizes, []float64{60, 70}) ||
			e.Origin.UnixNano() != 1700000000000000001 {
			t.Errorf("%q: %+v, %v", file, e, err)
		}
	}
}

func TestEventsOfOneColumn(t *testing.T) {
	for file, options := range map[string]Options{"5\n5.5\n7\n": {}, "0.5\n1.5\n": {Values: "gap"}, "gap (ms)\n500\n1500\n": {Values: "gap"}} {
		e, err := Events(WithOptionKeys(t.Context()), write(t, file), options)
		if err != nil || !slices.Equal(e.Times, []float64{0, 0.5, 2}) || e.Sizes != nil {
			t.Errorf("%q: %+v, %v", file, e, err)
		}
	}
	_, falling := Events(WithOptionKeys(t.Context()), write(t, "3\n1\n2\n"), Options{})
	if falling == nil || !strings.Contains(falling.Error(), `values: "gap"`) {
		t.Errorf("falling numbers: %v", falling)
	}
}

func TestReadingReportsProgressAndStops(t *testing.T) {
	path := write(t, strings.Repeat("1234\n", 400000))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	share := 0.0
	_, err := Series(job.With(ctx, job.Hooks{Progress: func(_ string, s float64) {
		if share = s; s > 0.3 {
			cancel()
		}
	}}), path, Options{})
	if !errors.Is(err, context.Canceled) || share > 0.6 {
		t.Errorf("stopped at %v with %v", share, err)
	}
	full := errors.New("full")
	if _, err := Series(job.With(t.Context(), job.Hooks{Reserve: func(n int64) error {
		if n > 1e6 {
			return full
		}
		return nil
	}}), path, Options{}); !errors.Is(err, full) {
		t.Errorf("over the memory limit: %v", err)
	}
}

func TestStandardInput(t *testing.T) {
	s, err := Series(t.Context(), "-", Options{Stdin: iotest.OneByteReader(strings.NewReader(gzipped("3\r\n1\r\n2\r\n")))})
	if err != nil || !slices.Equal(s.Values, []float64{3, 1, 2}) {
		t.Errorf("got %v, %v", s, err)
	}
	silent, w := io.Pipe()
	defer func() { _ = w.Close() }()
	ctx, cancel := context.WithTimeout(t.Context(), 2e7)
	defer cancel()
	if _, err := Series(ctx, "-", Options{Stdin: silent}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a silent pipe: %v", err)
	}
}

func TestAutoDt(t *testing.T) {
	uneven := lines(5000, func(i int) string { return fmt.Sprintf("%.6f 100", 0.003*float64(i)+0.001*math.Sin(float64(i))+1) })
	for content, want := range map[string]float64{
		uneven:                         0.01,
		"0 5\n300 7\n600 6\n":          300,
		"5\n7\n6\n":                    1,
		pcap(1e9, 1e9+3e6, 1e9+1100e6): 0.005,
	} {
		if s, err := Series(t.Context(), write(t, content), Options{AutoDt: true}); err != nil || s.Dt != want {
			t.Errorf("dt is %g, want %g: %v", s.Dt, want, err)
		}
	}
}
