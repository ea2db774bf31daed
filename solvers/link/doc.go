// Package link sizes a link: one queue, served at a fixed rate, that carries a
// traffic source or a measured series.
//
// A [Link] has a capacity, a buffer and an availability. [Overflow] gives the
// chance that more than the buffer waits. [Capacity], [Buffer] and [Admit] each
// undo it, for the capacity, the buffer or the number of sources. [Moments],
// [Quantile], [Delay] and [Density] describe the backlog further.
//
// All of them pick the best method for the source unless [Options] names
// another, and [Methods] lists those that apply:
//
//   - a series, through [Measured]: replay
//   - the automatic model of a series: envelope
//   - fractional Brownian motion: generalized_gamma, norros, husler_piterbarg
//   - Markov fluids and exponential on-off sources: markov_fluid
//   - Poisson and Markovian arrivals of packets: workload
//   - Poisson arrivals whose rate varies: pointwise
//   - on-off sources with heavy-tailed periods: heavy_tail
//   - Poisson bursts: quasi_stationary
//   - Markov, short-range Gaussian and measured traffic: effective_bandwidth
//   - any variance-time curve: maximum_variance, moving_exponential, exponential_tail
//
// A method used outside its range warns through package job. [Loss] replays a
// series through a finite buffer, and [LowPass] filters one.
package link
