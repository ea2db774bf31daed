// Package markov solves Markov chains. Every other solver calls it.
//
// A chain is given by its rates from state to state, or by its transition
// probabilities. The diagonal is always ignored: it follows from the rest, and
// holding it would round the slow moves away.
//
//   - [Stationary] gives the stationary law.
//   - [Absorbing] gives the times and rewards until a chain ends, and [Exits] the
//     way in which it ends.
//   - [Transient] gives the law at a time, and [Exp] the exponential of any matrix.
//   - [QBD] solves a chain whose states fall into levels, possibly without end.
//   - [Chain] answers the same questions for a sparse chain of up to millions of
//     states, which [Explore] finds from a rule for its moves.
//
// The methods add, multiply and divide non-negative numbers only, so a
// probability of 1e-200 has as many right digits as one of 0.1. Gonum's LU and
// exponential are accurate only relative to the largest entry, and cannot be
// cancelled.
package markov
