package trace

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

// In these files 1710410400 is 2024-03-14 10:00:00, and the traffic is mostly 10, 30 and 20 in three minutes.
const threeMinutes = "[10 30 20] 2024-03-14 10:00:00"

var markupDialects = []dialect{
	{"records", `[{"time":1710410400,"bytes":10},{"time":1710410460,"bytes":30},{"bytes":20,"time":1710410520}]`,
		Options{}, "60 bytes " + threeMinutes},
	{"lines, nested", `{"@timestamp":"2024-03-14T10:00:00Z","tags":["a","b"],"net":{"bytes":10,"port":80}}
		{"@timestamp":"2024-03-14T10:01:00Z","tags":[],"net":{"bytes":30,"port":80}}
		{"@timestamp":"2024-03-14T10:02:00Z","net":{"bytes":"20","port":80}}`,
		Options{Column: Named("net.bytes")}, "60 bytes " + threeMinutes},
	{"lines of pairs", "[1710410400, 10]\n[1710410460, 30]\n[1710410520, 20]\n", Options{}, threeMinutes},
	{"pasted from a page", "```json\n// from the router\n[[1710410400,10],[1710410460,30],[1710410520,20]]\n```", Options{}, threeMinutes},
	{"numbers", `[10, 30, 2e1]`, Options{}, "1  [10 30 20]"},
	{"a gap", `{"data":[[1710410400000,10],[1710410460000,NaN],[1710410520000,20]]}`,
		Options{}, "[10 15 20] 2024-03-14 10:00:00; warns line 1"},
	{"columns", `{"unit":"kB","timestamps":[1710410400,1710410460,1710410520],"values":[0.01,0.03,0.02]}`,
		Options{}, "60 bytes " + threeMinutes},
	{"keyed by time", `[{"metric":"bytes","tags":{"if":"a"},"dps":{"1710410400":10,"1710410460":30,"1710410520":20}}]`,
		Options{}, "bytes " + threeMinutes},
	{"pandas", `{"time":{"0":1710410400000,"1":1710410460000,"2":1710410520000},"bytes":{"0":10,"1":30,"2":20}}`, Options{}, threeMinutes},
	{"pandas, split", `{"columns":["in","out"],"index":[1710410400,1710410460,1710410520],"data":[[1,10],[1,30],[1,20]]}`,
		Options{Column: Named("out")}, threeMinutes},
	{"InfluxDB", `{"results":[{"statement_id":0,"series":[
		{"name":"net","tags":{"if":"a"},"columns":["time","bytes"],"values":[["2024-03-14T10:00:00Z",1],["2024-03-14T10:01:00Z",1]]},
		{"name":"net","tags":{"if":"b"},"columns":["time","bytes"],
		"values":[["2024-03-14T10:00:00Z",10],["2024-03-14T10:01:00Z",30],["2024-03-14T10:02:00Z",20]]}]}]}`,
		Options{Where: keeping("tags.if", "b")}, threeMinutes},
	{"Graphite puts the time last",
		`[{"target":"x","datapoints":[[1000000010,1710410400],[1000000030,1710410460],[1000000020,1710410520]]}]`,
		Options{}, "60  [1e+09 1e+09 1e+09] 2024-03-14 10:00:00"},
	{"series are never added", `{"in":[[1710410400,1],[1710410460,2]],"out":[[1710410400,3],[1710410460,4]]}`, Options{Dt: 60}, `"out"`},
	{"pages", `{"page":1,"rows":[{"t":1710410400,"n":10},{"t":1710410460,"n":30}]}{"page":2,"rows":[{"t":1710410520,"n":20}]}`,
		Options{}, threeMinutes},
	{"a step beside values", `{"step":60,"values":[10,30,20]}`, Options{}, "[10 30 20]; warns step is 60"},
	{"another list", "{\"a\":[1,2,3,4],\n\"b\":[{\"x\":1},{\"x\":2},{\"x\":3}]}", Options{}, `[1 2 3 4]; warns "b" at line 2`},
	{"XML attributes", `<?xml version="1.0" encoding="windows-1252"?><log site="Orl` + "\xe9" + `ans"><s time="1710410400" bytes="10"/>
		<s time="1710410460" bytes="30"/><s time="1710410520" bytes="20"/></log>`, Options{}, "bytes " + threeMinutes},
	{"XML channels", `<h><item><at>2024-03-14 10:00</at><v channel="in">10</v><v channel="out">1</v></item>
		<item><at>2024-03-14 10:01</at><v channel="in">30</v><v channel="out">1</v></item>
		<item><at>2024-03-14 10:02</at><v channel="in">20</v><v channel="out">1</v></item></h>`,
		Options{Column: Named("v.in.value")}, threeMinutes},
	{"cut short", "[{\"a\":1},\n{\"a\":2},\n{\"a\":3", Options{}, "line 3: the JSON is cut short"},
	{"a missing comma", "{\"a\":[1,2\n3]}", Options{}, `line 2: the JSON has "3]}" where a comma or ] belongs`},
	{"broken XML", "<a><b>1</b>\n<b>2</c></a>", Options{}, "line 2: the XML is broken"},
	{"too deep", strings.Repeat("[", 1000), Options{}, "nested more than"},
	{"no numbers", `{"names":["a","b"]}`, Options{}, "holds no list of numbers"},
}

func promAnswer(series ...string) string {
	return `{"status":"success","data":{"resultType":"matrix","result":[` + strings.Join(series, ",") + "]}}\n"
}

func promSeries(labels string, from int, values ...string) string {
	for i, v := range values {
		values[i] = fmt.Sprintf(`[%d,"%s"]`, 1710410400+60*(from+i), v)
	}
	return fmt.Sprintf(`{"metric":{%s},"values":[%s]}`, labels, strings.Join(values, ","))
}

func iperfSum(start, bytes int, rest string) string {
	return fmt.Sprintf(`{"start":%d,"end":%d.0002,"bytes":%d%s}`, start, start+1, bytes, rest)
}

func vnstatEntry(minute, rx int) string {
	return fmt.Sprintf(`{"date":{"year":2024,"month":3,"day":14},"time":{"hour":10,"minute":%d},"rx":%d,"tx":1}`, minute, rx)
}

const octets = `"__name__":"ifHCInOctets","ifName":`

var toolMarkupDialects = []dialect{
	{"Prometheus, a counter in two pages",
		promAnswer(promSeries(octets+`"a"`, 0, "5", "6"), promSeries(octets+`"b"`, 0, "100", "110")) +
			promAnswer(promSeries(octets+`"b"`, 2, "140", "160")),
		Options{Where: keeping("ifName", "b")}, "60 bytes " + threeMinutes},
	{"Prometheus, two series", promAnswer(promSeries(`"if":"a"`, 0, "5", "6"), promSeries(`"if":"b"`, 0, "5", "6")), Options{}, `"b"`},
	{"Prometheus, promtool", "[" + promSeries("", 0, "1", "+Inf", "3") + "]", Options{Unit: "B/s"}, "[60 120 180]; warns interpolation"},
	{"Prometheus, an instant", `{"status":"success","data":{"resultType":"vector","result":[]}}`, Options{}, "query_range"},
	{"Prometheus, an error", `{"status":"error","errorType":"bad_data","error":"too many points"}`, Options{}, "bad_data: too many points"},

	{"CloudWatch, a rate", `{"Label":"x","Datapoints":[{"Timestamp":"2024-03-14T10:01:00Z","Average":16,"Maximum":99,"Unit":"Bits/Second"},
		{"Timestamp":"2024-03-14T10:00:00Z","Average":8,"Maximum":99,"Unit":"Bits/Second"}]}`,
		Options{}, "60 bytes [60 120] 2024-03-14 10:00:00"},
	{"CloudWatch, an average", `{"Label":"NetworkIn","Datapoints":[{"Timestamp":"2024-03-14T10:00:00Z","Average":10,"Unit":"Bytes"},
		{"Timestamp":"2024-03-14T10:05:00Z","Average":8,"Unit":"Bytes"}]}`, Options{}, "in doubt; warns a minute"},
	{"CloudWatch, an average of so many samples",
		`{"Datapoints":[{"Timestamp":"2024-03-14T10:00:00Z","Average":10,"SampleCount":5,"Unit":"Bytes"},
		{"Timestamp":"2024-03-14T10:05:00Z","Average":8,"SampleCount":5,"Unit":"Bytes"}]}`, Options{}, "300 bytes [50 40]"},
	{"CloudWatch, metric data", `{"MetricDataResults":[{"Id":"a","Label":"NetworkIn","Values":[20,30,10],
		"Timestamps":["2024-03-14T10:02:00Z","2024-03-14T10:01:00Z","2024-03-14T10:00:00Z"]}],"NextToken":"x"}`,
		Options{Values: "amount", Unit: "B"}, threeMinutes + "; warns NextToken"},
	{"CloudWatch, text", "NetworkIn\nDATAPOINTS\t30.0\t2024-03-14T10:01:00Z\tBytes\nDATAPOINTS\t10.0\t2024-03-14T10:00:00Z\tBytes\n" +
		"DATAPOINTS\t20.0\t2024-03-14T10:02:00Z\tBytes\n", Options{}, "bytes " + threeMinutes + " in doubt; warns a minute"},
	{"CloudWatch, text of all statistics", "NetworkIn\nDATAPOINTS\t2\t3\t1\t5\t10\t2024-03-14T10:00:00Z\tBytes\n" +
		"DATAPOINTS\t6\t7\t1\t5\t30\t2024-03-14T10:05:00Z\tBytes\n", Options{}, "300 bytes [10 30]"},
	{"CloudWatch, text of metric data", "METRICDATARESULTS\tm1\tNetworkIn\tComplete\nTIMESTAMPS\t2024-03-14T10:01:00Z\n" +
		"TIMESTAMPS\t2024-03-14T10:00:00Z\nVALUES\t30.0\nVALUES\t10.0\n", Options{Values: "amount", Unit: "B"}, "60 bytes [10 30]"},

	{"xport of version 1.4",
		`{ about: 'RRDtool xport JSON output', meta: { start: 1710410400, step: 60, end: 1710410580, legend: ['in', 'out'] },
		data: [[1, null], [3, null], [2, null]] }`, Options{Column: Named("in")}, "[60 180 120] 2024-03-14 10:00:00 in doubt"},
	{"xport with times", `<xport><meta><start>1710410460</start><step>60</step><legend><entry>traffic_in</entry></legend></meta><data>
		<row><t>1710410460</t><v0>1e+00</v0></row>
		<row><t>1710410520</t><v0>3,0e+00</v0></row><row><t>1710410580</t><v0>NaN</v0></row></data></xport>`,
		Options{}, "60 bytes [60 180] 2024-03-14 10:00:00"},
	{"dump", `<!-- Round Robin Database Dump --><rrd><step>60</step><lastupdate>1710410590</lastupdate>
		<ds><name> ds0 </name><type> COUNTER </type></ds>
		<rra><cf>MAX</cf><pdp_per_row>1</pdp_per_row><database><row><v>9</v></row><row><v>9</v></row></database></rra>
		<rra><cf>AVERAGE</cf><pdp_per_row>6</pdp_per_row><database><row><v>2</v></row><row><v>2</v></row></database></rra>
		<rra><cf>AVERAGE</cf><pdp_per_row>1</pdp_per_row><database>
			<row><v>NaN</v></row><row><v>1</v></row><row><v>3</v></row><row><v>2</v></row>
		</database></rra></rrd>`, Options{}, "60 bytes [60 180 120] 2024-03-14 10:00:00"},

	{"vnStat, a period that has not ended",
		`{"vnstatversion":"2.6","jsonversion":"2","interfaces":[{"name":"eth0","updated":` + vnstatEntry(12, 0) +
			`,"traffic":{"hour":[` + vnstatEntry(0, 44) +
			`],"fiveminute":[` + vnstatEntry(0, 10) + "," + vnstatEntry(5, 30) + "," + vnstatEntry(10, 4) + `]}}]}`,
		Options{Column: Named("rx"), Zone: "Europe/Paris"}, "300 bytes [10 30] 2024-03-14 09:00:00"},
	{"vnStat 1, in KiB and in a ring", `{"vnstatversion":"1.18","jsonversion":"1","interfaces":[{"id":"eth0","traffic":{"hours":[
		{"id":0,"date":{"year":2024,"month":3,"day":15},"rx":2,"tx":1},
			{"id":23,"date":{"year":2024,"month":3,"day":14},"rx":1,"tx":1}]}}]}`,
		Options{Column: Named("rx")}, "3600 bytes [1024 2048] 2024-03-14 23:00:00"},
	{"vnStat as XML", `<vnstat version="2.10" xmlversion="2"><interface name="lo"><name>lo</name><traffic><fiveminutes> </fiveminutes>
		<hours>
		<hour id="1"><timestamp>1710410400</timestamp><rx>3</rx><tx>6</tx></hour>
		<hour id="2"><timestamp>1710414000</timestamp><rx>4</rx><tx>7</tx></hour>
		</hours></traffic></interface></vnstat>`, Options{Column: Named("tx")}, "3600 bytes [6 7] 2024-03-14 10:00:00"},

	{"Zabbix, history", `{"jsonrpc":"2.0","result":[{"itemid":"7","clock":"1710410400","value":"8","ns":"5"},
		{"itemid":"7","clock":"1710410460","value":"24","ns":"9"}],"id":1}`, Options{}, "in doubt; warns bits a second"},
	{"Zabbix, exported trends",
		`{"host":{"name":"r1"},"itemid":7,"name":"Interface Gi1: Bits sent","clock":1710410400,"count":9,"min":1,"avg":8,"max":99}
		{"host":{"name":"r1"},"itemid":7,"name":"Interface Gi1: Bits sent","clock":1710414000,"count":9,"min":1,"avg":16,"max":99}`,
		Options{}, "3600 bytes [3600 7200]"},
	{"Zabbix, an error", `{"jsonrpc":"2.0","error":{"code":-32602,"message":"Invalid params.","data":"Not authorised."}}`,
		Options{}, "Not authorised"},

	{"iperf3, both ways, after an omitted second", `{"start":{"timestamp":{"timesecs":1710410400}},"intervals":[{"sum":` +
		iperfSum(0, 99, `,"omitted":true`) + `},{"sum":` + iperfSum(0, 1, `,"sender":true`) +
		`,"sum_bidir_reverse":` + iperfSum(0, 0, `,"sender":false`) +
		`},{"sum":` + iperfSum(1, 1, `,"sender":true`) + `,"sum_bidir_reverse":` + iperfSum(1, 0, `,"sender":false`) + `}],"end":{}}`,
		Options{Where: keeping("direction", "received")}, "1 bytes [0 0] 2024-03-14 10:00:00"},
	{"iperf3, streamed", `{"event":"start","data":{"version":"iperf 3.17"}}
		{"event":"interval","data":{"sum":{"start":0,"end":0.5,"bytes":10}}}
		{"event":"interval","data":{"sum":{"start":0.5,"end":1,"bytes":30}}}
		{"event":"error","data":"interrupt"}`, Options{}, "0.5 bytes [10 30]; warns interrupt"},
	{"iperf3, refused", `{"start":{},"intervals":[],"end":{},"error":"unable to connect"}`, Options{}, "iperf3 failed: unable to connect"},

	{"sadf", `{"sysstat":{"hosts":[{"nodename":"h","statistics":[
		{"timestamp":{"date":"2024-03-14","time":"10:00:01","utc":1},
		"network":{"net-dev":[{"iface":"lo","rxkB":1.00},{"iface":"eth0","rxkB":1.00}]}},
		{"timestamp":{"date":"2024-03-14","time":"10:00:02","utc":1},
		"network":{"net-dev":[{"iface":"lo","rxkB":1.00},{"iface":"eth0","rxkB":2.00}]}}]}]}}`,
		Options{Column: Named("rxkB/s"), Where: keeping("IFACE", "eth0")}, "1 bytes [1024 2048] 2024-03-14 10:00:00"},
	{"ffprobe, with a B-frame", `{"frames":[{"pts_time":"0.000000","pkt_size":"10"},{"pts_time":"0.080000","pkt_size":"20"},
		{"pts_time":"0.040000","pkt_size":"30"}]}`, Options{}, "0.04 bytes [10 30 20]"},
	{"ffprobe as XML", `<ffprobe><packets><packet dts_time="0.000000" size="10"/>
		<packet dts_time="0.040000" size="30"/></packets></ffprobe>`,
		Options{}, "0.04 bytes [10 30]"},
}

func TestJSONAndXML(t *testing.T) { checkDialects(t, markupDialects) }

func TestToolsInJSONAndXML(t *testing.T) { checkDialects(t, toolMarkupDialects) }

func TestMarkupObeysTheMemoryLimit(t *testing.T) {
	for _, file := range []string{
		`{"a":[` + strings.Repeat("0,", 1e5) + "0]}",
		`{"a":"` + strings.Repeat("x", 2e6) + `"}`,
		"<a>" + strings.Repeat("<b/>", 1e5) + "</a>",
		`<a b="">` + strings.Repeat(" ", 2e6) + "</a>",
	} {
		if _, err := Series(smallJob(t), "-", Options{Stdin: strings.NewReader(file)}); !errors.Is(err, errOverLimit) {
			t.Errorf("%.20s: got %v", file, err)
		}
	}
}
