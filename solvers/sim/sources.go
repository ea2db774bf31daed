package sim

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/rng"
	"github.com/tscript/tscript/solvers/traffic"
)

// eventRate returns about how many arrivals or changes of rate make up a unit of
// time of a source, in slots of dt or 0. It sizes replications, and need not be exact.
func eventRate(ctx context.Context, source traffic.Source, dt float64) (total float64, err error) {
	for _, part := range traffic.Parts(source) {
		rate := 0.0
		switch s := part.Source.(type) {
		case traffic.Constant:
		case traffic.Poisson:
			// A full slot is drawn as one count.
			rate = min(s.Rate(), 16/dt)
		case traffic.Bursts:
			rate = 2 * s.ArrivalRate()
		case traffic.OnOff:
			rate = 2 * float64(s.Sources()) / (s.On().Mean() + s.Off().Mean())
		default:
			if p, ok := traffic.AsPointProcess(s); ok {
				rate = p.Rate()
			} else if f, ok := traffic.AsFluid(s); ok {
				if rate, err = changeRate(ctx, f); err != nil {
					return 0, err
				}
			} else if s.Slot() > 0 {
				rate = 1 / s.Slot()
			}
		}
		total += rate * float64(part.Count)
	}
	return total, nil
}

// changeRate measures a fluid's events per unit of time, on fixed streams.
func changeRate(ctx context.Context, f traffic.Fluid) (float64, error) {
	durations, rates, times := make([]float64, 4*block), make([]float64, 4*block), make([]float64, 9)
	for i := range times {
		segments, err := f.Segments(ctx, rng.New(uint64(i)))
		if err != nil {
			return 0, err
		}
		segments.Next(durations, rates)
		times[i] = floats.Sum(durations)
	}
	slices.Sort(times)
	if rate := 4 * block / times[len(times)/2]; rate > 1e-100 {
		return rate, nil
	}
	return 0, nil
}

// wholePathCost returns the steps per slot that a source spends on the parts that
// draw each path whole, in memory.
func wholePathCost(source traffic.Source) (steps float64) {
	for _, p := range traffic.Parts(source) {
		_, fluid := traffic.AsFluid(p.Source)
		_, points := traffic.AsPointProcess(p.Source)
		switch p.Source.(type) {
		case traffic.LFSN:
			steps += 100 * float64(p.Count)
		case traffic.FBM:
			steps += 3
		default:
			steps += 3 * float64(p.Count*one(!fluid && !points && longMemory(p.Source)))
		}
	}
	return steps
}

// peakRate returns a rate that a source never exceeds, or +Inf.
func peakRate(source traffic.Source) (total float64) {
	for _, part := range traffic.Parts(source) {
		peak := math.Inf(1)
		switch s := part.Source.(type) {
		case traffic.Constant:
			peak = s.Mean()
		case traffic.OnOff:
			peak = s.Peak() * float64(s.Sources())
		case traffic.MarkovFluid:
			peak = slices.Max(s.Rates())
		}
		total += peak * float64(part.Count)
	}
	return total
}

// backlogIndex is the power with which the tail of an unlimited backlog falls, or
// +Inf. A large backlog needs k long periods at once, enough to overload the link,
// and each adds its tail index less 1. At 1 or below, the length of an overflow has
// an infinite variance; at 3 or below, so has the area under the backlog.
func (m linkModel) backlogIndex() float64 {
	spare, index := m.spec.Usable()-m.source.Mean(), math.Inf(1)
	if spare <= 0 || peakRate(m.source) <= m.spec.Usable() {
		return index
	}
	for _, part := range traffic.Parts(m.source) {
		needed := func(lift float64) float64 { return math.Floor(spare/lift) + 1 }
		switch s := part.Source.(type) {
		case traffic.Bursts:
			index = min(index, needed(s.BurstRate())*(dist.TailIndex(s.Duration())-1))
		case traffic.OnOff:
			if k := needed(s.Peak() - s.Mean()/float64(s.Sources())); k <= float64(s.Sources())*float64(part.Count) {
				index = min(index, k*(dist.TailIndex(s.On())-1))
			}
		case traffic.RenewalReward:
			if longMemory(s) {
				index = min(index, 1)
			}
		default:
			if v, err := s.Variance(traffic.DefaultDt(s)); err != nil || math.IsInf(v, 1) {
				index = min(index, 1)
			}
		}
	}
	return index
}
