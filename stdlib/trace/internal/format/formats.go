package format

// formats are tried in turn. Text that none recognises is delimited text.
var formats = []Format{
	jsonText{}, xmlText{},
	mrtgLog{}, sarText{}, sadfText{}, ifstatText{}, iperfText{}, tsharkStatistics{}, nfdumpCSV{}, nfdumpText{}, zeekLog{},
	accessLog{}, w3cLog{}, squidLog{}, ffprobeText{}, cloudWatchText{},
}

// shapes are tried in turn on JSON and XML. What none recognises is searched for its rows.
var shapes = []shape{
	prometheusAnswer{}, cloudWatchAnswer{}, rrdExport{}, rrdDump{}, vnstatDatabase{}, zabbixAnswer{}, iperfReport{},
	sadfReport{}, ffprobeReport{}, zeekRecords{}, nfdumpRecords{}, accessRecords{}, grafanaFrames{},
}
