package trace

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

func TestUnitsWithoutSlashesAndWithScales(t *testing.T) {
	link := newMadeUp()
	for header, scale := range map[string]float64{
		"in_kbit_s": 8e-3, "bytes_sec": 1, "BytesInSec": 1, "rx_MB_s": 1e-6, "Kbyte(s)": 0.3, "bytes_min": 300, "system.net.bytes_rcvd": 1,
		"Bytes (thousands)": 0.3, "millions of bits per second": 8e-6, "bit/s x 1000": 8e-3, "10^6 bit/s": 8e-6, "Volume (Mbit)": 2.4e-3,
		"rate(ifHCInOctets[5m]) * 60": 60, "increase(ifHCInOctets[15m])*8/900": 8, "delta(ifHCInOctets[5m])/300/1024": 1.0 / 1024,
	} {
		link.expect(t, link.file("time,"+header, link.rates, scale), Options{}, 0, "")
	}
	link.expect(t, link.file(`time,"rate({__name__=""ifHCInOctets"",ifName=""b""}[5m])"`, link.rates, 1), Options{}, 0, "")
	link.expect(t, link.file("time,ifHCInOctets{ifName='b'} * 8", link.totals, 8), Options{}, 0, "")
	link.expect(t, link.file("time,sum by (host) (node_network_receive_bytes_total)/1000", link.totals, 1e-3), Options{}, 0, "")
	link.expect(t, "query,time,value\n"+lines(48, func(i int) string {
		return fmt.Sprintf("avg:system.net.bytes_rcvd{host:a},%s,%.0f", polled(i, time.RFC3339), link.rates[i])
	}), Options{}, 0, "")
	link.expect(t, link.file("time,non_negative_derivative", link.rates, 1), Options{}, 0, "read as a rate")
	for _, header := range []string{"traffic_mbit", "net.if.in[ifHCInOctets.3]"} {
		ctx, heard := listen(t)
		s, err := Series(ctx, write(t, link.file("time,"+header, link.rates, 1)), Options{})
		if err != nil || len(s.Reading.Doubts) == 0 || heard.Len() == 0 {
			t.Errorf("%s may be a rate, but got %+v, %v", header, s.Reading, err)
		}
	}
}

func TestRarerStamps(t *testing.T) {
	link := newMadeUp()
	for _, layout := range []string{
		"02-Jan-06 03.04.05.000000 PM", "*15:04:05.000 MST Mon Jan 2 2006", "15:04:05 MST 2006-01-02", "15:04 02/01/2006",
		"Mon Jan 02 2006 15:04:05 GMT-0700 (Coordinated Universal Time)", "2006年01月02日 15:04", "2006-01-02_15-04-05",
		"02/01/2006 15h04", "2.1.2006 15.04.05", "01.02.2006 15:04:05", "",
	} {
		link.expect(t, "time,B/s\n"+lines(48, func(i int) string {
			if layout == "" {
				return fmt.Sprintf("/Date(%d000)/,%.0f", madeUpStart.Unix()+300*int64(i), link.rates[i])
			}
			return fmt.Sprintf("%s,%.0f", polled(i, layout), link.rates[i])
		}), Options{}, 0, "")
	}
}

func TestDecimalMarksOfMixedFiles(t *testing.T) {
	const prtg = "Datum Zeit;Datum Zeit(RAW);Ein (Tempo);Ein (Tempo)(RAW)\n" +
		"14.03.2024 10:00:00 - 10:01:00;45365.4173611111;8.000 kbit/s;1000000.0000\n" +
		"14.03.2024 10:01:00 - 10:02:00;45365.4180555556;800 kbit/s;100000.0000\n"
	checkDialects(t, []dialect{
		{"PRTG in German", prtg, Options{Column: Index(2)}, "60 bytes [6e+07 6000000] 2024-03-14 10:00:00"},
		{"its RAW column", prtg, Options{Column: Index(3)}, "60 bytes [6e+07 6000000] 2024-03-14 10:00:00"},
		{"three decimals", strings.ReplaceAll(prtg, "8.000 kbit/s", "8.000 Mbit/s"), Options{Column: Index(2)}, "60 bytes [6e+07 6000000]"},
		{"dates with points", "Zeit;kB\n14.03.2024 10:00;1,250\n14.03.2024 10:01;2,500\n", Options{}, "[1250 2500]"},
		{"both in a column", "t;kB\n0;950.5\n1;1.043\n2;980.5\n3;1.120\n", Options{},
			`1043 980500 1120]; warns line 3: "1.043" and its like`},
		{"four digits", "t;kB\n0;95.05\n1;1.043\n2;10.25\n3;8.120\n", Options{}, "[95050 1043 10250 8120]"},
		{"the neighbour's", "t;kB;load\n0;1.043;7.5\n1;1.120;8.5\n", Options{Column: Index(1)}, "[1043 1120]; warns to set off decimals"},
		{"a neighbour with commas", "t;B;load\n0;1.043;7,5\n1;1.120;8,5\n", Options{Column: Index(1)}, "[1043 1120]"},
	})
}

func TestDatadogListsItsUnit(t *testing.T) {
	const answer = `{"series":[{"metric":"snmp.in","unit":[{"name":"bit"},%s],"pointlist":[[1710410400000,8],[1710410460000,16]]}]}`
	checkDialects(t, []dialect{
		{"a rate", fmt.Sprintf(answer, `{"name":"second"}`), Options{}, "60 bytes [60 120]"},
		{"an amount", fmt.Sprintf(answer, "null"), Options{}, "60 bytes [1 2]"},
	})
}

func TestPrometheusSamplesAreNamedByTime(t *testing.T) {
	const answer = `{"metric":{"__name__":"ifHCInOctets"},"values":[[1710410400,"9000"],[1710410460,"9060"],[1710410520,"%s"],
		[1710410580,"70"],[1710410640,"130"]]}`
	at := "the sample of " + madeUpStart.Add(2*time.Minute).Format(time.DateTime) + " UTC"
	checkDialects(t, []dialect{
		{"a reset", fmt.Sprintf(answer, "10"), Options{}, "[60 60 60 60]; warns first at " + at},
		{"a word", fmt.Sprintf(answer, "line 1"), Options{}, at + `: in column "value", "line 1" is not`},
	})
}

func TestRRDGraphAsCSV(t *testing.T) {
	const file = `"time","in bytes"
1710410460,"1.0000000000e+00"
1710410520,"3.0000000000e+00"
`
	checkDialects(t, []dialect{
		{"commas", file, Options{}, "60 bytes [60 180] 2024-03-14 10:00:00"},
		{"tabs", strings.ReplaceAll(file, ",", "\t"), Options{}, "60 bytes [60 180] 2024-03-14 10:00:00"},
	})
}

func TestGrafanaFramesAndPRTGAsXML(t *testing.T) {
	const frame = `{"schema":{"refId":"A","fields":[{"name":"Time","type":"time"},
		{"name":"Value","type":"number","labels":{"if":"eth0"},"config":{"unit":"bps"}}]},
		"data":{"values":[[1710410400000,1710410460000],[8,24]]}}`
	other := strings.NewReplacer("eth0", "eth1", "bps", "KBs").Replace(frame)
	const item = `<item><datetime>3/14/2024 10:0%d:00 AM</datetime><value channel="In (volume)">1 KByte</value>
		<value channel="In (speed)">0 kbit/s</value></item>`
	checkDialects(t, []dialect{
		{"an answer", `{"results":{"A":{"frames":[` + frame + `]}}}`, Options{}, "60 bytes [60 180] 2024-03-14 10:00:00"},
		{"two frames", "[" + frame + "," + other + "]", Options{Where: keeping("series", "A Value eth1")}, "[480000 1440000]"},
		{"a short list", strings.Replace(frame, "8,24", "8", 1), Options{}, `line 3: the field "Value" does not have a number`},
		{"PRTG's KByte", "<histdata>" + fmt.Sprintf(item, 0) + fmt.Sprintf(item, 1) + "</histdata>",
			Options{Column: Named("value.In (volume).value")}, "60 bytes [1024 1024]"},
	})
}

func TestAStepThatChanges(t *testing.T) {
	file := func(header string, minutes, values []int) string {
		return header + "\n" + lines(len(minutes), func(i int) string { return fmt.Sprintf("%d,%d", 1710410400+60*minutes[i], values[i]) })
	}
	coarseFirst := []int{0, 2, 4, 6, 8, 10, 11, 12, 13, 14, 15, 16}
	coarseLast := []int{0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16}
	work := []int{2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24}
	checkDialects(t, []dialect{
		{"amounts", file("time,bytes", coarseFirst, work), Options{},
			"60 bytes [1 1 2 2 3 3 4 4 5 5 12 14 16 18 20 22 24]; warns from line 2 the step is 2 min, and elsewhere 1 min"},
		{"at the end", file("time,bytes", coarseLast, work), Options{}, "[2 4 6 8 10 12 7 7 8 8 9 9 10 10 11 11 12]; warns from line 8"},
		{"stamped at their ends", file("end,bytes", coarseFirst, work), Options{}, "[1 2 2 3 3 4 4 5 5 6 6 14 16 18 20 22 24]; warns step"},
		{"rates", file("time,B/min", coarseFirst, work), Options{}, "[2 2 4 4 6 6 8 8 10 10 12 14 16 18 20 22 24]; warns step"},
		{"lost rows", file("time,B/min", coarseFirst, work), Options{Missing: "zero"}, "[2 0 4 0 6 0 8 0 10 0 12 14 "},
	})
}

func TestSpellingsOfDurations(t *testing.T) {
	for header, spell := range map[string]func(s int) string{
		"duration":         func(s int) string { return fmt.Sprintf("PT%dM%dS", s/60, s%60) },
		"Duration (mm:ss)": func(s int) string { return fmt.Sprintf("%d:%02d", s/60, s%60) },
		"sec-dur":          func(s int) string { return fmt.Sprintf("%d%02d%02d", s/3600, s/60%60, s%60) },
		"billsec":          func(s int) string { return fmt.Sprint(s) },
	} {
		ctx, _ := listen(t)
		file := "start," + header + "\n" + lines(60, func(i int) string { return polled(i, time.DateTime) + "," + spell(7+71*i) })
		calls, err := Calls(ctx, write(t, file), CallOptions{})
		if err != nil || len(calls.Sizes) != 60 || calls.Sizes[2] != 149 || calls.Sizes[59] != 4196 {
			t.Errorf("%s: got %v, %v", header, calls.Sizes, err)
		}
	}
}

func TestAStageIsNotTheCall(t *testing.T) {
	for header, warning := range map[string]string{
		"vru_entry,vru_exit,ser_exit,ser_time,line": "",
		"start,answered,end,line,Hold Time":         "",
		"start,answered,end,line,ring_duration":     "",
		"start,a,b,Talk Time,Queue Duration":        "",
		"start,queue_exit,agent_exit,a,b":           `end in column "agent_exit"; end_column confirms it`,
	} {
		ctx, heard := listen(t)
		file := header + "\n2024-03-14 10:00:00,2024-03-14 10:00:10,2024-03-14 10:01:35,95,7\n" +
			"2024-03-14 10:05:00,2024-03-14 10:05:12,2024-03-14 10:05:40,40,3\n"
		calls, err := Calls(ctx, write(t, file), CallOptions{})
		if err != nil || fmt.Sprint(calls.Sizes) != "[95 40]" {
			t.Errorf("%s: got %v, %v", header, calls.Sizes, err)
		}
		if !strings.Contains(heard.String(), warning) || warning == "" && heard.Len() > 0 {
			t.Errorf("%s: warned %q", header, heard)
		}
	}
}
