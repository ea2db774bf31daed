// Package windows finds overflow that is too rare to simulate.
//
// More than x waits exactly when, for some t, the last t brought more than x + Ct
// (Reich, 1958). So the package needs the far tail of the work in windows of every
// length. It measures that law for one unit of each part of the source, continues it
// beyond the data, and convolves the units. What is rare for a sum of many is common
// for each of them, so there the data suffice. For a few, the tail is continued by the
// effective bandwidth, or by the chance of one large burst.
//
// The likeliest window gives a lower bound, and the others add the expected number of
// separate crossings, by the clumping heuristic (Aldous, 1989).
package windows
