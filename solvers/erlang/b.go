package erlang

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/logs"
	"github.com/tscript/tscript/solvers/numeric"
)

const (
	// maxServers keeps whole numbers of servers exact in a float64.
	maxServers = 1e15
	// maxRecursion is the size up to which the recursion beats the incomplete
	// gamma function.
	maxRecursion = 100
)

// B returns the loss probability of Erlang (1917) for Poisson calls with any law of
// holding times. For real x servers and load a it is Fortet's integral (Jagerman 1974),
//
//	1/B = ∫ e^-y (1 + y/a)^x dy over y > 0.
//
// B is 1 without servers, and otherwise 0 without load. It does not allocate,
// and its time is bounded for every size.
func B(servers, load float64) (float64, error) {
	n := int(servers)
	if servers <= maxRecursion && n >= 0 && float64(n) == servers && load > 1e-300 && load < 1e300 {
		inverse, perCall := 1.0, 1/load
		for k := 1; k <= n; k++ {
			inverse = 1 + float64(k)*perCall*inverse
		}
		return 1 / inverse, nil
	}
	if err := checkGroup(servers, load); err != nil {
		return 0, err
	}
	return offer(servers, load).blocked, nil
}

func checkGroup(servers, load float64) error {
	return check.First(check.Closed("servers", servers, 0, maxServers), check.NonNegative("load", load))
}

// group is the state of a loss system. Fields that follow from one another by
// a subtraction are all kept, each with its own relative accuracy.
type group struct {
	blocked, admitted float64 // B and 1-B
	logOdds           float64 // log((1-B)/B), finite where B underflows
	idle              float64 // mean number of idle servers
	variance          float64 // of the number of busy servers
}

// offer solves the loss system of x servers and load a.
func offer(x, a float64) group {
	switch {
	case x == 0:
		return group{blocked: 1, logOdds: math.Inf(-1)}
	case a == 0:
		return group{admitted: 1, logOdds: math.Inf(1), idle: x}
	case overloaded(x, a):
		t1, t2, _ := overloadFraction(x, a)
		lost, carried := a-x+t1, x-t1
		return group{
			blocked: lost / a, admitted: carried / a, logOdds: math.Log(carried) - math.Log(lost),
			idle: t1, variance: t1 * (1 + t2 - t1),
		}
	}
	g := group{logOdds: numeric.LogGammaQ(x, a) - numeric.LogPoisson(x, a)}
	g.blocked, g.admitted = logs.Logistic(-g.logOdds), logs.Logistic(g.logOdds)
	if g.blocked < 0.5 {
		g.idle = x - a + a*g.blocked
	} else {
		g.idle = x - a*g.admitted
	}
	g.variance = a * (g.admitted - g.blocked*g.idle)
	return g
}

// logBlocked returns log B.
func (g group) logBlocked() float64 { return -numeric.LogSumExp(0, g.logOdds) }

// overloaded reports whether overloadFraction converges within about 80 terms.
func overloaded(x, a float64) bool { return a > x+3*math.Sqrt(x)+2 }

// overloadFraction returns the first three tails of Legendre's continued
// fraction, t(k) = k(x-k+1) / (a - x + 2k + t(k+1)). The first is the mean
// number of idle servers.
func overloadFraction(x, a float64) (t1, t2, t3 float64) {
	excess := a - x
	// The method of Lentz (1976), for the denominator of t(3).
	denominator := excess + 6
	c, d := denominator, 0.0
	for k := 4.0; k < 1000 && excess < 1e150; k++ {
		numerator, b := k*(x-k+1), excess+2*k
		d = 1 / (b + numerator*d)
		c = b + numerator/c
		denominator *= c * d
		if math.Abs(c*d-1) < 3e-16 {
			break
		}
	}
	t3 = 3 * (x - 2) / denominator
	t2 = 2 * (x - 1) / (excess + 4 + t3)
	return x / (excess + 2 + t2), t2, t3
}
