package bindings

import (
	"math"
	"slices"
)

// fractions keeps rounding from splitting a state, as 0.1+0.2 and 0.3 would. It holds the
// numbers met so far, in rising order, for each stretch of about eleven equal digits.
type fractions map[uint64][]float64

func (f fractions) clone() fractions {
	copied := make(fractions, len(f))
	for stretch, known := range f {
		copied[stretch] = slices.Clone(known)
	}
	return copied
}

// settle returns the state that a move from another state is meant to reach.
func (f fractions) settle(to, from stateKey) stateKey {
	for i := range to.len() {
		x, before := to.at(i), 0.0
		if x == math.Trunc(x) {
			continue
		}
		if i < from.len() {
			before = from.at(i)
		}
		meant := f.meant(x, before)
		if meant != x {
			to = to[:1+8*i] + stateKey(appendSorting(nil, meant)) + to[9+8*i:]
		}
	}
	return to
}

// meant returns the number that x stands for, given the one from which it was computed.
func (f fractions) meant(x, before float64) float64 {
	scale := max(math.Abs(x), math.Abs(before))
	// Slack stays far below the move's own step, so that small steps of a large number count.
	slack := func(share float64) float64 { return max(0x1p-50*scale, min(share*scale, 1e-6*math.Abs(x-before))) }
	bits, whole := math.Float64bits(x), math.Round(x)
	cancelled := uint32(bits) == 0 // what a subtraction leaves has few digits, unlike a number that is just small
	if math.Abs(x-whole) <= slack(1e-13) && (whole != 0 || cancelled) {
		return whole
	}
	stretch, reach := bits>>16, 3*slack(3e-12)
	for _, near := range [...]uint64{stretch, stretch - 1, stretch + 1} {
		known := f[near]
		i, _ := slices.BinarySearch(known, x-reach)
		if i < len(known) && known[i] <= x+reach {
			return known[i]
		}
	}
	x = math.Copysign(simpleRatio(math.Abs(x), slack(1e-13)), x)
	place, _ := slices.BinarySearch(f[stretch], x)
	f[stretch] = slices.Insert(f[stretch], place, x)
	return x
}

// simpleRatio returns the first convergent of x's continued fraction that lies within slack
// of it, so that a bound such as x < 0.8 holds as written. It returns x if only a denominator
// large enough to fit by chance would do.
func simpleRatio(x, slack float64) float64 {
	p, q, lastP, lastQ := math.Floor(x), 1.0, 1.0, 0.0
	for rest := x - p; q*q*slack < 1e-2; {
		if p > 0 && math.Abs(p/q-x) <= slack {
			return p / q
		}
		var term float64
		term, rest = math.Modf(1 / rest)
		p, lastP = term*p+lastP, p
		q, lastQ = term*q+lastQ, q
	}
	return x
}
