// Package dist holds the probability laws of gaps, sizes and holding times.
//
// Every law is an immutable [Dist], safe from many goroutines, that gives its
// moments, both of its tails with relative accuracy to 1e-300, its quantiles
// and random values. Build one with its constructor, such as [NewLomax], or
// with [New] from any natural set of named parameters, such as a shape and a
// mean.
//
//   - Light tails: [Exponential], [Deterministic], [Uniform], [Gamma] (Erlang
//     too), [Hyperexponential], [PhaseType], [Normal].
//   - Heavy or stretched tails: [Pareto], [Lomax], [Lognormal], [Weibull],
//     [GeneralizedGamma], [Stable].
//   - Counts and data: [Geometric], [Poisson], [Binomial], [Empirical].
//   - Made from others: [Mixture], [Truncated], [Residual], [Scale].
//
// Solvers ask for the rest through functions that take any Dist and use a
// closed form where the law has one: [Laplace], [Expect], [Excess], [Limited],
// [TailIndex], [LogPDF], [ExponentialRate] and [AsPhaseType].
//
// A law made from others can be slow, and [WithContext] makes it stop when a
// context is cancelled.
//
// Gonum's distuv computes most upper tails as one minus the lower, which loses
// them below 1e-16, and accepts impossible parameters, so the laws are written
// here.
package dist
