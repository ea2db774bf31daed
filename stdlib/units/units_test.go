package units

import (
	"math"
	"strings"
	"testing"
)

type reader = func(string) (float64, error)

func TestReading(t *testing.T) {
	for _, c := range []struct {
		read reader
		want map[string]float64
	}{
		{Rate, map[string]float64{
			"100 Mbit/s": 12.5e6, "100Mbps": 12.5e6, "100 mbps": 12.5e6, "12.5 Mb/s": 1562500, "12.5 MB/s": 12.5e6,
			"1 MBps": 1e6, "64 kb/s": 8000, "64 Kbps": 8000, "1 Gibit/s": 1 << 27, "2 MiB/s": 2 << 20, "8 Mbits/sec": 1e6,
			"8 megabits per second": 1e6, "86.4 GB/day": 1e6, "8 bps": 1, "3 Mo/s": 3e6, "650000": 650000, " 1e3\u00a0B/s ": 1000,
		}},
		{Size, map[string]float64{
			"64 KiB": 65536, "64 kB": 64000, "64KB": 64000, "1500 bytes": 1500, "8 bit": 1, "1 Mb": 125000,
			"2EB": 2e18, "2e3B": 2000, "53 octets": 53, "1.5 GBytes": 1.5e9, "20000": 20000,
		}},
		{Time, map[string]float64{
			"10 ms": 0.01, "9ms": 0.009, "125 µs": 125e-6, "3 us": 3e-6, "5m": 300, "5 min": 300, "1h30m": 5400,
			"2 min 5 s": 125, "0:03:25": 205, "1 day": 86400, "0.01": 0.01, "-2 s": -2, "1e-3 s": 0.001,
		}},
	} {
		for text, want := range c.want {
			if got, err := c.read(text); err != nil || got != want {
				t.Errorf("%q = %v, %v; want %v", text, got, err, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		read       reader
		text, want string
	}{
		{Rate, "100 mb/s", "write Mbit/s or MB/s"}, {Rate, "100 MBPS", "bits or bytes"},
		{Rate, "1 MB/S", "bits or bytes"}, {Size, "2 gb", "write Gbit or GB"},
		{Rate, "100 Mbit", "is a size, not a rate"}, {Rate, "100M", "unknown unit"}, {Rate, "5 kpps", "a packet rate"},
		{Size, "10 ms", "is a time"}, {Size, "1,5 kB", "comma"}, {Size, "", "not a size"}, {Size, "NaN", "not a size"},
		{Size, "1e999", "not a size"}, {Size, "1e300 EB", "too large"}, {Time, "3:25", "write all three"},
		{Time, "1:61:00", "not a time"}, {Time, "5 s 1 h", "unknown unit"}, {Time, "", "not a time"},
	} {
		if got, err := c.read(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q = %v, %v; want an error with %q", c.text, got, err, c.want)
		}
	}
}

func TestFormattedTextReadsBack(t *testing.T) {
	for x := 1e-11; x < 1e21; x *= 1.37 {
		for _, c := range []struct {
			text string
			read reader
		}{{FormatRate(x), Rate}, {FormatSize(x), Size}, {FormatTime(x), Time}} {
			if got, err := c.read(c.text); err != nil || math.Abs(got/x-1) > 5.1e-4 {
				t.Fatalf("%g is written %q, which reads as %v, %v", x, c.text, got, err)
			}
		}
	}
}

func TestMonthsAndYears(t *testing.T) {
	for text, days := range map[string]float64{"1 year": 365, "6 months": 182.5, "1.5y": 547.5, "1 year 6 months": 547.5} {
		got, err := Time(text)
		if err != nil || got != days*86400 {
			t.Errorf("%q is %g s, %v; want %g days", text, got, err, days)
		}
	}
	if _, err := Time("3 Mo"); err == nil {
		t.Error("three megabytes passed as a time")
	}
	if _, err := Lookup("year"); err == nil {
		t.Error("a column named year would be read as durations")
	}
}
