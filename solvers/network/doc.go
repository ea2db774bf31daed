// Package network solves networks of queues, and networks of circuits.
//
// A [Spec] describes stations and the classes of jobs that move among them. [Solve]
// finds its steady state by the best [Method] that fits, and sim.Network simulates the
// same description with any sources, laws and disciplines. An approximation warns
// through the context's job hooks.
//
// [Blocking] gives the loss of calls that need circuits on several links at once.
package network
