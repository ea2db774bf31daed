// Package traffic holds models of the work offered to a network, each with its
// theory and its generator.
//
// Every model is a [Source]: it knows its mean, its variance-time curve and its
// Hurst parameter, and makes paths that are stationary from the first slot.
// [Generate] and [Events] draw from a source; [ACF], [IDC], [Spectrum],
// [Peakedness] and [EffectiveBandwidth] describe it, or say why the figure does
// not exist.
//
// The models are
//   - point processes: [Poisson], [PoissonProfile], [Bernoulli], [Renewal],
//     [MarkovRenewal] and [MAP], with batches and sizes from [Compound];
//   - fluids: [OnOff], [MarkovFluid], [Constant], [RenewalReward] and [Bursts];
//   - other Markov sources: [Modulated] in slots, and [NewCirculant] from a spectrum;
//   - Gaussian sources: [NewFBM], [NewARMA], [NewFARIMA] and [NewAR1Mixture];
//   - other time series: [NewARIMA], [NewTES], [NewTransformed],
//     [NewTruncatedFBM], [NewLFSN], [NewMWM] and [NewMultiscale].
//
// [Superpose] and [Copies] add sources, and [Parts] takes a sum apart.
//
// Solvers and simulators ask a source for the view that they need:
// [AsPointProcess] and [AsFluid] stream arrivals or stretches of constant rate
// in blocks, and [AsRenewal], [AsMAP], [AsMarkovFluid] and [AsGaussian] give the
// forms that have exact queueing results.
//
// gonum has no complex linear solver, no Laplace inversion and no quadrature for
// oscillating integrals, so the package carries small ones of its own.
package traffic
