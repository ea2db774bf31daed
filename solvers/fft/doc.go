// Package fft computes discrete Fourier transforms of any length in O(n log n).
//
// [Forward] and [Inverse] transform complex values in place. [Real] and
// [InverseReal] take half the time for real values, and [RealInPlace] and
// [InverseRealInPlace] also save the second array. [Convolve] builds on them,
// and [FastLen] tells what to pad to.
//
// A length with no prime factor above 13 goes through the four-step method (Bailey
// 1990), in strips that fit the cache, with AVX2 and FMA where the processor has them
// (the build tag purego turns that off). Any other length goes through Bluestein's
// convolution (1970), at about seven times the cost and four times the memory.
//
// All functions are safe from many goroutines, use the workers that package job
// allows, give the same bits for any number of them, and can be cancelled.
//
// Gonum's dsp/fourier does not serve: it is about five times slower at 2^20
// values (see BenchmarkForward), quadratic at prime lengths, and cannot be
// cancelled or spread over cores.
package fft
