package windows

import (
	"math"

	"github.com/tscript/tscript/solvers/link/internal/replay"
	"github.com/tscript/tscript/solvers/rng"
)

// A scan shows visit the work in many windows of one length, less its mean, with
// their weights. It takes only one in every so many that it could.
type scan func(every int, visit func(value, weight float64))

// scanSlots scans windows of k slots, given the running sums of each stretch.
func scanSlots(sums [][]float64, k int, mean float64) scan {
	return func(every int, visit func(value, weight float64)) {
		stride := every * max(1, k/4)
		for _, sum := range sums {
			for i := 0; i+k < len(sum); i += stride {
				visit(sum[i+k]-sum[i]-mean, 1)
			}
		}
	}
}

// scanEvents scans windows of length t that are short beside the steps of the flows.
// Most such windows hold no event, so it takes one from each step that reaches the
// next step, and one that does not.
func scanEvents(flows []replay.Flow, t, mean float64, r rng.Stream) scan {
	return func(every int, visit func(value, weight float64)) {
		r := r
		for _, f := range flows {
			for i := 0; i < len(f.Durations); i += every {
				rate := 0.0
				if f.Rates != nil {
					rate = f.Rates[i]
				}
				reaching := min(f.Durations[i], t)
				if f.Durations[i] > t {
					visit(rate*t-mean, f.Durations[i]-t)
				}
				within := reaching * r.Float64()
				work, whole := workFrom(f, i+1, t-within)
				if whole {
					visit(rate*within+work-mean, reaching)
				}
			}
		}
	}
}

// workFrom returns the work in a time from the start of step i, if the flow lasts that long.
func workFrom(f replay.Flow, i int, t float64) (work float64, whole bool) {
	// In a dense cluster, the first steps stand for the rest.
	const most = 256
	for last, left := i+most, t; i < len(f.Durations); i++ {
		if f.Sizes != nil {
			work += f.Sizes[i]
		} else {
			work += f.Rates[i] * min(left, f.Durations[i])
		}
		left -= f.Durations[i]
		if left <= 0 || i == last {
			return work, true
		}
	}
	return 0, false
}

// A sample is the measured law of a window.
type sample struct {
	law law
	// marks are points of the tail that the data fix well, the furthest first.
	marks []mark
	// unseen bounds the chance beyond the first mark's atom, whose value is edge.
	edge, unseen float64
}

// A mark is a level with the chance of exceeding it.
type mark struct{ level, chance float64 }

// fewCrossings is how often a path must rise through a level for its chance to be known.
const fewCrossings = 24

func measure(windows scan) sample {
	const pilotEvery = 31 // odd, so that it meets on and off periods alike
	scale := pilotScale(windows, pilotEvery)
	if scale == 0 {
		scale = pilotScale(windows, 1)
	}
	if scale == 0 {
		return sample{law: certain()}
	}
	h := newHistogram(scale)
	// Neighbouring windows are alike, so what counts is how often they rise through a level.
	var crossings [2*sideBins + 1]float64
	before := len(h.bins)
	windows(1, func(value, weight float64) {
		bin := h.add(value, weight)
		if bin > before {
			crossings[before+1]++
			crossings[bin+1]--
		}
		before = bin
	})
	most := 0.0
	for i := 1; i < len(crossings); i++ {
		crossings[i] += crossings[i-1]
		most = max(most, crossings[i])
	}
	s := sample{law: h.law()}
	wanted := float64(fewCrossings)
	growth := max(2, math.Sqrt(min(most/4, 2e4)/fewCrossings))
	tail := 0.0
	for i := len(s.law) - 1; i > 0 && s.law[i].value > 0 && len(s.marks) < 3; i-- {
		a := s.law[i]
		count := crossings[h.bin(a.value)]
		apart := s.marks == nil || tail+a.chance > 2*s.marks[len(s.marks)-1].chance
		if count >= wanted && apart {
			if s.marks == nil {
				s.edge, s.unseen = a.value, tail+a.chance/count
			}
			s.marks = append(s.marks, mark{(a.value + s.law[i-1].value) / 2, tail + a.chance})
			wanted = count * growth
		}
		tail += a.chance
	}
	return s
}

// pilotScale finds the scale of a law to within an octave.
func pilotScale(windows scan, every int) float64 {
	var octaves [2048]struct{ chance, moment float64 }
	windows(every, func(value, weight float64) {
		if value > 0 {
			o := &octaves[math.Float64bits(value)>>52]
			o.chance += weight
			o.moment += weight * value
		}
	})
	var l law
	for _, o := range octaves {
		if o.chance > 0 {
			l = append(l, atom{o.moment / o.chance, o.chance})
		}
	}
	return l.scale()
}
