// Package fluid gives the exact backlog of a queue fed by a Markov fluid.
//
// [OnOff] solves many identical exponential on-off sources in closed form, and
// [Chain.Solve] any other fluid. Neither takes the difference of two
// probabilities, so small ones keep their digits. [Chain.Lost] gives the loss of
// a finite buffer.
package fluid

// tie is the relative gap within which a rate counts as equal to the capacity,
// so that three sources of 0.1 do not overload a link of 0.3.
const tie = 1e-14
