package trace

import (
	"slices"
	"strings"
	"testing"
)

// These files have the layouts that monitoring tools and sniffers write.
func TestExportsOfOtherTools(t *testing.T) {
	const packets = "1710410400.1 IP a.1 > b.2: Flags [.], ack 1, length 0\n" +
		"1710410400.4 IP a.1 > b.2: Flags [P.], seq 1:5, ack 1, length 4\n" +
		"1710410401.3 IP a.1 > b.2: Flags [.], ack 1, length 0\n1710410402.2 IP a.1 > b.2: UDP, length 9\n"
	const header = "# hostname;interval;timestamp;"
	const sadf = header + "CPU;%user\nh;2;2;-1;5\nh;2;4;-1;6\n" + header + "IFACE;rxkB/s\nh;2;2;lo;1,50\nh;-1;3;LINUX-RESTART\t(2 CPU)\n" +
		header + "IFACE;rxkB/s\nh;2;4;lo;2,00\n" + header + "IFACE;rxerr/s\nh;2;2;lo;1\nh;2;4;lo;3\n"
	check(t, []example{
		{"CloudWatch", "Timestamp,Average,Unit\n0,8,Bits/Second\n60,16,Kilobits/Second\n", Options{}, 60, []float64{60, 120000}, ""},
		{"CloudWatch counts", "Timestamp,Average,Unit\n0,1,Count/Second\n60,2,Count/Second\n", Options{}, 60, []float64{60, 120}, ""},
		{"a metric to a row", "time,metric,value,unit\n0,cpu,5,%\n0,in,2,kB\n9,cpu,6,%\n9,in,3,kB\n",
			Options{Where: []Filter{{Named("metric"), "in"}}}, 9, []float64{2000, 3000}, ""},
		{"InfluxDB",
			",result,_start,_time,_value\n,,2024-03-14T00:00:00Z,2024-03-14T10:00:00Z,5\n,,2024-03-14T00:00:00Z,2024-03-14T10:01:00Z,6\n",
			Options{}, 60, []float64{5, 6}, ""},
		{"PRTG", "Date Time,Date Time(RAW),In (speed)\n3/14/2024 10:00:00 AM - 10:05:00 AM,45365.4201388889,8 kbit/s\n" +
			"3/14/2024 10:05:00 AM - 10:10:00 AM,45365.4236111111,16 kbit/s\n",
			Options{}, 300, []float64{3e5, 6e5}, ""},
		{"a scaled query", "Time,rate(ifHCInOctets[5m]) / 1024 (kB)\n0,8\n1,16\n", Options{}, 1, []float64{8192, 16384}, ""},
		{"rrdtool", "          in\n\n1705140000: 1.5e+03\n1705140300: 2e1\n", Options{}, 300, []float64{450000, 6000}, ""},
		{"sadf's activities", sadf, Options{Column: Named("rxkB/s")}, 2, []float64{3072, 4096}, ""},
		{"another of them", sadf, Options{Column: Named("rxerr/s")}, 2, []float64{2, 6}, ""},
		{"Zabbix", "clock,Gi0/1: Bits received\n0,8\n2,16\n", Options{}, 2, []float64{2, 4}, ""},
		{"a prefix in a name", "t,TotalMegaBytes\n0,1\n1,2\n", Options{}, 1, []float64{1e6, 2e6}, ""},
		{"a unit of time in a name", "timeMs,host,n\n0,a,1\n500,a,2\n", Options{}, 0.5, []float64{1, 2}, ""},
		{"lakhs", "t,v\n0,\"12,34,567\"\n1,\"1,00,00,000.5\"\n", Options{}, 1, []float64{1234567, 10000000.5}, ""},
		{"tshark's bare comma", "frame.time,frame.len\nMar 14, 2024 10:00:00.1 CET,60\nMar 14, 2024 10:00:00.4 CET,70\n" +
			"Mar 14, 2024 10:00:01.75 CET,80\n", Options{Dt: 1}, 1, []float64{130}, ""},
		{"tshark's gaps", "frame.time_delta,frame.len\n0.3,60\n0.1,70\n", Options{Dt: 1}, 1, []float64{60, 70}, `values: "gap"`},
		{"tshark's columns", "frame.number,_ws.col.Time,frame.len\n1,0.0,60\n2,0.1,70\n", Options{Dt: 1}, 1, []float64{60, 70},
			"give time_column"},
		{"unused seconds since 1970", "1710410400.1 a 60\n1710410400.3 b 70\n", Options{Column: Index(2)}, 1, []float64{60, 70},
			"time_column: 0"},
		{"tcpdump", packets, Options{Dt: 1, Values: "count", TimeColumn: Index(0)}, 1, []float64{2, 1}, ""},
	})
	if _, err := Series(t.Context(), write(t, packets), Options{Dt: 1}); err == nil || !strings.Contains(err.Error(), "tcpdump -w") {
		t.Errorf("tcpdump's sizes: %v", err)
	}
}

func TestFalseReadingsOfACounter(t *testing.T) {
	counter := Options{Values: "counter"}
	check(t, []example{
		{"a failed poll", "9000000\n9000010\n0\n0\n9000070\n9000075\n", counter, 1, []float64{10, 20, 20, 20, 5}, "left out 2 readings"},
		{"a wild reading", "100\n110\n4294967295\n150\n155\n", counter, 1, []float64{10, 20, 20, 5}, "failed poll, first at line 3"},
		{"a true reset", "0\n10\n20\n2\n22\n32\n", counter, 1, []float64{10, 10, 15, 20, 10}, "as a reset"},
	})
}

func TestCallRecordsOfOtherTools(t *testing.T) {
	for _, file := range []string{
		"start_time,DurationMs\n0,90000\n60,30000\n", "start,billmsec\n0,90000\n60,30000\n", "start,DurationInMinutes\n0,1.5\n60,0.5\n",
		"start,name,duration\nINTEGER,VARCHAR(50),INTEGER\n0,a,90\n60,b,30\n", "start,duration,unit\n0,1.5,min\n60,30,s\n",
	} {
		if e, err := Calls(t.Context(), write(t, file), CallOptions{}); err != nil || !slices.Equal(e.Sizes, []float64{90, 30}) {
			t.Errorf("%q: %+v, %v", file, e, err)
		}
	}
}
