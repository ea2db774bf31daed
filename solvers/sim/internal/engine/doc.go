// Package engine replicates a system until its figures are precise. It knows
// nothing of queues or links.
//
// A [System] lists its measures, and gives a [Trial] that runs one replication and
// fills a [Tally] for each. [Simulate] chooses the warm-up and the length, runs
// batches of replications in parallel, and raises its doubts. The [Stage] that it
// returns holds the estimates.
package engine
