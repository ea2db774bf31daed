// Package erlang solves the classical models of a group of servers. Loads are
// in erlangs: the arrival rate times the mean holding time.
//
// Where blocked calls are lost, [B] gives the blocking, [Loss] adds the carried
// load and the derivatives, [Servers] and [Load] invert it, and [ApproximateB]
// holds the quick formulas. [Engset] is the model for few sources, and
// [Multirate] for calls that take several servers at once.
//
// Where they wait, [C] gives the chance of waiting. A [Center] adds the times,
// and callers who abandon (Erlang A); [Staff] sizes it for a service level.
// [EngsetDelay] is the model for few sources.
//
// Traffic that is burstier than Poisson is a [Stream], known by its load and
// peakedness. [Overflow] makes one, [Superpose] joins several,
// [EquivalentRandom] and [Hayward] offer one to a group, and [MatchIPP] turns
// one into an interrupted Poisson process. [MovePeakedness] changes the
// holding-time law that a peakedness refers to.
//
// The number of servers is real, except in the Engset and multirate models.
// Most formulas follow Jagerman, Melamed and Willinger, "Stochastic Modeling of
// Traffic Processes" (1997), rearranged so that nothing overflows or cancels.
package erlang
