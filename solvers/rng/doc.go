// Package rng gives the random streams that every simulation draws from.
//
// [New] makes a [Stream] from a seed, and [Stream.Split] derives as many
// independent streams from it as there are replications, so that results do not
// depend on which goroutine runs which. A stream draws uniform, normal and
// exponential values one at a time or, faster, in blocks. A block holds the
// very values that single draws would give, so block sizes never change a result.
//
// The generator is xoshiro256++ (Blackman and Vigna 2021), and normal and
// exponential values come from the ziggurat method (Marsaglia and Tsang 2000). The
// standard library has ziggurats too, but it makes an interface call for each
// value and gives it 32 random bits; see BenchmarkExp for the difference.
// The streams are not fit for cryptography.
package rng
