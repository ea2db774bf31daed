// Package series holds measured traffic and its statistics.
//
// A [Series] is work per slot, [Events] are arrivals with their sizes, and an
// [Estimate] is a number with its uncertainty. [Events.Bin] turns events into a
// series.
package series
