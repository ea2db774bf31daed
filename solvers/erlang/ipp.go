package erlang

import (
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
)

// IPP is an interrupted Poisson process: calls arrive at Rate during exponential
// on periods, and not at all during off periods. The unit of time is the mean
// holding time.
type IPP struct {
	Rate, MeanOn, MeanOff float64
}

// MatchIPP returns the three-moment match of Kuczura (1973): the process that has the
// load and peakedness of s, and the third moment of its equivalent overflow stream.
// At peakedness 1 the process is never off.
func MatchIPP(s Stream) (IPP, error) {
	x, a, err := s.primary()
	if err != nil || x == 0 {
		return IPP{Rate: a, MeanOn: math.Inf(1)}, err
	}
	// Successive factorial moments have ratios d0, d1, d2. For the process,
	// q = (d2-d1)/(d1-d0) is r/(r+2), with r the sum of its switching rates. For
	// the overflow, d1-d0 = u and d2-d1 = (m+u)(idle-u)/(idle+2+u).
	g := offer(x, a)
	u := g.variance / (1 + g.idle)
	gap := g.idle - u
	if overloaded(x, a) {
		t1, t2, t3 := overloadFraction(x, a)
		gap = t1 / (1 + t1) * 2 * (t1*(2+t3-t2) + 1) / (a - x + 4 + t3)
	}
	q := (s.Load + u) * gap / (u * (g.idle + 2 + u))
	if !(q > 0 && q < 1) {
		return IPP{}, fmt.Errorf("load %v with peakedness %v is too close to Poisson traffic to have a third moment of its own",
			s.Load, s.Peakedness)
	}
	return s.interrupted(2 * q / (1 - q)), nil
}

// MatchIPPTwice returns the process with the load and peakedness of s, whose
// peakedness is second when holding times are ratio times as long.
func MatchIPPTwice(s Stream, ratio, second float64) (IPP, error) {
	err := check.First(s.validate(), check.Positive("load", s.Load), check.Above("peakedness", s.Peakedness, 1),
		check.Closed("holding_ratio", ratio, 1e-100, 1e100), check.That(ratio != 1, "holding_ratio", ratio, "differ from 1"))
	if err != nil {
		return IPP{}, err
	}
	// The peakedness at service rate μ is 1 + C/(r + μ), for some r > 0.
	u, v := s.Peakedness-1, second-1
	if err := check.Open("second_peakedness", second, 1+u*min(ratio, 1), 1+u*max(ratio, 1)); err != nil {
		return IPP{}, err
	}
	return s.interrupted((v/ratio - u) / (u - v)), nil
}

// interrupted returns the process with the two moments of s whose switching
// rates sum to r.
func (s Stream) interrupted(r float64) IPP {
	extra := (s.Peakedness - 1) * (r + 1)
	rate := s.Load + extra
	return IPP{Rate: rate, MeanOn: rate / (r * extra), MeanOff: rate / (r * s.Load)}
}
