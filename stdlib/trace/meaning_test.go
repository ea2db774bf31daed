package trace

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"
)

// madeUp is a link polled every five minutes: its rates in bytes a second, and its counter.
type madeUp struct{ rates, totals []float64 }

var madeUpStart = time.Date(2024, 3, 14, 10, 0, 0, 0, time.UTC)

func newMadeUp() madeUp {
	r := rand.New(rand.NewPCG(5, 6))
	link := madeUp{totals: []float64{7e12}}
	for i := range 48 {
		rate := math.Round(5e6 * (1 + 0.2*math.Sin(float64(i)/7) + 0.1*r.Float64()))
		link.rates, link.totals = append(link.rates, rate), append(link.totals, link.totals[i]+300*rate)
	}
	return link
}

func polled(i int, layout string) string {
	return madeUpStart.Add(time.Duration(i) * 5 * time.Minute).Format(layout)
}

// file writes a stamp and a value on each line.
func (madeUp) file(header string, values []float64, scale float64) string {
	return header + "\n" + lines(len(values), func(i int) string { return fmt.Sprintf("%s,%.15g", polled(i, time.DateTime), values[i]*scale) })
}

// expect checks that a file gives the link's rates from its start, but for so many slots that were mended.
func (link madeUp) expect(t *testing.T, file string, o Options, mended int, warning string) {
	t.Helper()
	ctx, heard := listen(t)
	s, err := Series(ctx, write(t, file), o)
	if err != nil || len(s.Values) != len(link.rates) || s.Dt != 300 || !s.Origin.Equal(madeUpStart) {
		t.Errorf("%.70q: %d slots of %g from %v, %v", file, len(s.Values), s.Dt, s.Origin, err)
		return
	}
	for i, v := range s.Values {
		off := math.Abs(v/300/link.rates[i] - 1)
		if off > 1e-6 {
			mended--
		}
		if mended < 0 || off > 0.2 {
			t.Errorf("%.70q: slot %d has the rate %g, want %g", file, i, v/300, link.rates[i])
			return
		}
	}
	if !strings.Contains(heard.String(), warning) || warning == "" && heard.Len() > 0 {
		t.Errorf("%.70q: warned %q, want %q", file, heard, warning)
	}
}

func TestUnitsInNames(t *testing.T) {
	link := newMadeUp()
	for header, scale := range map[string]float64{
		"InKbps": 8e-3, "inkbps": 8e-3, "in_mbps": 8e-6, "Peakbps": 8, "avgbps": 8, "bps_in": 8, "rx_Bps": 1, "RxMbps": 8e-6, "rxMB/s": 1e-6,
		"outbytes": 300, "TotalBytes": 300, "bytes_total": 300, "MB_in": 3e-4, "ifInOctets delta": 300, "Octets/5min": 300,
		"rx_bytes_rate": 1, "ifHCInOctets_rate": 1, "bitrate": 8, "bytes per minute": 60, "kbits_per_sec_in": 8e-3, "KB/s in": 1e-3,
		"BytesReceivedPersec": 1, "InBitsPerSecond": 8, "Traffic (MiB/s)": 1.0 / (1 << 20), "instance:node_network_receive_bytes:rate5m": 1,
		`\\HOST\Network Interface(Intel[R] 10Gbps)\Bytes Total/sec`:                           1,
		`"sum by (host) (rate(node_network_receive_bytes_total{device=~""eth.*""}[5m])) * 8"`: 8,
		"8*irate(ifHCInOctets[$__rate_interval])/1e6":                                         8e-6,
		"rate(ifHCInOctets[5m])*8 + rate(ifHCOutOctets[5m])*8":                                8,
		"increase(node_network_receive_bytes_total[15m])":                                     900,
	} {
		link.expect(t, link.file("time,"+header, link.rates, scale), Options{}, 0, "")
	}
	s, err := Series(t.Context(), write(t, link.file("time,rate(ifHCInOctets[5m]) / ifSpeed", link.rates, 1)), Options{})
	if err != nil || s.Unit != "" {
		t.Errorf("a ratio was taken for %q, %v", s.Unit, err)
	}
}

func TestUnitsBesideTheHeader(t *testing.T) {
	link := newMadeUp()
	for above, warning := range map[string]string{
		"Unit: Mbit/s": "", "# units = Mbps": "", `"Vertical Label","Megabits per second"`: "",
		"Traffic in Mbit/s\nPort speed: 1000 kbit/s": "line 1 mentions Mbit/s",
	} {
		link.expect(t, link.file(above+"\ntime,in", link.rates, 8e-6), Options{}, 0, warning)
	}
	metrics := "time,metric,value\n" + lines(48, func(i int) string {
		return fmt.Sprintf("%s,cpu,5\n%[1]s,rx_kbps,%.15g", polled(i, time.DateTime), link.rates[i]*8e-3)
	})
	link.expect(t, metrics, Options{Where: []Filter{{Named("metric"), "rx_kbps"}}}, 0, "")
	percentages := link.file("time,eth0", link.rates, 8e-6)
	link.expect(t, percentages, Options{Speed: 12.5e6}, 0, "")
	link.expect(t, strings.Replace(strings.ReplaceAll(percentages, "\n", "%\n"), "%", "", 1), Options{Speed: 12.5e6}, 0, "")
	link.expect(t, link.file("time,out (bps)", link.rates, -8), Options{}, 0, "below the axis")
}

// changed returns a copy of values with a function of each index and value.
func changed(values []float64, change func(i int, v float64) float64) []float64 {
	values = slices.Clone(values)
	for i, v := range values {
		values[i] = change(i, v)
	}
	return values
}

func TestEvidentCounters(t *testing.T) {
	link := newMadeUp()
	for header, warning := range map[string]string{
		"ifHCInOctets.3": "", "IF-MIB::ifHCOutOctets": "", "ifhcinoctets": "", "node_network_receive_bytes_total": "", "rx_bytes": "",
		"bytes": "read as a counter", "value": "read as a counter",
	} {
		link.expect(t, link.file("time,"+header, link.totals, 1), Options{}, 0, warning)
	}
	wrapped := changed(link.totals, func(_ int, v float64) float64 { return math.Mod(v, 0x1p32) })
	link.expect(t, link.file("time,ifInOctets", wrapped, 1), Options{}, 0, "wrapping")
	link.expect(t, link.file("time,value", wrapped, 1), Options{}, 0, "wrapping")
	link.expect(t, link.file("time,ifInOctets", link.rates, 300), Options{}, 0, "falls too often")
	rows := strings.SplitAfter(link.file("time,rx_bytes", link.totals, 1), "\n")
	slices.Reverse(rows[1:])
	link.expect(t, strings.Join(rows, ""), Options{}, 0, "")

	// Traffic that only grows is no counter.
	for _, file := range []string{
		"month,bytes\n" + lines(60, func(i int) string {
			return fmt.Sprintf("%d-%02d,%.0f", 2019+i/12, 1+i%12, 1e12*math.Pow(1.02, float64(i)))
		}),
		"time,bytes\n" + lines(100, func(i int) string { return fmt.Sprintf("%d,%d", 300*i, 1e6+1000*i) }),
		"time,rx_bytes\n0,100000\n300,180000\n600,290000\n900,420000\n1200,470000\n",
	} {
		s, err := Series(t.Context(), write(t, file), Options{})
		if err != nil || len(s.Values) != strings.Count(file, "\n")-1 {
			t.Errorf("%.50q gives %v, %v", file, s.Values, err)
		}
	}
}

func TestBadReadingsAreNamed(t *testing.T) {
	link := newMadeUp()
	at20 := func(values []float64, bad float64) []float64 {
		return slices.Replace(slices.Clone(values), 20, 21, bad)
	}
	link.expect(t, link.file("time,B/s", at20(link.rates, 4.7e16), 1), Options{}, 1, "line 22 gives 376 Pbit/s")
	link.expect(t, link.file("time,B/s", at20(link.rates, -3e10), 1), Options{}, 1, "line 22 is negative")
	link.expect(t, link.file("time,B/s", at20(link.rates, 3e8), 1), Options{Speed: 12.5e6}, 1, "more than a link of 100 Mbit/s")
	leap := changed(link.totals, func(i int, v float64) float64 { return v + float64(min(i/20, 1))*5e15 })
	link.expect(t, link.file("time,ifHCInOctets", leap, 1), Options{}, 1, "line 22 gives")
	for _, stray := range []string{"1970-01-01 00:00:00", "2000-01-01 00:04:00", "2106-02-07 06:28:15"} {
		file := strings.Replace(link.file("time,B/s", link.rates, 1), polled(20, time.DateTime), stray, 1)
		link.expect(t, file, Options{}, 1, "line 22 is stamped "+stray)
	}

	// A burst is kept, whatever its size against the rest.
	for burst, warning := range map[float64]string{1e9: "", 4e10: "was kept"} {
		bursty := madeUp{rates: at20(link.rates, burst)}
		bursty.expect(t, bursty.file("time,B/s", bursty.rates, 1), Options{}, 0, warning)
	}
}

func TestCachedCounters(t *testing.T) {
	for _, c := range []struct{ poll, refresh int }{{1, 3}, {2, 5}, {10, 15}, {10, 12}, {60, 300}} {
		file := "time,ifHCInOctets\n" + lines(200, func(i int) string {
			return fmt.Sprint(1710410400+i*c.poll, ",", 5e9+(i*c.poll+1)/c.refresh*c.refresh*1000)
		})
		s, err := Series(t.Context(), write(t, file), Options{})
		if err != nil || s.Dt != float64(c.poll) || slices.Max(s.Values) > 1010*s.Dt || slices.Min(s.Values) < 990*s.Dt {
			t.Errorf("%+v: %v, %v", c, s.Values, err)
		}
	}
	// A link that is idle by chance keeps its idle slots.
	r := rand.New(rand.NewPCG(1, 2))
	for _, busy := range []float64{0.2, 0.35, 0.5, 0.7, 0.85} {
		var want []float64
		total := 1e9
		file := "time,ifHCInOctets\n" + lines(200, func(i int) string {
			line := fmt.Sprintf("%d,%.0f", i, total)
			want = append(want, 1000*math.Floor(r.Float64()+busy))
			total += want[i]
			return line
		})
		s, err := Series(t.Context(), write(t, file), Options{})
		if err != nil || !slices.Equal(s.Values, want[:199]) {
			t.Errorf("busy in %g of the polls: %.9s, %v", busy, fmt.Sprint(s.Values), err)
		}
	}
}
