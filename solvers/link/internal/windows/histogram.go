package windows

import "math"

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

// addAll adds the sums of a with each atom of l.
func (h *histogram) addAll(a atom, l law) {
	for _, b := range l {
		chance := a.chance * b.chance
		if chance > negligible {
			h.add(a.value+b.value, chance)
		}
	}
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
