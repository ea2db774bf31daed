package trace

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/series"
)

func export(name string) string { return "testdata/exports/" + name + ".gz" }

func meanRate(s series.Series) float64 { return floats.Sum(s.Values) / float64(len(s.Values)) / s.Dt }

func inColumn(name string) Options { return Options{Column: Named(name)} }

// Most of these files hold one made-up link, in the shapes that each tool writes.
func TestOperatorsExportsGiveTheirRate(t *testing.T) {
	const link = 5955759
	for _, c := range []struct {
		file            string
		options         Options
		rate, tolerance float64
		warning         string
	}{
		{"sadf_10min.csv", inColumn("rxkB/s"), link, 1e-4, ""},
		{"sadf_d.csv", Options{Column: Named("rxkB/s"), Where: []Filter{{Named("IFACE"), "lo"}}}, 3126813, 1e-3, ""},
		{"cacti_export.csv", inColumn("Inbound"), link, 1e-4, ""},
		{"solarwinds_swql.csv", inColumn("In_Averagebps"), link, 1e-4, ""},
		{"solarwinds_swql.csv", inColumn("In_TotalBytes"), link, 1e-4, ""},
		{"header_bps_in.csv", Options{}, link, 1e-4, ""},
		{"utilisation_percent.csv", Options{Speed: 12.5e6}, 5955729, 1e-4, ""},
		{"snmp_ifhcinoctets.csv", Options{}, link, 1e-4, ""},
		{"influx_annotated.csv", Options{}, link, 1e-4, ""},
		{"grafana_promql_rate.csv", Options{}, link, 1e-4, ""},
		{"zabbix_bits_received.csv", Options{}, link, 1e-4, ""},
		{"zabbix_history.csv", Options{Unit: "bit/s"}, link, 1e-4, ""},
		{"cloudwatch_average.txt", Options{Unit: "B/min"}, link, 1e-4, ""},
		{"prtg_historic.csv", inColumn("Traffic In (volume)"), link, 1e-3, "total"},
		{"prtg_historic.csv", inColumn("Traffic In (speed)"), link, 1e-3, "total"},
		{"prtg_historic.csv", inColumn("Traffic In (speed)(RAW)"), link, 1e-6, "total"},
		{"grafana_negative_tx.csv", inColumn("trans eth0"), 5955729, 1e-4, "below the axis"},
		{"grafana_mixed.csv", Options{}, 4002553, 1e-4, ""},
		{"rate_reset_spike.csv", Options{}, link, 1e-3, "line 42 gives 377.1 Pbit/s"},
		{"counter_cached.csv", Options{}, 1e6, 1e-9, "changes only every 3 s"},
		{"rrdtool_fetch.txt", inColumn("traffic_in"), 5468568, 0.01, ""},
	} {
		ctx, heard := listen(t)
		s, err := Series(ctx, export(c.file), c.options)
		switch {
		case err != nil:
			t.Error(err)
		case !(math.Abs(meanRate(s)/c.rate-1) <= c.tolerance) || s.Unit != "bytes" || len(s.Reading.Doubts) > 0:
			t.Errorf("%s: %.9g %q a second, want %.9g; %+v", c.file, meanRate(s), s.Unit, c.rate, s.Reading)
		case !strings.Contains(heard.String(), c.warning) || c.warning == "" && heard.Len() > 0:
			t.Errorf("%s: warned %q, want %q", c.file, heard, c.warning)
		}
	}
}

func TestOperatorsExportsKeepTheirPlace(t *testing.T) {
	paris := Options{Zone: "Europe/Paris"}
	for _, c := range []struct {
		file    string
		options Options
		slots   int
		dt      float64
		origin  int64
	}{
		{"amounts_phase_shift.csv", Options{AutoDt: true}, 700, 300, 1710410400},
		{"amounts_phase_shift.csv", Options{}, 700, 300, 1710410400},
		{"rrdtool_fetch.txt", Options{Column: Named("traffic_in"), Unit: "B/s"}, 100, 300, 1709546400},
		{"sadf_10min.csv", inColumn("rxkB/s"), 96, 600, 1710409800},
		{"grafana_dst_autumn.csv", paris, 96, 300, 1729980000},
		{"grafana_dst_spring.csv", paris, 96, 300, 1711836000},
		{"contact_centre_intervals.csv", inColumn("Calls Offered"), 4*48 + 20, 1800, 1710748800},
		{"contact_centre_morning_ranges.csv", Options{}, 10, 1800, series.Series{}.Origin.Unix()},
	} {
		s, err := Series(WithOptionKeys(t.Context()), export(c.file), c.options)
		if err != nil || len(s.Values) != c.slots || s.Dt != c.dt || s.Origin.Unix() != c.origin {
			t.Errorf("%s: %d slots of %g from %d, %v", c.file, len(s.Values), s.Dt, s.Origin.Unix(), err)
		}
	}
	for _, file := range []string{"grafana_dst_autumn.csv", "grafana_dst_spring.csv"} {
		if _, err := Series(WithOptionKeys(t.Context()), export(file), Options{}); err == nil || !strings.Contains(err.Error(), "give zone") {
			t.Errorf("%s without its zone: %v", file, err)
		}
	}
	e, err := Events(WithOptionKeys(t.Context()), export("iso_named_zone.csv"), Options{})
	if err != nil || !slices.Equal(e.Times, []float64{0, 1, 2, 3}) {
		t.Errorf("CET and CEST: %v, %v", e.Times, err)
	}
	flows, err := Series(WithOptionKeys(t.Context()), export("flows_start_duration_bytes.csv"), Options{Dt: 1})
	if err != nil || math.Abs(slices.Max(flows.Values)/2750000-1) > 0.02 {
		t.Errorf("flows: %v, %v", flows.Values, err)
	}
}

func TestOperatorsCallRecords(t *testing.T) {
	busyHour := func(file string, o Options) (calls int, busy Period) {
		e, err := Calls(t.Context(), export(file), CallOptions{Options: o})
		if err == nil {
			busy, err = BusyHour(t.Context(), e, 3600, false)
		}
		if err != nil {
			t.Fatal(err)
		}
		return len(e.Times), busy
	}
	for file, o := range map[string]Options{"calls_yymmdd.txt": inColumn("ser_time"), "calls_yyyymmdd.csv": {}, "calls_date_apart.csv": {}} {
		_, busy := busyHour(file, o)
		if len(busy.Calls.Times) != 22 {
			t.Errorf("%s: %d calls in the busy hour", file, len(busy.Calls.Times))
		}
	}
	_, busy := busyHour("calls_end_stamp.csv", Options{})
	rung, _ := busyHour("asterisk_ringall.csv", inColumn("duration"))
	merged, _ := busyHour("calls_merged_cells.xlsx", Options{Where: []Filter{{Named("cell"), "A12"}}})
	if math.Abs(busy.Load-1.958) > 0.002 || rung != 110 || merged != 30 {
		t.Errorf("%g erlangs, %d calls rung and %d in merged cells", busy.Load, rung, merged)
	}
}

// Each doubt's options must give the rate that its factor promises.
func TestDoubtsTellTheirFactor(t *testing.T) {
	for path, warning := range map[string]string{
		export("zabbix_history.csv"):                        `unit: "bit/s"`,
		export("cloudwatch_average.txt"):                    `unit: "B/min"`,
		export("grafana_two_series_rows.csv"):               "",
		export("contact_centre_intervals.csv"):              "opening hours",
		write(t, "time,bandwidth (GB)\n0,4\n60,3\n120,5\n"): `values: "rate"`,
	} {
		var o Options
		switch {
		case strings.Contains(path, "two_series"):
			o.Where = []Filter{{Named("Series"), "in"}}
		case strings.Contains(path, "contact"):
			o = inColumn("Calls Offered")
		}
		ctx, heard := listen(t)
		s, err := Series(ctx, path, o)
		if err != nil || len(s.Reading.Doubts) == 0 || !strings.Contains(heard.String(), warning) {
			t.Fatalf("%s: %+v, warned %q, %v", path, s.Reading, heard, err)
		}
		for _, d := range s.Reading.Doubts {
			o.Unit, o.Values, o.Missing = d.Options["unit"], d.Options["values"], d.Options["missing"]
			other, err := Series(t.Context(), path, o)
			if err != nil || math.Abs(meanRate(other)/meanRate(s)/d.Factor-1) > 1e-9 {
				t.Errorf("%s: %+v changes the rate by %g, %v", path, d, meanRate(other)/meanRate(s), err)
			}
		}
	}
}
