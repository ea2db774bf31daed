package windows

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/numeric"
)

// A law is that of the work in a window less its mean, as atoms in rising order.
// Probabilities are only added and multiplied, so the far tail keeps its digits.
type law []atom

type atom struct{ value, chance float64 }

// negligible is the least probability that a law keeps.
const negligible = 1e-34

// certain is the law of a window that never varies.
func certain() law { return law{{0, 1}} }

// normal returns the normal law of the given deviation.
func normal(sd float64) law {
	const step, reach = 0.0625, 12
	var l law
	for z := -reach + step/2; z < reach; z += step {
		l = append(l, atom{z * sd, numeric.NormalPDF(z) * step})
	}
	return l
}

// scale is the value above which lies half of the mean positive excess. It is about
// the deviation of a normal law, the size of a rare packet, and finite for any tail.
func (l law) scale() float64 {
	total := 0.0
	for _, a := range l {
		total += max(a.value, 0) * a.chance
	}
	sum := 0.0
	for _, a := range l {
		sum += max(a.value, 0) * a.chance
		if sum > 0 && sum >= total/2 {
			return a.value
		}
	}
	return 0
}

func (l law) variance() float64 {
	sum := 0.0
	for _, a := range l {
		sum += a.chance * a.value * a.value
	}
	return sum
}

// times returns the law of the value times a positive factor.
func (l law) times(factor float64) law {
	scaled := slices.Clone(l)
	for i := range scaled {
		scaled[i].value *= factor
	}
	return scaled
}

// atMost moves the atoms beyond a peak onto it.
func (l law) atMost(peak float64) law {
	beyond := 0.0
	for len(l) > 0 && l[len(l)-1].value >= peak {
		beyond += l[len(l)-1].chance
		l = l[:len(l)-1]
	}
	if beyond == 0 {
		return l
	}
	return append(slices.Clip(l), atom{peak, beyond})
}

// balanced returns a law of mean 0 on the same values. A sum of many copies would
// multiply the error of a sample's mean.
func (l law) balanced() law {
	var chance, excess [2]float64 // below and above 0
	side := func(a atom) int {
		if a.value > 0 {
			return 1
		}
		return 0
	}
	for _, a := range l {
		chance[side(a)] += a.chance
		excess[side(a)] += a.chance * math.Abs(a.value)
	}
	if excess[0] == 0 || excess[1] == 0 {
		return certain()
	}
	total := excess[1]*chance[0] + excess[0]*chance[1]
	weighed := slices.Clone(l)
	for i, a := range l {
		weighed[i].chance *= excess[1-side(a)] / total
	}
	return weighed
}

// plus returns the law of the sum of independent values.
func (l law) plus(other law) law {
	return convolve(l, other, func(h *histogram, i int) { h.addAll(l[i], other) })
}

// twice is l.plus(l), which needs each pair only once.
func (l law) twice() law {
	return convolve(l, l, func(h *histogram, i int) {
		h.addAll(l[i], l[i:i+1])
		h.addAll(atom{l[i].value, 2 * l[i].chance}, l[:i])
	})
}

// convolve returns the law of a sum, given a function that adds the pairs of atom i of a.
func convolve(a, b law, addPairs func(h *histogram, i int)) law {
	scale := max(a.scale(), b.scale())
	if scale == 0 {
		return certain()
	}
	h := newHistogram(scale)
	for i := range a {
		addPairs(h, i)
	}
	// Merging loses a little variance, which many sums would compound.
	sum := h.law()
	return sum.times(min(1.01, math.Sqrt((a.variance()+b.variance())/sum.variance())))
}

// copies returns the law of the sum of n ≥ 1 independent values.
func (l law) copies(n int) law {
	if n == 1 {
		return l
	}
	even := l.copies(n / 2).twice()
	if n%2 == 0 {
		return even
	}
	return even.plus(l)
}
