package erlang

import (
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/numeric"
)

// Equivalent is the result of [EquivalentRandom].
type Equivalent struct {
	Blocking       float64 // share of the stream's calls lost
	TimeCongestion float64 // share of time with every server busy
	// Servers and Load are the imagined group and its Poisson load, whose
	// overflow has the moments of the stream.
	Servers, Load float64
	Lost          Stream
}

// EquivalentRandom offers a stream to a group by the method of Wilkinson (1956), which
// takes the stream for the overflow of an imagined group. It is exact for a true
// overflow stream with exponential holding times. The peakedness must be at
// least 1.
func EquivalentRandom(s Stream, servers float64) (Equivalent, error) {
	x, a, err := s.primary()
	if err = check.First(err, checkGroup(servers, s.Load)); err != nil {
		return Equivalent{}, err
	}
	e := Equivalent{Servers: x, Load: a, Lost: overflow(x+servers, a)}
	logLost := offer(x+servers, a).logBlocked()
	e.Blocking = math.Exp(min(logLost-offer(x, a).logBlocked(), 0))
	if x == 0 || servers < 1e-100 { // time congestion has reached its limit for no servers
		e.TimeCongestion = e.Blocking
		return e, nil
	}
	delta, err := brockmeyer(x, a, servers)
	e.TimeCongestion = min(math.Exp(logLost+math.Log(delta)), e.Blocking)
	return e, err
}

// primary solves Kosten's formulas for the servers x and the load a that
// overflow as s. The formula of the peakedness gives a in terms of x.
func (s Stream) primary() (x, a float64, err error) {
	m, z := s.Load, s.Peakedness
	const rule = "be at least 1, as that of an overflow is; for smooth traffic use Hayward's approximation"
	err = check.First(s.validate(), check.That(z >= 1, "peakedness", z, rule))
	if err != nil || z == 1 {
		return 0, m, err
	}
	if err := check.That(m > 0, "load", m, "be positive when the peakedness is above 1"); err != nil {
		return 0, 0, err
	}
	load := func(x float64) float64 { return (x + m + 1) * ((m + (z - 1)) / (m + z)) }
	x, err = numeric.RootPositive(func(x float64) float64 {
		a := load(x)
		g := offer(x, a)
		if m < 1 {
			return math.Log(m) - math.Log(a) - g.logBlocked()
		}
		// The same condition, m = aB, with the large terms taken out.
		return (x-(z-1))/(m+z) - g.idle
	}, (z-1)*(m+3*z))
	return x, load(x), err
}

// brockmeyer returns δ, by which the time congestion of c servers behind x
// exceeds B(x+c, a) (Brockmeyer 1954).
// For whole x it obeys δ(x) = 1 + xδ(x-1)/(a + cδ(x-1)). Its
// extension to real x and c is the mean of y/c under the weight
// y^(c-1) e^-y (1 + y/a)^x, taken here in s = log(y/peak).
func brockmeyer(x, a, c float64) (float64, error) {
	b := x + c - a
	root := math.Hypot(b, 2*math.Sqrt(a)*math.Sqrt(c))
	peak := (b + root) / 2
	if b < 0 {
		peak = 2 * a * c / (root - b)
	}
	share := peak / (a + peak)
	h := hump{
		log: func(s float64) float64 {
			if s > 700 {
				return math.Inf(-1)
			}
			return -c*expm1mx(s) + x*numeric.Log1pmx(max(share*math.Expm1(s), -1))
		},
		from:  math.Inf(-1),
		width: min(1/math.Sqrt(c+x*share*share), 1),
	}
	mean, err := h.mean(math.Exp)
	return mean * peak / c, err
}
