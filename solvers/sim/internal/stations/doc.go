// Package stations follows jobs through service stations, from event to event. It
// runs networks, and those queues in which a wait is not fixed on arrival.
//
// A [Model] is compiled once, and each replication starts a [Network] from it. The
// network owns the clock, the routing, the places and the counts. Whom a station
// serves, and how fast, is left to its discipline.
//
// # Adding a discipline
//
// Write a type with the methods of the interface discipline, in a file of its own,
// and list it in disciplines under its [queue.Discipline]. Queues with classes and
// the stations of networks then have it, with places, held jobs and patience.
package stations
