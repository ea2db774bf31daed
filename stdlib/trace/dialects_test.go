package trace

import (
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func toolFile(name string) string { return filepath.Join("testdata", "formats", name+".gz") }

func keeping(column, text string) []Filter { return []Filter{{Named(column), text}} }

func TestToolFiles(t *testing.T) {
	for _, c := range []struct {
		file            string
		options         Options
		dt, rate, slack float64
	}{
		{"nfdump.csv", Options{Column: Named("ibyt"), Dt: 1}, 1, 18554, 0.05},
		{"sar_n_dev.txt", Options{Column: Named("rxkB/s")}, 1, 3126813, 0.001},
		{"ifstat.txt", Options{Column: Named("KB/s in")}, 1, 3118250, 0.02},
		{"rrdtool_xport.json", Options{Column: Named("in"), Unit: "B/s"}, 300, 5468568, 0.001},
		{"rrdtool_xport.xml", Options{Column: Named("in"), Unit: "B/s"}, 300, 5468568, 0.001},
		{"mrtg.log", Options{Column: Named("in")}, 300, 5978310, 1e-6},
		{"iperf3.txt", Options{}, 1, 2498750, 0.02},
		{"iperf3.json", Options{}, 1, 625400.7, 0.02},
		{"tshark_io_stat.txt", Options{Column: Named("Bytes")}, 1, 42701.45, 0.02},
		{"apache_access.log", Options{Dt: 1}, 1, 18712.93, 0.02},
		{"ffprobe_compact.txt", Options{}, 0.04, 202390.8, 0.02},
		{"prometheus_query_range.json", Options{Unit: "B/s"}, 300, 5955759, 1e-4},
		{"cloudwatch.json", Options{}, 300, 5955759, 1e-4},
		{"vnstat.json", Options{Column: Named("rx")}, 300, 5955759, 1e-4},
		{"two_way_call.pcap", Options{Dt: 0.1, Where: keeping("source", "192.0.2.1")}, 0.1, 10000, 0.01},
		{"stray_stamp.pcap", Options{Dt: 0.1}, 0.1, 100000, 0.01},
	} {
		ctx, heard := listen(t)
		s, err := Series(ctx, toolFile(c.file), c.options)
		rate := floats.Sum(s.Values) / float64(len(s.Values)) / s.Dt
		if err != nil || s.Dt != c.dt || s.Unit != "bytes" || !(math.Abs(rate/c.rate-1) <= c.slack) {
			t.Errorf("%s: got %g %s/s at dt %g, %v; want %g", c.file, rate, s.Unit, s.Dt, err, c.rate)
		}
		if (heard.Len() > 0) != (c.file == "stray_stamp.pcap" || c.file == "ifstat.txt") { // whose delay drifts past a second
			t.Errorf("%s: warned %q", c.file, heard)
		}
	}
	s, err := Series(t.Context(), toolFile("zeek_conn.log"), Options{Column: Named("resp_bytes"), Dt: 1})
	if err != nil || math.Abs(slices.Max(s.Values)/2750000-1) > 0.02 {
		t.Errorf("Zeek: got %v, %v", s.Values, err)
	}
	all, err := All(t.Context(), toolFile("two_way_call.pcap"), Named("direction"), Options{Dt: 0.1})
	if err != nil || len(all) != 2 {
		t.Errorf("got %v, %v", all, err)
	}
	for file, want := range map[string]string{
		"res0.pcapng":   "7 4000 ",
		"minor2.pcapng": " 4000 ",
		"caplen.pcap":   " 3056 ",
		"drops.pcapng":  "records 20000 dropped packets",
	} {
		ctx, heard := listen(t)
		e, err := Events(ctx, toolFile(file), Options{})
		if err != nil || !strings.Contains(fmt.Sprintf("%g %g %s", e.Times[3], floats.Sum(e.Sizes), heard), want) {
			t.Errorf("%s: got %v, %q, %v", file, e, heard, err)
		}
	}
}

// dialect is a file and how it reads: "DT UNIT VALUES ORIGIN", then any warnings; or its error. Want is a part of that.
type dialect struct {
	name, file string
	options    Options
	want       string
}

func checkDialects(t *testing.T, cases []dialect) {
	t.Helper()
	for _, c := range cases {
		ctx, heard := listen(t)
		c.options.Stdin = strings.NewReader(c.file)
		s, err := Series(ctx, "-", c.options)
		got := fmt.Sprintf("%g %s %.7g %s", s.Dt, s.Unit, s.Values, s.Origin.UTC().Format("2006-01-02 15:04:05"))
		if len(s.Values) > 0 && s.Reading != nil && len(s.Reading.Doubts) > 0 {
			got += " in doubt"
		}
		if err != nil {
			got = err.Error()
		}
		want, warning, _ := strings.Cut(c.want, "; warns ")
		if !strings.Contains(got, want) || !strings.Contains(heard.String(), warning) || warning == "" && heard.Len() > 0 && err == nil {
			t.Errorf("%s: got %s, with the warnings %q; want %s", c.name, got, heard, c.want)
		}
	}
}

// FuzzDialects looks for a panic, a hang or a number that is none, from the files of the other tests.
func FuzzDialects(f *testing.F) {
	for _, c := range slices.Concat(markupDialects, toolMarkupDialects, textDialects, logDialects) {
		f.Add(c.file, c.options.Column.name)
	}
	for _, name := range []string{"iperf3.txt", "nfdump.csv", "zeek_conn.log", "mrtg.log"} {
		file, err := os.Open(toolFile(name))
		if err != nil {
			f.Fatal(err)
		}
		unpacked, err := gzip.NewReader(file)
		if err != nil {
			f.Fatal(err)
		}
		head, _ := io.ReadAll(io.LimitReader(unpacked, 1200))
		f.Add(string(head), "")
		_ = file.Close()
	}
	f.Add(",0\r,", "\x00\x00B") // a header without rows
	f.Fuzz(readAnything)
}

func readAnything(t *testing.T, file, column string) { //nolint:thelper // it is the body of a fuzz test
	o := Options{Stdin: strings.NewReader(file), AutoDt: true}
	if column != "" {
		o.Column = Named(column)
	}
	all, _ := All(smallJob(t), "-", Column{}, o)
	for _, one := range all {
		if err := one.Series.Validate(); err != nil {
			t.Fatalf("%q: %v", file, err)
		}
	}
}

// TestDamagedDialects drops, repeats and replaces whole words, which a fuzzer of bytes is slow to do.
func TestDamagedDialects(t *testing.T) {
	const rounds = 30
	random := rand.New(rand.NewPCG(1, 2))
	words := regexp.MustCompile(`(?s)[\w.]+|.`)
	odd := []string{"", "0", "-1", "1e308", "NaN", "[]", "{}", "null", "\n", "99999999999999999999"}
	for _, c := range slices.Concat(markupDialects, toolMarkupDialects, textDialects, logDialects) {
		whole := words.FindAllString(c.file, -1)
		for range rounds {
			parts := slices.Clone(whole)
			from := random.IntN(len(parts))
			to := min(from+1+random.IntN(20), len(parts))
			switch random.IntN(4) {
			case 0:
				parts = slices.Delete(parts, from, to)
			case 1:
				parts = slices.Insert(parts, random.IntN(len(parts)), whole[from:to]...)
			case 2:
				parts = parts[:from]
			default:
				parts[from] = odd[random.IntN(len(odd))]
			}
			readAnything(t, strings.Join(parts, ""), c.options.Column.name)
		}
	}
}
