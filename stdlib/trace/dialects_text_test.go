package trace

import (
	"strings"
	"testing"
)

const sarTwelveHours = `Linux 5.14.0 (web1) 	03/04/2024 	_x86_64_	(4 CPU)

11:30:00 PM     CPU     %user     %idle
11:40:00 PM     all      1.00     99.00
12:00:00 AM     all      1.00     99.00

11:40:00 PM     IFACE   rxpck/s    rxkB/s    txkB/s
11:50:00 PM        lo      1.00      9.00      9.00
11:50:00 PM      eth0      1.00      1.00      9.00
12:00:00 AM        lo      1.00      9.00      9.00
12:00:00 AM      eth0      1.00      2.00      9.00

12:03:00 AM  LINUX RESTART	(4 CPU)

12:00:00 AM     IFACE   rxpck/s    rxkB/s    txkB/s
12:10:00 AM      eth0      1.00      0.50      9.00
Average:         eth0      1.00      1.17      9.00

11:40:00 PM     IFACE   rxerr/s   txerr/s    coll/s
11:50:00 PM      eth0      7.00      7.00      7.00
`

const sarHumanGerman = `Linux 6.1.0 (web1) 	04.03.2024 	_x86_64_	(4 CPU)

10:00:00      rxpck/s    rxkB/s   %ifutil IFACE
10:00:01         1,00    512,0B      0,0% eth0
10:00:02         1,00      1,5k      0,0% eth0
10:00:03         1,00      2,0M      0,0% eth0
Durchschn.:      1,00    683,3k      0,0% eth0
`

const sarOpenDate = "Linux 6.1.0 (h) \t03/04/24 \t_x86_64_\n\n10:00:00 IFACE rxkB/s\n10:00:01 lo 1.00\n10:00:02 lo 2.00\n"

const iperfParallel = `Connecting to host 192.0.2.1, port 5201
[ ID][Role] Interval           Transfer     Bitrate         Retr  Cwnd
[  5][TX-C]   0.00-1.00   sec  9.00 KBytes  73.7 Kbits/sec    0   1.05 MBytes  (omitted)
[  5][TX-C]   0.00-1.00   sec  1.00 KBytes  8.19 Kbits/sec    0   1.05 MBytes
[  7][TX-C]   0.00-1.00   sec  1.00 KBytes  8.19 Kbits/sec    0   1.06 MBytes
[SUM][TX-C]   0.00-1.00   sec  2.00 KBytes  16.4 Kbits/sec    0
[  9][RX-C]   0.00-1.00   sec  1.00 MBytes  8.39 Mbits/sec
- - - - - - - - - - - - - - - - - - - - - - - - -
[  5][TX-C]   1.00-2.00   sec  0.00 Bytes  0.00 bits/sec    0   1.05 MBytes
[  7][TX-C]   1.00-2.00   sec   500 Bytes  4.00 Kbits/sec    0   1.06 MBytes
[SUM][TX-C]   1.00-2.00   sec   500 Bytes  4.00 Kbits/sec    0
[  9][RX-C]   1.00-2.00   sec  2.00 MBytes  16.8 Mbits/sec
- - - - - - - - - - - - - - - - - - - - - - - - -
[SUM][TX-C]   0.00-2.00   sec  2.49 KBytes  10.2 Kbits/sec    0             sender

Server output:
Accepted connection from 192.0.2.2, port 43560
[  5][RX-S]   0.00-1.00   sec  1.00 KBytes  8.19 Kbits/sec
`

const iperfServer = `Accepted connection from 192.0.2.2, port 51006
[ ID] Interval           Transfer     Bitrate         Jitter    Lost/Total Datagrams
Thu Mar 14 10:00:01 2024 [  5]   0.00-1.00   sec  1.00 KBytes  8.19 Kbits/sec  0.022 ms  0/5 (0%)
Thu Mar 14 10:00:02 2024 [  5]   1.00-2.00   sec  2.00 KBytes  16.4 Kbits/sec  0.009 ms  0/5 (0%)
Thu Mar 14 10:00:02 2024 [  5]   2.00-2.04   sec   100 Bytes  20.0 Kbits/sec  0.009 ms  0/1 (0%)
Thu Mar 14 10:00:02 2024 [  5]   0.00-2.04   sec  3.10 KBytes  12.4 Kbits/sec  0.005 ms  0/11 (0%)
`

const tsharkFilters = `Running as user "root" and group "root".

================================================
| IO Statistics                                |
| Duration: 3.  2000 secs                      |
| Interval: 1.5 secs                           |
| Col 1: ip.src==192.0.2.1 ||                  |
|        ip.src==192.0.2.3                     |
|     2: SUM(frame.len)frame.len               |
|----------------------------------------------|
|            |1               |2      |        |
| Interval   | Frames | Bytes |  SUM  |        |
|-------------------------------------|        |
| 0.0 <> 1.5 |      1 |    10 |    15 |        |
| 1.5 <> 3.0 |      2 |    30 |    35 |        |
| 3.0 <> Dur |      1 |     5 |     5 |        |
================================================
`

const ifstatTwo = `  Time           eth0               wlan0
HH:MM:SS   Kbps in  Kbps out   Kbps in  Kbps out
23:59:59      8.00      1.00       n/a       n/a
00:00:00     16.00      1.00      0.00      0.00
  Time           eth0               wlan0
HH:MM:SS   Kbps in  Kbps out   Kbps in  Kbps out
00:00:01      4.00      1.00      0.00      0.00
`

// youngMRTG is from rateup, after five polls.
const youngMRTG = `1797744630 3000000 1500000
1797744630 4000 2000 4000 2000
1797744330 3000 1500 3000 1500
1797744300 2900 1450 3000 1500
1797744000 1900 950 2000 1000
1797743700 900 450 1000 500
1797743400 0 0 0 0
1797743100 0 0 0 0
1797741300 0 0 0 0
`

var received = Named("rxkB/s")

var textDialects = []dialect{
	{"sar through midnight", sarTwelveHours, Options{Column: received, Where: keeping("IFACE", "eth0")},
		"600 bytes [614400 1228800 307200] 2024-03-04 23:40:00"},
	{"sar of two devices", sarTwelveHours, Options{Column: received}, `"eth0"`},
	{"sar -h in German", sarHumanGerman, Options{Column: received}, "1 bytes [512 1536 2097152] 2024-03-04 10:00:00"},
	{"sar with an open date", sarOpenDate, Options{}, "[1024 2048] 2024-03-04; warns read as 4 March"},
	{"sar with date_order", sarOpenDate, Options{DateOrder: "dmy"}, "[1024 2048] 2024-04-03"},
	{"sar cut short", sarOpenDate + "10:00:03 2.00", Options{}, "line 6"},

	{"iperf3 -P --bidir -O", iperfParallel, Options{Where: keeping("direction", "sent")}, "1 bytes [2048 500]"},
	{"iperf3, the other way", iperfParallel, Options{Where: keeping("direction", "received")}, "1 bytes [1048576 2097152]"},
	{"iperf3, both ways", iperfParallel, Options{}, `"received"`},
	{"iperf3 -s, UDP", iperfServer, Options{}, "1 bytes [1024 2048]"},
	{"iperf3 -s, two tests", iperfServer + iperfServer,
		Options{Where: keeping("test", "2"), Column: Named("Bitrate")}, "1 bytes [1024 2048]"},
	{"iperf3 -i 0", "[  5]   0.00-3.00   sec  1.43 MBytes  4.00 Mbits/sec    0   sender\n", Options{}, "-i 1"},

	{"tshark, a filter", tsharkFilters, Options{Column: Named("Bytes")}, "1.5 bytes [10 30]"},
	{"tshark, a sum", tsharkFilters, Options{Column: Named("SUM")}, "1.5 bytes [15 35]"},
	{"tshark, frames", tsharkFilters, Options{Column: Named("Frames (ip.src==192.0.2.1 || ip.src==192.0.2.3)")}, "1.5  [1 2]"},
	{"tshark -t ad", "| IO Statistics |\n| Duration: 4.0 secs |\n| Interval: 2 secs |\n| Date and time | Frames | Bytes |\n" +
		"| 2024-03-14 10:00:00 | 1 | 10 |\n| 2024-03-14 10:00:02 | 1 | 30 |\n", Options{}, "2 bytes [10 30] 2024-03-14 10:00:00"},

	{"ifstat -b", ifstatTwo, Options{Column: Named("eth0 Kbps in")}, "1 bytes [1024 2048 512]"},
	{"ifstat without times", "  eth0\n KB/s in  KB/s out\n 1.00 2.00\n 3.00 0.50\n",
		Options{Column: Named("KB/s out")}, "1 bytes [2048 512]"},

	{"a young MRTG log", youngMRTG, Options{Column: Named("out")}, "300 bytes [135000 285000 435000] 2026-12-20 05:10:00"},
	{"a broken MRTG log", youngMRTG + "17977", Options{}, "line 10"},

	{"ffprobe's default", "[PACKET]\npts_time=0.080000\ndts_time=0.000000\nsize=10\n[SIDE_DATA]\nsize=9\n[/SIDE_DATA]\n[/PACKET]\n" +
		"[PACKET]\npts_time=0.040000\ndts_time=0.040000\nsize=30\n[/PACKET]\n[FORMAT]\nsize=40\n[/FORMAT]\n",
		Options{}, "0.04 bytes [10 30]"},
	{"ffprobe's CSV of two streams", "packet,video,0,0,0.000000,0,0.000000,512,0.040000,10,44,K_\n" +
		"packet,audio,1,0,0.000000,0,0.000000,1024,0.023220,10,54,KD,side_data,Skip Samples,1024,0,0,0\n\n" +
		"packet,video,0,512,0.040000,512,0.040000,512,0.040000,30,64,__\npacket,video,0,1024,0.080000,1024,0.080000,512,0.040000,5,94,__\n",
		Options{Dt: 0.04}, "0.04 bytes [20 30]"},
	{"ffprobe's short CSV", "frame,0.000000,10,I\nframe,0.040000,30,B\n", Options{}, "0.04 bytes [10 30]"},
	{"ffprobe on a raw stream", "pts_time=N/A|duration_time=0.020000|size=10\npts_time=N/A|duration_time=0.020000|size=30\n",
		Options{}, "0.02 bytes [10 30]"},
	{"ffprobe on Matroska",
		"packet,0.000000,N/A,1,K_\npacket,0.067000,N/A,3,__\npacket,0.033000,0.000000,2,__\npacket,0.100000,0.033000,4,__\n",
		Options{}, "bytes [1 2 3 4]"},
	{"ffprobe's flat", "packets.packet.0.pts_time=\"0.000000\"\npackets.packet.0.size=\"10\"\npackets.packet.1.pts_time=\"0.040000\"\n" +
		"packets.packet.1.size=\"30\"\n", Options{}, "0.04 bytes [10 30]"},
}

const nfdumpLines = `Date first seen             Duration     Proto      Src IP Addr:Port          Dst IP Addr:Port   Packets    Bytes Flows
2024-03-14 10:00:00.000     00:00:03.000 UDP          192.0.2.1:4000  ->     198.51.100.7:9999      2990    4.2 M     1
2024-03-14 10:00:01.000            0.500 TCP        2001:db8::1.443   ->      2001:db8::2.50000       10     1000     1
Summary: total flows: 2, total bytes: 4.2 M, total packets: 3000, avg bps: 5.6 M, avg pps: 500, avg bpp: 1400
Time window: 2024-03-14 10:00:00 - 2024-03-14 10:00:03
`

const zeekHeader = "#separator \\x09\n#unset_field\t-\n#fields\tts\tid.resp_p\tduration\tresp_bytes\n#types\ttime\tport\tinterval\tcount\n"

const request = ` - - [14/Mar/2024:11:00:0`

var logDialects = []dialect{
	{"nfdump's text", nfdumpLines, Options{Dt: 1}, "[1400000 1401000 1400000] 2024-03-14 10:00:00; warns -N"},
	{"nfdump's ports", nfdumpLines, Options{Dt: 0.25, Where: keeping("Src Pt", "443")}, "[500 500]; warns -N"},
	{"nfdump's statistics", "Top 10 IP Addr ordered by bytes:\n" + nfdumpLines, Options{Dt: 1}, "not all the traffic"},
	{"nfdump's new CSV", "firstSeen,duration,proto,srcAddr,srcPort,dstAddr,dstPort,packets,bytes,flows\n" +
		"2024-03-14 10:00:00.000,2.000,6,192.0.2.1,1,192.0.2.2,2,3,40,1\n", Options{Dt: 1}, "1 bytes [20 20]"},
	{"nfdump's CSV of two runs, from a spreadsheet", strings.Repeat("ts;te;td;sa;ipkt;ibyt;obyt\n"+
		"2024-03-14 10:00:00;2024-03-14 10:00:02;2,5;192.0.2.1;3;50;0\nSummary;;;;;;\nflows;bytes;packets;avg_bps;;;\n1;50;3;160;;;\n", 2),
		Options{Dt: 1}, "1 bytes [40 40]"},
	{"nfdump -q -o csv", "2024-03-14 10:00:00,2024-03-14 10:00:02,2.000,192.0.2.1,192.0.2.2,1,2,UDP,........,0,0,3,40,0,0,0,0,0,0\n",
		Options{Dt: 1}, "1 bytes [20 20]"},
	{"nfdump's JSON", `[{"first":"2024-03-14T10:00:00.000","last":"2024-03-14T10:00:02.000","in_packets":3,"in_bytes":40,"proto":6}]`,
		Options{Dt: 1}, "1 bytes [20 20] 2024-03-14 10:00:00"},

	{"Zeek, rotated",
		zeekHeader + "1710410400.0\t443\t2.0\t40\n1710410400.5\t22\t-\t-\n#close\n" + zeekHeader + "1710410401.0\t443\t1.0\t10\n",
		Options{Dt: 1}, "1 bytes [20 30] 2024-03-14 10:00:00"},
	{"Zeek's JSON", `{"ts":1710410400.0,"uid":"a","id.orig_h":"192.0.2.1","conn_state":"S0"}
		{"ts":1710410400.0,"uid":"b","id.orig_h":"192.0.2.1","duration":2.0,"orig_bytes":2,"resp_bytes":40,"conn_state":"SF"}`,
		Options{Dt: 1, Column: Named("resp_bytes")}, "1 bytes [20 20] 2024-03-14 10:00:00"},

	{"a web server's log", "a.example:443 192.0.2.1" + request + `0 +0100] "GET /a\"b 200 9 HTTP/1.1" 200 5 "-" "x"` + "\n" +
		"192.0.2.1" + request + `0 +0100] "GET / HTTP/1.1" 200 5` + "\n192.0.2.1" + request + `2 +0100] "-" 408 -` + "\n" +
		"192.0.2.1" + request + "\n2001:db8::1" + request + `3 +0100] "GET / HTTP/2.0" 200 5` + "\n",
		Options{Dt: 1}, "1 bytes [10 0 0] 2024-03-14 10:00:00; warns first line 4"},
	{"IIS", "#Software: Microsoft Internet Information Services 10.0\n#Fields: date time cs-uri-stem sc-status sc-bytes time-taken\n" +
		"2024-03-14 10:00:02 /a 200 40 2000\n", Options{Dt: 1, Zone: "Asia/Tokyo"}, "1 bytes [20 20] 2024-03-14 10:00:00"},
	{"Squid", "1710410402.000   2000 192.0.2.1 TCP_MISS/200 40 GET http://example.org/ - HIER_DIRECT/192.0.2.9 text/html\n",
		Options{Dt: 1}, "1 bytes [20 20] 2024-03-14 10:00:00"},
	{"nginx's JSON", `{"time_local":"14/Mar/2024:10:00:00 +0000","request":"GET /\x22","status":"200","body_bytes_sent":"5"}
		{"time_local":"14/Mar/2024:10:00:00 +0000","request":"GET /","status":"200","body_bytes_sent":"5"}
		{"time_local":"14/Mar/2024:10:00:02 +0000","request":"GET /","status":"200","body_bytes_sent":"5"}`,
		Options{Dt: 1}, "1 bytes [10 0]"},
}

func TestTextOfTools(t *testing.T) { checkDialects(t, textDialects) }

func TestLogsOfFlowsAndRequests(t *testing.T) { checkDialects(t, logDialects) }
