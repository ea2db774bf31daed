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
	scale := max(l.scale(), other.scale())
	if scale == 0 {
		return certain()
	}
	h := newHistogram(scale)
	for _, a := range l {
		for _, b := range other {
			chance := a.chance * b.chance
			if chance > negligible {
				h.add(a.value+b.value, chance)
			}
		}
	}
	// Merging loses a little variance, which many sums would compound.
	sum := h.law()
	return sum.times(min(1.01, math.Sqrt((l.variance()+other.variance())/sum.variance())))
}

// copies returns the law of the sum of n ≥ 1 independent values.
func (l law) copies(n int) law {
	if n == 1 {
		return l
	}
	half := l.copies(n / 2)
	if n%2 == 0 {
		return half.plus(half)
	}
	return half.plus(half).plus(l)
}

// A histogram merges nearby values into their mean. Its bins widen with the distance
// from 0: by a sixteenth of an octave near the scale, and by a quarter far from it.
type histogram struct {
	scale, perScale float64
	bins            [2 * sideBins]struct{ chance, moment float64 }
}

const (
	fineBins = 12 * 16
	sideBins = fineBins + 32*4
	// The leading bits of a float are a piecewise linear logarithm.
	binShift = 52 - 4
	firstBin = 1022 << 4 // that of 0.5
)

func newHistogram(scale float64) *histogram { return &histogram{scale: scale, perScale: 1 / scale} }

// bin returns the index of the bin that holds a value.
func (h *histogram) bin(value float64) int {
	i := int(math.Float64bits(math.Abs(value)*h.perScale+0.5)>>binShift) - firstBin
	if i > fineBins {
		i = min(fineBins+(i-fineBins)/4, sideBins-1)
	}
	if value < 0 {
		// The lower tail matters only through its mean and variance.
		return sideBins - 1 - i/2
	}
	return sideBins + i
}

// floor returns the least value of a bin that holds positive values.
func (h *histogram) floor(bin int) float64 {
	i := bin - sideBins
	if i > fineBins {
		i = fineBins + 4*(i-fineBins)
	}
	return (math.Float64frombits(uint64(i+firstBin)<<binShift) - 0.5) * h.scale
}

func (h *histogram) add(value, chance float64) int {
	i := h.bin(value)
	h.bins[i].chance += chance
	h.bins[i].moment += chance * value
	return i
}

func (h *histogram) law() law {
	const negligibleBelow = 1e-15
	total := 0.0
	for _, b := range h.bins {
		total += b.chance
	}
	var l law
	for i, b := range h.bins {
		if b.chance > 0 && (i >= sideBins || b.chance > negligibleBelow*total) {
			l = append(l, atom{b.moment / b.chance, b.chance / total})
		}
	}
	return l
}

// withTail returns l with the chance of exceeding each positive value replaced by what
// tail makes of it, up to a peak. Where that would rise with the value, the lower counts.
func (l law) withTail(peak float64, tail func(value, was float64) float64) law {
	scale := l.scale()
	if scale == 0 {
		return l
	}
	old, h := newHistogram(scale), newHistogram(scale)
	for _, a := range l {
		old.add(a.value, a.chance)
	}
	var was [2*sideBins + 1]float64
	for i := len(old.bins) - 1; i >= 0; i-- {
		was[i] = was[i+1] + old.bins[i].chance
	}
	copy(h.bins[:sideBins], old.bins[:sideBins])
	before := was[sideBins]
	for i := sideBins; i < len(h.bins) && before > negligible; i++ {
		ceiling, after := h.floor(i+1), 0.0
		value := (h.floor(i) + ceiling) / 2
		if ceiling >= peak {
			value = peak
		} else if i+1 < len(h.bins) {
			after = min(before, tail(ceiling, was[i+1]))
		}
		b := old.bins[i]
		if b.chance > (before-after)/2 {
			value = b.moment / b.chance
		}
		h.add(value, before-after)
		before = after
	}
	return h.law()
}
