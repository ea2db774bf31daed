// Package trace reads measured traffic into bytes and seconds.
//
// [Series] gives the work in each of a run of equal slots, [Events] the time
// and size of each arrival, and [Calls] the start and duration of each call.
// They read pcap and pcapng captures, CSV and other delimited text, and xlsx
// workbooks, compressed or not, and tell them apart by content. The path "-"
// reads [Options.Stdin]. [BusyHour], [Stretches] and [Join] pick periods of equal load
// from events.
//
// The zero [Options] suit most files. What a file leaves open, such as whether
// 6/7/2005 is in June, is an error that names the line and the option to set.
// Whatever is filled in, left out or reordered is reported through
// [github.com/tscript/tscript/solvers/job.Warn].
//
// Times are whole nanoseconds until the result is made, so a packet stamped
// exactly k slots after the start falls in slot k, whatever the epoch.
package trace
