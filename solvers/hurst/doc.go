// Package hurst estimates the Hurst parameter H of a series of work per slot.
//
// [Whittle] fits the whole spectrum of a model, and is by far the most precise
// when the model holds. [LocalWhittle], [Wavelet] and [Periodogram] assume a power
// law at long time scales only. These four give a 95% interval. [VarianceTime],
// [RS], [ACF] and [DFA] are slopes of classical plots, for which theory gives
// none. [All] runs the eight.
//
// Every [Result] carries the points that were fitted. No estimator draws random
// numbers, and each warns, through package job, of what most often misleads it:
// a cumulative path, a trend, a level shift, a cycle, or an estimate at its bound.
package hurst
