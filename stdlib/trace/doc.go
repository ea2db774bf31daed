// Package trace reads measured traffic into bytes and seconds.
//
// [Series] gives the work in each of a run of equal slots, and [All] every such
// series of a file. [Events] gives the time and size of each arrival, [Calls] the
// start and duration of each call, and [Table] a plain table with typed columns.
// They read captures, delimited text, xlsx workbooks and the output of the usual
// monitoring tools, compressed or not, and tell them apart by content. The path "-"
// reads [Options.Stdin]. [BusyHour], [Stretches] and [Join] pick periods of equal load
// from events.
//
// The zero [Options] suit most files. What a file leaves open, such as whether
// 6/7/2005 is in June, is an error that names the line and the option to set.
// Whatever is filled in, left out or reordered is reported through
// [github.com/tscript/tscript/solvers/job.Warn]. A result's Reading says how its file
// was read, and what other readings the file allows. Advice names the fields of [Options],
// or under [WithOptionKeys] the keys that scripts use.
//
// Times are whole nanoseconds until the result is made, so a packet stamped
// exactly k slots after the start falls in slot k, whatever the epoch.
//
// A file passes through four stages: internal/input unpacks it, internal/format
// finds its table and what the tool means by each column, this package picks the
// columns and reads their cells (with internal/label for names and internal/field
// for cells), and internal/repair mends the faults of the measurement.
package trace
