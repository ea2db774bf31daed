// Package access solves channels that stations share at random: pure Aloha,
// slotted Aloha and non-persistent CSMA.
//
// Time is in packet lengths. The attempts to send, new and repeated together,
// form a renewal process of any gap law, and packets that overlap are all lost.
// A [Spec] describes a channel, to this package and to the simulator alike.
// [Throughput] gives the share of time that carries good packets, [Maximum] its
// peak over the load, and [Delay] the mean time to get a packet through.
// [Stability] finds where a population of slotted Aloha users settles.
package access
