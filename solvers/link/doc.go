// Package link sizes a link: one queue, served at a fixed rate, that carries a
// traffic source, a measured series or a capture.
//
// A [Link] has a capacity, a buffer and an availability. [Overflow] gives the
// chance that more than the buffer waits, and [LossOf] the share of the work that
// a finite buffer drops. [CapacityFor], [BufferFor] and [AdmitFor] find the
// capacity, the buffer or the number of sources that meets a [Target] of overflow,
// loss or delay. [Moments], [Quantile], [Delay] and [Density] describe the backlog
// further, and [LowPass] filters a series.
//
// All of them pick the best method for the source unless [Options] names another,
// and [Methods] lists those that apply. The defaults are:
//
//   - a series through [Measured], and events through [Captured]: replay
//   - the automatic model of a series: envelope
//   - fractional Brownian motion: generalized_gamma
//   - Markov fluids and exponential on-off sources: markov_fluid
//   - Markovian packets, periodic streams and one on-off source: workload
//   - Poisson arrivals whose rate varies slowly: pointwise
//   - any other source: [Simulation], which a [Memo] lets several calls share
//
// The published approximations are there by name. A method used outside its range
// warns through package job.
//
// # Adding a method
//
// Write a file with a function that returns its method, and add that to the list in
// method.go. The method's bind asks the source for the form that it needs, through
// package traffic, and returns a model with a tail and a review. Every function of
// this package, the targets, constant flows and the script's choices follow from
// those two. Its place in the list decides whether it is the default, and the tests
// of inverse_test.go then ask for a source to which it applies.
package link
