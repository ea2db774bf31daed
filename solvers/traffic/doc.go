// Package traffic holds models of the work offered to a network, each with its
// theory and its generator.
//
// Every model is a [Source]: it knows its mean, its variance-time curve and its
// Hurst parameter, and makes paths that are stationary from the first slot.
// [Generate] and [Events] draw from a source; [ACF], [IDC], [Spectrum] and
// [EffectiveBandwidth] describe it, or say why the figure does not exist.
//
// Solvers and simulators ask a source for the view that they need:
// [AsPointProcess] and [AsFluid] stream arrivals or stretches of constant rate
// in blocks, and [AsMAP], [AsMarkovFluid] and [AsGaussian] give the forms that
// have exact queueing results.
package traffic
