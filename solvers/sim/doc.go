// Package sim checks the other solvers by simulation, and answers where they
// cannot. It takes the same descriptions that they do.
//
// [Queue] simulates a queue of customers, [Network] many queues, [Link] a source on
// a link, and [Access] a random-access channel. [Replay] and [ReplayClasses] feed
// measured arrivals to a queue. [Replicate] puts the same machinery round any
// experiment. A [Run] says how precise the answer must be.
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
//
// # Inside
//
// internal/engine does all of the above, for any system that lists its measures and can
// run one replication. This package holds the systems. A first-come, first-served queue
// fixes each wait on arrival, in a few nanoseconds. All other queues, and networks, run
// in internal/stations on the event calendar, internal/calendar.
//
// A discipline is added in one place, internal/stations: a file with a type that has the
// methods of its interface discipline, and a line in its table disciplines, under the
// [queue.Discipline] that names it.
package sim
