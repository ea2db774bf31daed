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
// # Views
//
// Solvers and simulators never test for a model's type. They ask for the view that
// they need, which also sees through sums and copies:
//   - [AsPointProcess] and [AsFluid] stream arrivals or stretches of constant rate;
//   - [AsRenewal], [AsMAP], [AsPackets], [AsMarkovFluid] and [AsGaussian] give the
//     forms that have exact queueing results;
//   - [AsOnOff], [AsBursts], [AsProfile], [AsFBM] and [AsMultiscale] give one model
//     beside a constant flow, which [SplitConstant] takes out of any source;
//   - [PeakRate], [NeverWaits], [BacklogIndex], [LongMemory] and [SourceCount] tell
//     how bad a source can get, and [EventRate] and [WholePathCost] what it costs to draw.
//
// # Adding a source
//
// A type with the methods of [Source] works in every solver that needs no more, in
// this package or outside it. It may also implement [PointProcess] or [Fluid], and
// have the methods that [PeakRate] and [VarianceContext] describe. To add one here:
//
//  1. Write one file, such as bernoulli.go, with the type and a constructor that
//     checks its arguments. Embed description for String and [Params], or timeSeries
//     for all the theory of a slotted model. pointSampler, fluidSampler and streaming
//     make its Sampler. Numerics of any length go in a package under internal.
//  2. Add the optional methods for which it has a closed form: autocovariance and
//     spectrum (secondorder.go), effectiveBandwidth (bandwidth.go), merge and copies
//     (sum.go), and those behind the views (views.go, forms.go, extremes.go, effort.go).
//  3. List an instance in catalogue_test.go. The conformance test then holds its
//     paths and its formulas to each other.
//  4. Declare its constructor in the traffic module of package bindings.
package traffic
