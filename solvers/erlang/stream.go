package erlang

import (
	"fmt"

	"github.com/tscript/tscript/solvers/internal/check"
)

// Stream is traffic known by two moments of the number of servers that it would
// keep busy in an infinite group.
type Stream struct {
	Load       float64 // the mean
	Peakedness float64 // the variance over the mean; 1 for Poisson calls
}

// Variance returns the variance of the number of busy servers.
func (s Stream) Variance() float64 { return s.Load * s.Peakedness }

func (s Stream) validate() error {
	return check.First(check.Closed("load", s.Load, 0, maxServers), check.Closed("peakedness", s.Peakedness, 1e-9, 1e9))
}

// Overflow returns the stream of Poisson calls that a group blocks, for
// exponential holding times. The formulas of Kosten (1937) give its load m = aB and
// its peakedness 1 - m + a/(x + 1 + m - a).
func Overflow(servers, load float64) (Stream, error) {
	if err := checkGroup(servers, load); err != nil {
		return Stream{}, err
	}
	return overflow(servers, load), nil
}

func overflow(x, a float64) Stream {
	g := offer(x, a)
	return Stream{a * g.blocked, 1 + g.variance/(1+g.idle)}
}

// Superpose returns the sum of independent streams, whose loads and variances
// add.
func Superpose(streams ...Stream) (Stream, error) {
	var load, variance float64
	for i, s := range streams {
		if err := s.validate(); err != nil {
			return Stream{}, fmt.Errorf("streams[%d]: %w", i, err)
		}
		load += s.Load
		variance += s.Variance()
	}
	if load == 0 {
		return Stream{Peakedness: 1}, nil
	}
	return Stream{load, variance / load}, nil
}

// Hayward returns the blocking of a stream by Hayward's approximation (Fredericks
// 1980), B(x/z, a/z) for peakedness z, and the stream that overflows. It serves for
// any holding-time law for which z was found, and for smooth traffic too.
func Hayward(s Stream, servers float64) (blocking float64, lost Stream, err error) {
	if err := check.First(s.validate(), checkGroup(servers, s.Load)); err != nil {
		return 0, Stream{}, err
	}
	z := s.Peakedness
	x, a := servers/z, s.Load/z
	scaled := overflow(x, a)
	return offer(x, a).blocked, Stream{z * scaled.Load, z * scaled.Peakedness}, nil
}
