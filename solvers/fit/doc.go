// Package fit finds the model that matches measured traffic.
//
// A fit to a series of work per slot gives an ordinary source, with the mean rate of
// the series and in its unit of time. [FBM], [AR1Mixture], [MMPP], [PLBP] and [PPBP]
// follow the variance-time curve, which is what a queue feels. [ARMA] and [FARIMA]
// maximise Whittle's likelihood, and [Orders] lists the models that they try. [TES]
// keeps the marginal and follows the autocorrelation. [MatchFBM], [MatchPLBP] and
// [MatchPPBP] turn one model into another.
//
// [Auto] keeps the whole law of the work at every time scale, and is the one to size
// links with. [Refine] adds to coarse counters the bursts of a short, fine sample.
//
// [Dist] fits a family of laws to independent values by maximum likelihood, and
// [Compare] ranks the families. Gonum's distuv fits only the families that have
// closed forms, and its Kolmogorov-Smirnov distance is between two samples, so
// both are written here.
//
// The family "phase_type" and [Markovian], which fits a Markovian arrival process to
// events, give models that package queue solves exactly.
//
// [JudgeSource], [JudgeDist] and [JudgeEvents] measure a model against data. No fit draws
// random numbers, and each reports its doubts through package job.
package fit
