package traffic

import (
	"math"

	"github.com/tscript/tscript/solvers/dist"
)

// PeakRate returns a rate that s never exceeds, or +Inf. For a slotted source it
// is the most work of a slot over the slot's length. A source states its peak
// with a method PeakRate() float64.
func PeakRate(s Source) float64 {
	total := 0.0
	for _, p := range Parts(s) {
		bounded, ok := p.Source.(interface{ PeakRate() float64 })
		if !ok {
			return math.Inf(1)
		}
		total += float64(p.Count) * bounded.PeakRate()
	}
	return total
}

// largest is the top of the support of d, where nil stands for 1.
func largest(d dist.Dist) float64 {
	if d == nil {
		return 1
	}
	_, hi := d.Support()
	return hi
}

// NeverWaits reports whether every arrival is sure to find one of the servers
// free: even the longest service ends within that many of the shortest gaps.
func NeverWaits(arrivals Source, service dist.Dist, servers int) bool {
	shortest := 0.0
	if v, ok := arrivals.(interface{ shortestGap() float64 }); ok {
		shortest = v.shortestGap()
	}
	const rounding = 1e-14 // three gaps of 0.7 fall short of 2.1
	return largest(service) <= shortest*float64(servers)*(1+rounding)
}

// SourceCount returns the number of independent sources in s, each of many on-off
// sources counted, and constant flows left out.
func SourceCount(s Source) float64 {
	count := 0.0
	for _, p := range Parts(s) {
		each := 1
		if many, ok := p.Source.(interface{ Sources() int }); ok {
			each = many.Sources()
		}
		if !isConstant(p.Source) {
			count += float64(p.Count) * float64(each)
		}
	}
	return count
}

// LongMemory reports whether s is long-range dependent, or so irregular that it
// has no Hurst parameter.
func LongMemory(s Source) bool {
	h, err := s.Hurst()
	return err != nil || h > 0.5
}

// A floodingSource has long periods that can overload a link by themselves.
type floodingSource interface {
	// backlogIndex is [BacklogIndex] for that many copies, on a link whose
	// capacity exceeds the mean of all its traffic by spare.
	backlogIndex(copies int, spare float64) float64
}

// BacklogIndex returns the power with which the tail of an unlimited backlog falls
// at the given capacity, or +Inf if it falls faster or the link is unstable. A large
// backlog needs k long periods at once, enough to overload the link, and each adds
// its tail index less 1 (Zwart, Borst and Mandjes, 2004). Each part of a sum is
// taken by itself, and one with an infinite variance gives 1, an upper bound.
func BacklogIndex(s Source, capacity float64) float64 {
	spare := capacity - s.Mean()
	index := math.Inf(1)
	if spare <= 0 || PeakRate(s) <= capacity {
		return index
	}
	for _, p := range Parts(s) {
		if flooding, ok := p.Source.(floodingSource); ok {
			index = min(index, flooding.backlogIndex(p.Count, spare))
			continue
		}
		if !hasVariance(p.Source) {
			index = min(index, 1)
		}
	}
	return index
}

// periodsToOverload is how many periods, each raising the rate by lift, exceed spare.
func periodsToOverload(spare, lift float64) float64 { return math.Floor(spare/lift) + 1 }

// hasVariance reports whether the variance of s is finite. Where that would be slow
// to compute it asks for the Hurst parameter, which such sources have only then.
func hasVariance(s Source) bool {
	if _, slow := s.(slowVariance); slow {
		_, err := s.Hurst()
		return err == nil
	}
	v, err := s.Variance(DefaultDt(s))
	return err == nil && !math.IsInf(v, 1)
}
