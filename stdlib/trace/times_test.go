package trace

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
)

func TestSpellingsOfOneTime(t *testing.T) {
	link := newMadeUp()
	for header, layout := range map[string]string{
		"Time,Host,Date": "15:04,a,02/01/2006", "date,time": "20060102,150405", "CALL_DT,CALL_TM": "20060102,150405",
		"Date,x,Time": "2006-01-02 00:00:00,y,3:04 PM", "year,month,day,hour,minute": "2006,1,2,15,4", "t": "20060102 150405",
		"ts": "20060102_1504", "when": "20060102 15:04:05", "Date,Interval": "01/02/2006,15:04|-15:04", "Interval": "2006-01-02 15:04|-15:04",
		"Day,Interval": "2006-01-02,1504|-1504", "Date,Period": "2006-01-02,3:04|- 3:04PM", "Date,Slot": "2006-01-02,15:04| – 15:04",
		"Start,End": "2006-01-02 15:04|,2006-01-02 15:04", "Date,Start,End": "2006-01-02,15:04|,15:04", "Interval End": "|2006-01-02 15:04",
	} {
		start, end, _ := strings.Cut(layout, "|")
		link.expect(t, header+",B/s\n"+lines(48, func(i int) string {
			return fmt.Sprint(polled(i, start), polled(i+1, end), ",", link.rates[i])
		}), Options{}, 0, "")
	}
	for zone, lead := range map[string]int{
		" CET": 12, " +0100 CET": 12, "+01:00[Europe/Paris]": 12, " Europe/Paris": 12, "-05:00": -60, " AEDT": 132, " (EST)": -60,
	} {
		link.expect(t, "time,B/s\n"+lines(48, func(i int) string {
			return fmt.Sprint(polled(i+lead, "2006-01-02 15:04"), zone, ",", link.rates[i])
		}), Options{}, 0, "")
	}
	chicago := "time,B/s\n" + lines(48, func(i int) string { return fmt.Sprint(polled(i-72, time.DateTime), " CST,", link.rates[i]) })
	link.expect(t, chicago, Options{}, 0, "read as -6 hours")
	link.expect(t, chicago, Options{Zone: "America/Regina"}, 0, "")
}

func TestTheRepeatedHourInAnyOrder(t *testing.T) {
	paris, err := time.LoadLocation("Europe/Paris")
	if err != nil {
		t.Fatal(err)
	}
	for _, step := range []time.Duration{5 * time.Minute, 30 * time.Minute, time.Hour} {
		var rows []string
		var want []float64
		first := time.Date(2024, 10, 26, 22, 0, 0, 0, time.UTC)
		for at := first; at.Sub(first) < 6*time.Hour; at = at.Add(step) {
			want = append(want, float64(len(want)*7%11))
			rows = append(rows, fmt.Sprint(at.In(paris).Format(time.DateTime), ",", want[len(want)-1], "\n"))
		}
		newestFirst, byLocalTime := slices.Clone(rows), slices.Clone(rows)
		slices.Reverse(newestFirst)
		slices.SortStableFunc(byLocalTime, func(a, b string) int { return strings.Compare(a[:19], b[:19]) })
		for i, order := range [][]string{rows, newestFirst, byLocalTime} {
			s, err := Series(t.Context(), write(t, "time,n\n"+strings.Join(order, "")), Options{Zone: "Europe/Paris"})
			if err != nil || !slices.Equal(s.Values, want) || !s.Origin.Equal(first) {
				t.Errorf("every %v, order %d: %v from %v, %v", step, i, s.Values, s.Origin, err)
			}
		}
		both := "time,port,n\n" + strings.ReplaceAll(strings.Join(rows, ""), ",", ",a,") + strings.ReplaceAll(strings.Join(rows, ""), ",", ",b,")
		all, err := All(t.Context(), write(t, both), Named("port"), Options{Zone: "Europe/Paris"})
		if err != nil || len(all) != 2 || !slices.Equal(all[0].Series.Values, want) || !slices.Equal(all[1].Series.Values, want) {
			t.Errorf("every %v, one series after another: %v, %v", step, all, err)
		}
	}
}

func TestOddGapsKeepTheStep(t *testing.T) {
	link, r := newMadeUp(), rand.New(rand.NewPCG(1, 2))
	for _, delay := range []func(i int) int{
		func(i int) int { return map[int]int{9: 80}[i] },
		func(i int) int { return map[int]int{9: 200}[i] },
		func(i int) int { return map[int]int{9: -200}[i] },
		func(i int) int { return -120 * min(i/20, 1) },
		func(i int) int { return -280 * min(i/20, 1) },
		func(i int) int { return min(i, 1) * (r.IntN(80) - 40) },
	} {
		for header, scale := range map[string]float64{"bytes": 300, "B/s": 1} {
			file := "time," + header + "\n" + lines(48, func(i int) string {
				return fmt.Sprint(1710410400+300*i+delay(i), ",", link.rates[i]*scale)
			})
			for _, o := range []Options{{}, {AutoDt: true}, {Dt: 300}} {
				link.expect(t, file, o, 0, "where the step is 5 min")
			}
		}
	}
	const counter = "t,ifHCInOctets\n0,0\n10,100\n20,300\n22,350\n30,600\n40,700\n57,1040\n60,1100\n70,1150\n80,1160\n90,1200\n"
	check(t, []example{
		{"an extra poll of amounts", "0 1\n10 2\n20 3\n22 1\n30 4\n40 3\n50 2\n", Options{}, 10, []float64{1, 2, 4, 4, 3, 2}, "line 4 comes 2 s"},
		{"an extra poll of a counter", strings.Replace(counter, "57,1040", "50,900", 1), Options{}, 10,
			[]float64{100, 200, 300, 100, 200, 200, 50, 10, 40}, "line 5 comes 2 s"},
		{"a late poll of a counter", strings.Replace(counter, "22,350\n", "", 1), Options{}, 10,
			[]float64{100, 200, 300, 100, 200, 200, 50, 10, 40}, "line 7 comes 17 s"},
		{"newest first past midnight", "00:10 4\n00:05 3\n00:00 2\n23:55 1\n", Options{}, 300, []float64{1, 2, 3, 4}, ""},
		{"days that run on", "6/7/2005 23:55,1\n7/7/2005 00:00,2\n7/7/2005 00:05,3\n", Options{}, 300, []float64{1, 2, 3}, `read as "dmy"`},
		{"unknown ends", "t,v\n0,NA\n1,5\n2,6\n3,NA\n", Options{}, 1, []float64{5, 6}, "left off 1 slot"},
	})
}

func TestOpeningHours(t *testing.T) {
	var want []float64
	file := "time,calls\n"
	for slot := 8; slot < 7*24+12; slot++ { // from a Monday to the next, closed on Sunday and early on Saturday
		want = append(want, 0)
		if slot%24 >= 8 && slot%24 < 18 && (slot < 5*24+12 || slot > 7*24) {
			want[len(want)-1] = float64(10 + slot%7)
			file += fmt.Sprintf("2024-03-%d %02d:00,%d\n", 18+slot/24, slot%24, 10+slot%7)
		}
	}
	open := slices.DeleteFunc(slices.Clone(want), func(v float64) bool { return v == 0 })
	check(t, []example{
		{"closed", file, Options{}, 3600, want, "opening hours"},
		{"with auto", file, Options{AutoDt: true}, 3600, want, "opening hours"},
		{"joined", file, Options{Missing: "drop"}, 3600, open, ""},
	})
	_, err := Series(t.Context(), write(t, file), Options{Unit: "Mbit/s"})
	if err == nil || !strings.Contains(err.Error(), "part of each day") {
		t.Errorf("a link that was polled by day: %v", err)
	}
	s, err := Series(t.Context(), write(t, file), Options{Missing: "drop"})
	if err != nil || !s.Origin.IsZero() {
		t.Errorf("joined hours are dated %v, %v", s.Origin, err)
	}
}

func TestFlowsAreSpread(t *testing.T) {
	const flows = "0,4,400\n0.5,1,60\n1.7,0,5\n"
	want := []float64{130, 135, 100, 100}
	check(t, []example{
		{"durations", "start,duration,bytes\n" + flows, Options{Dt: 1}, 1, want, ""},
		{"milliseconds", "start,duration_ms,bytes\n0,4000,400\n0.5,1000,60\n1.7,-,5\n", Options{Dt: 1}, 1, want, "line 4 has no duration"},
		{"ends", "start,end,bytes\n0.5,1.5,60\n1.7,1.7,5\n0,4,400\n", Options{Dt: 1}, 1, want, ""},
		{"stamped at the end", "end_time,duration,bytes\n1.5,1,60\n1.7,0,5\n4,4,400\n", Options{Dt: 1}, 1, want, ""},
		{"rates", "start,duration,B/s\n0,4,100\n0.5,1,60\n1.5,0.25,20\n", Options{Dt: 1}, 1, want, ""},
		{"named", "start,lasted,bytes\n" + flows, Options{Dt: 1, DurationColumn: Named("lasted")}, 1, want, ""},
		{"turned off", "start,duration,bytes\n" + flows, Options{Dt: 1, DurationColumn: Named("none")}, 1, []float64{460}, ""},
		{"counted", "start,duration,bytes\n" + flows, Options{Dt: 1, Values: "count"}, 1, []float64{2}, ""},
		{"each within its slot", "time,duration,bytes\n0,2,5\n60,3,6\n120,2,7\n", Options{}, 60, []float64{5, 6, 7}, ""},
		{"a mean duration", "time,calls,duration\n0,5,400\n300,6,700\n600,7,200\n", inColumn("calls"), 300, []float64{5, 6, 7}, ""},
	})

	// Long flows take a short cut, which must give what a sum over each slot does.
	r := rand.New(rand.NewPCG(1, 2))
	want = make([]float64, 3000)
	file := "start,duration,bytes\n0,0,0\n3000,0,0\n" + lines(40, func(int) string {
		start, length := float64(r.IntN(2e6))/1000, float64(1+r.IntN(3e5))/1000
		for k := range want {
			want[k] += 1e6 / length * max(0, min(start+length, float64(k+1))-max(start, float64(k)))
		}
		return fmt.Sprint(start, ",", length, ",1000000")
	})
	s, err := Series(t.Context(), write(t, file), Options{Dt: 1})
	if err != nil || len(s.Values) != len(want) || floats.Distance(s.Values, want, math.Inf(1)) > 1e-3 || s.Values[2999] != 0 {
		t.Errorf("long flows differ, or %v", err)
	}
}

func TestSpellingsOfOneCall(t *testing.T) {
	start := time.Date(2024, 3, 30, 23, 50, 7, 0, time.UTC)
	// In a layout, S, E and D lead the start, the end and the duration, and N is the row's number.
	for header, layout := range map[string]string{
		"Call Date,Extension,Call Time,Duration": "S02/01/2006|N|S15:04:05|D", "date,time,duration": "S20060102|S150405|D",
		"disconnect_time,duration": "E2006-01-02 15:04:05|D", "End Date,End Time,Duration": "E2006-01-02|E15:04:05|D",
		"hangup_time,duration": "E20060102150405|D", "Acct-Stop-Time,Acct-Session-Time": "E2006-01-02 15:04:05|D",
		"end_time,start_time,duration": "E2006-01-02 15:04:05|S2006-01-02 15:04:05|D", "date,line,end,start": "S20060102|N|E15:04:05|S15:04:05",
		"date,start,end": "S20060102|S150405|E150405", "CALL_DT,CALL_TM,DUR": "S20060102|S150405|D",
		"Date,Time,Duration":                      "S01022006|S15:04:05|D",
		"Start Date,Start Time,End Date,End Time": "S2006-01-02|S15:04:05|E2006-01-02|E15:04:05",
		"kdat,line,start,seconds":                 "S20060102|xx|S15:04:05|D",
		"start_stamp,end_stamp,duration,billsec":  "S2006-01-02 15:04:05|E2006-01-02 15:04:05|D|N",

		// Asterisk writes no header.
		"": `x|x|x|x|x|N|x|Dial|x|S2006-01-02 15:04:05||E2006-01-02 15:04:05|D|N|ANSWERED|DOCUMENTATION`,
	} {
		file := header + "\n" + lines(5, func(i int) string {
			at := start.Add(time.Duration(i*250) * time.Second)
			cells := strings.Split(layout, "|")
			for j, cell := range cells {
				switch {
				case strings.HasPrefix(cell, "S"):
					cells[j] = at.Format(cell[1:])
				case strings.HasPrefix(cell, "E"):
					cells[j] = at.Add(time.Duration(400-70*i) * time.Second).Format(cell[1:])
				case cell == "D" || cell == "N":
					cells[j] = fmt.Sprint(map[string]int{"D": 400 - 70*i, "N": i + 7}[cell])
				}
			}
			return strings.Join(cells, ",")
		})
		e, err := Calls(t.Context(), write(t, file), CallOptions{})
		areRight := slices.Equal(e.Times, []float64{0, 250, 500, 750, 1000}) && slices.Equal(e.Sizes, []float64{400, 330, 260, 190, 120})
		if err != nil || !areRight || !e.Origin.Equal(start) {
			t.Errorf("%q: %v and %v from %v, %v", header, e.Times, e.Sizes, e.Origin, err)
		}
	}
	e, err := Calls(t.Context(), write(t, "stamp,duration\n100,30\n110,90\n"), CallOptions{EndColumn: Named("stamp")})
	if err != nil || !slices.Equal(e.Times, []float64{0, 50}) || !slices.Equal(e.Sizes, []float64{90, 30}) {
		t.Errorf("a stamp that is named as the end: %+v, %v", e, err)
	}
	for _, day := range []string{"20240330.0", `"20,240,330"`, "2.024033E+07", "45381"} {
		e, err := Calls(t.Context(), write(t, "date,line,time,duration\n"+day+",a,23:50:07,5\n"), CallOptions{})
		if err != nil || !e.Origin.Equal(start) {
			t.Errorf("the day %s, as a spreadsheet writes it: %v, %v", day, e.Origin, err)
		}
	}
	for file, warning := range map[string]string{
		"date,when,duration\n2024-03-30,noon,5\n2024-03-30,dusk,6\n": "put at midnight",
		"ref,time,duration\n240330,10:00:00,5\n240331,10:00:09,6\n":  "without their days",
	} {
		ctx, heard := listen(t)
		if _, err := Calls(ctx, write(t, file), CallOptions{}); err != nil || !strings.Contains(heard.String(), warning) {
			t.Errorf("%q: warned %q, %v", file, heard, err)
		}
	}
}

func TestZonesInHeadings(t *testing.T) {
	link := newMadeUp()
	for _, header := range []string{
		"Time (CET)", "Time (UTC+01:00)", "Time zone: Europe/Berlin\nTime", "(PDH-CSV 4.0) (W. Europe Standard Time)(-60)",
	} {
		link.expect(t, header+",B/s\n"+lines(48, func(i int) string {
			return fmt.Sprint(polled(i+12, time.DateTime), ",", link.rates[i])
		}), Options{}, 0, "")
	}
}

func TestRecordsOfCollectorsAndReports(t *testing.T) {
	want := []float64{100, 160, 100, 100}
	const first, second = "1700000000,1700000004,", "1700000001,1700000002,"
	check(t, []example{
		{"NetFlow v9", "FIRST_SWITCHED,LAST_SWITCHED,IN_BYTES\n" + first + "400\n" + second + "60\n", Options{Dt: 1}, 1, want, ""},
		{"logged later", "timestamp,flow.start,flow.end,bytes\n1700000008," + first + "400\n1700000009," + second + "60\n",
			Options{Dt: 1}, 1, want, ""},
		{"received later", `{"time_received":1700000008,"time_flow_start":1700000000,"time_flow_end":1700000004,"bytes":400}` + "\n" +
			`{"time_received":1700000009,"time_flow_start":1700000001,"time_flow_end":1700000002,"bytes":60}`, Options{Dt: 1}, 1, want, ""},
		{"sampled", "start,end,bytes,sampling_rate\n" + first + "400,9\n" + second + "60,9\n", Options{Dt: 1}, 1, want, "one packet in 9"},
		{"hour ending", "Date,Hour Ending,n\n2024-03-14,23,5\n2024-03-14,24,6\n2024-03-15,1,4\n", Options{}, 3600, []float64{5, 6, 4}, ""},
		{"totals", "t,n\n10:00,5\nTotal,5\n10:01,6\nAverage,5\nMax,6\n95th percentile,6\n", Options{},
			60, []float64{5, 6}, "line 3 is a total"},
		{"a signed counter", "t,ifInOctets\n0,2147483000\n1,Timeout\n2,-2147483296\n3,-2147483096\n", Options{}, 1,
			[]float64{500, 500, 200}, "with a sign"},
	})
	r := rand.New(rand.NewPCG(1, 2))
	spinning := "t,ifInOctets\n" + lines(60, func(i int) string { return fmt.Sprint(300*i, ",", r.Uint32()) })
	if _, err := Series(t.Context(), write(t, spinning), Options{}); err == nil || !strings.Contains(err.Error(), "64-bit") {
		t.Errorf("a counter that wraps many times a poll: %v", err)
	}
	for _, file := range []string{
		"Uhrzeit;Nebenstelle;Dauer\n10:00:00;21;00:01:30\n10:01:00;22;00:00:30\n",
		"start,end,duration\n10:00:00,10:01:30,90000\n10:01:00,10:01:30,30000\n",
		"start,duration\n10:00:00,0.00104166666667\n10:01:00,0.00034722222222\n",
	} {
		e, err := Calls(t.Context(), write(t, file), CallOptions{})
		if err != nil || !floats.EqualApprox(e.Sizes, []float64{90, 30}, 1e-6) {
			t.Errorf("%q: %v, %v", file, e.Sizes, err)
		}
	}
}
