// Package series holds measured traffic and its statistics.
//
// A [Series] is work per slot, [Events] are arrivals with their sizes, and an
// [Estimate] is a number with its uncertainty. [Events.Bin] turns events into a
// series, and [Aggregate] a series into a coarser one.
//
// [Summarize], [Histogram] and [CCDF] describe the values, whatever their order.
// [ACF], [Periodogram] and [VarianceTime] show their dependence. [IDC], [IDI],
// [PeakToMean] and [Peakedness] measure burstiness. [BillableRate] and [InProgress]
// give what carriers bill for, and the calls that are up at each moment.
//
// All of these assume that the traffic keeps one law throughout. [Examine] looks
// for the trends, level shifts and cycles that break this, and finds the busy
// period; [Detrend], [RemoveShift] and [RemoveCycle] take them out.
package series
