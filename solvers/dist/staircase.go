package dist

import (
	"github.com/tscript/tscript/solvers/rng"
)

// staircase draws exactly from a residual law, whose density never rises. A
// stack of steps covers the density, and a point under the steps is kept if it
// is also under the density. The little that lies beyond the last step is drawn
// by inversion.
type staircase struct {
	steps  []step
	beyond float64
	picker picker
}

// step covers the base's CCDF, which falls from top to no less than bottom.
type step struct{ from, width, top, bottom float64 }

func newStaircase(law residualLaw) *staircase {
	s := new(staircase)
	_, hi := law.Support()
	var areas []float64
	from, top := 0.0, law.base.CCDF(0)
	for level := top; top > 0 && level > 1e-290 && !law.cancelled(); {
		// Steps are low where most draws fall, and few in the tail.
		share := max(top, from*top/law.baseMean)
		if share < 1e-7 && law.CCDF(from) < 1e-7 {
			break
		}
		level = min(level, top)
		if share > 1e-2 {
			level *= 0.93
		} else {
			level *= 0.5
		}
		to := min(law.base.UpperQuantile(level), hi)
		if to == inf {
			break
		}
		if to <= from {
			continue
		}
		s.steps = append(s.steps, step{from, to - from, top, law.base.CCDF(justBelow(to))})
		areas = append(areas, (to-from)*top)
		from, top = to, law.base.CCDF(to)
	}
	s.beyond = law.CCDF(from)
	s.picker = newPicker(append(areas, s.beyond*law.baseMean))
	return s
}

func (s *staircase) draw(law *residualLaw, r *rng.Stream) float64 {
	for {
		i := s.picker.pick(r)
		if i == len(s.steps) {
			return orHarmless(*law, law.UpperQuantile(s.beyond*r.Float64()))
		}
		step := &s.steps[i]
		x, height := step.from+step.width*r.Float64(), step.top*r.Float64()
		if height <= step.bottom || height <= law.base.CCDF(x) || law.cancelled() {
			return x
		}
	}
}
