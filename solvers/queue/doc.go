// Package queue solves queues in their steady state.
//
// A [Spec] describes a queue, to this package and to the simulator alike.
// [Solve] picks an exact method for it:
//
//   - Poisson arrivals without room to wait: Erlang's loss formula, for any
//     service law.
//   - Exponential service: the birth-death chain for Poisson arrivals, and for
//     any other gap law the chain embedded at arrivals (G/M/c and G/M/c/K), or
//     Takács's loss formula.
//   - Poisson arrivals and one server: Pollaczek and Khinchine's formula, or the
//     chain embedded at departures (M/G/1/K).
//   - Markovian arrivals, singly or in batches, with phase-type service:
//     matrix-analytic methods. With one server, the service may have any law.
//   - One server, or a constant service: Lindley's recursion (G/G/1, M/D/c, G/D/c).
//   - Several [Classes] under a [Discipline]: Cobham's formulas and their like for
//     Poisson arrivals, and fluids or chains for Markovian ones.
//
// The chains are solved by recursions that never subtract, so a blocking of
// 1e-300 is as accurate as one of 0.1. [Approximate] holds the approximations,
// which Solve never falls back on. [Places], [Servers] and [Load] find what meets
// a [Target], and [SolveIPP] serves traffic known by load and peakedness.
//
// A new method for one class is a case in model.solve, and one for classes or a
// new discipline a case in mix.solveEach.
package queue
