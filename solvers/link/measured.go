package link

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// Measured presents a series to the functions of this package, which replay it
// unless another method is named. It has no sampler and no Hurst parameter.
func Measured(x series.Series) (traffic.Source, error) {
	if err := x.Validate(); err != nil {
		return nil, err
	}
	m := newMeasured(x)
	return m, check.First(check.Finite("the mean rate of the series", m.mean), checkSummable(x))
}

func newMeasured(x series.Series) *measured {
	m := &measured{work: x.Values, dt: x.Dt, mean: x.Rate()}
	m.scales = sync.OnceValue(m.summarize)
	return m
}

// checkSummable keeps the backlog of a series, and the sum of all backlogs,
// within the range of a float.
func checkSummable(x series.Series) error {
	total := floats.Norm(x.Values, 1)
	return check.That(total <= 1e290, "the total size of the series", total, "be at most 1e290; change the unit")
}

// asMeasured returns the slots of a series, or those into which events are binned.
func asMeasured(s traffic.Source) (*measured, bool) {
	data, ok := s.(interface{ slots() *measured })
	if !ok {
		return nil, false
	}
	return data.slots(), true
}

func (m *measured) slots() *measured { return m }

type measured struct {
	work     []float64
	dt, mean float64
	// scales describes the sums of 1, 2, 4, ... slots. A replay never needs it.
	scales func() []scale
}

// scale describes the work in consecutive blocks of one length.
type scale struct{ blocks, mean, variance, peak float64 }

// minBlocks is the fewest blocks whose statistics are of any use.
const minBlocks = 16

func (m *measured) String() string { return fmt.Sprintf("a series of %d slots", len(m.work)) }
func (m *measured) Mean() float64  { return m.mean }
func (m *measured) Slot() float64  { return m.dt }

func (m *measured) PeakRate() float64 { return m.scales()[0].peak / m.dt }

func (m *measured) Hurst() (float64, error) {
	return 0, errors.New("a measured series has no known Hurst parameter; estimate it")
}

func (m *measured) Sampler(context.Context, int, float64) (traffic.Sampler, error) {
	return nil, errors.New("a measured series cannot be sampled; fit a model to it")
}

// Variance follows straight lines between the measured points of the log-log
// variance-time plot. Beyond the last, it keeps the slope of the last three
// octaves, within the range that a stationary source can have.
func (m *measured) Variance(t float64) (float64, error) {
	if err := check.NonNegative("t", t); err != nil {
		return 0, err
	}
	scales, slots := m.scales(), t/m.dt
	if slots <= 1 {
		return scales[0].variance * slots * slots, nil
	}
	last, octave := len(scales)-1, math.Log2(slots)
	whole, share := math.Modf(octave)
	if whole < float64(last) {
		return math.Pow(scales[int(whole)].variance, 1-share) * math.Pow(scales[int(whole)+1].variance, share), nil
	}
	slope := 1.0
	back := min(last, 3)
	if back > 0 && scales[last-back].variance > 0 {
		slope = max(1, min(1.9, math.Log2(scales[last].variance/scales[last-back].variance)/float64(back)))
	}
	return scales[last].variance * math.Exp2(slope*(octave-float64(last))), nil
}

// horizon is the longest time over which the variance was measured.
func (m *measured) horizon() float64 { return math.Ldexp(m.dt, len(m.scales())-1) }

func (m *measured) summarize() []scale {
	scales := []scale{{peak: math.Inf(-1)}}
	for len(m.work)>>len(scales) >= minBlocks {
		scales = append(scales, scales[0])
	}
	_ = eachScale(context.Background(), m.work, 0, len(scales), func(octave int, sums []float64) { // never cancelled
		s, centre := &scales[octave], math.Ldexp(m.mean*m.dt, octave)
		s.blocks += float64(len(sums))
		s.peak = max(s.peak, floats.Max(sums))
		for _, w := range sums {
			s.mean += w - centre
			s.variance += (w - centre) * (w - centre)
		}
	})
	for octave, s := range scales {
		scales[octave].mean = math.Ldexp(m.mean*m.dt, octave) + s.mean/s.blocks
		scales[octave].variance = max(0, s.variance-s.mean*s.mean/s.blocks) / max(1, s.blocks-1)
	}
	return scales
}

// chunkOctaves sets the size of the pieces that eachScale holds in the cache.
const chunkOctaves = 12

// eachScale shows visit, in pieces, the work in all whole blocks of 2^octave
// slots, for first ≤ octave < end. The values of work are those of octave first.
func eachScale(ctx context.Context, work []float64, first, end int, visit func(octave int, sums []float64)) error {
	var coarse []float64
	scratch := make([]float64, 1<<chunkOctaves)
	for len(work) > 0 && first < end {
		if err := ctx.Err(); err != nil {
			return err
		}
		sums := scratch[:copy(scratch, work)]
		work = work[len(sums):]
		for octave := first; octave < first+chunkOctaves && len(sums) > 0; octave++ {
			if octave < end {
				visit(octave, sums)
			}
			for i := range len(sums) / 2 {
				sums[i] = sums[2*i] + sums[2*i+1]
			}
			sums = sums[:len(sums)/2]
		}
		coarse = append(coarse, sums...)
	}
	if len(coarse) == 0 {
		return nil
	}
	return eachScale(ctx, coarse, first+chunkOctaves, end, visit)
}
