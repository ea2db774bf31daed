// Package sim checks the other solvers by simulation, and answers where they
// cannot. It takes the same descriptions that they do.
//
// [Queue] and [Replay] simulate a queue of customers, [Link] a source on a link,
// and [Access] a random-access channel. [Replicate] puts the same machinery round
// any experiment. A [Run] says how precise the answer must be.
//
// Intervals come from independent replications, since batch means fail under
// long-range dependence. They are stretched for skewed replications and for what
// the warm-up may have missed, and an event that never happened gets an upper
// bound. A run lengthens its warm-up until few busy periods outlast it, and then
// adds replications until it is precise or its budget is spent. Doubts go to the
// context's job hooks.
//
// Replications run in parallel, each on its own stream, and every decision counts
// work and not time. So a seed gives the same result on any number of workers. A
// cancelled run returns what it has, marked partial, beside the context's error.
package sim
