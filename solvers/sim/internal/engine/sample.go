package engine

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/series"
)

// groups bounds what a sample stores. Further replications are added to the
// groups in turn, which leaves those independent. Each round starts one further on,
// so that no group collects one phase of a pattern in the replications' numbers.
const groups = 512

// A sample gathers the replications of one measure.
type sample struct {
	groups []Tally
	total  Tally
	// count is the number of replications, and hits of those with a sum other than 0.
	count, hits int
	// negative and fractional note a value below 0, and one other than 0 and 1.
	negative, fractional bool
}

func (s *sample) add(t Tally) {
	if len(s.groups) < groups {
		s.groups = append(s.groups, t)
	} else {
		s.groups[(s.count+s.count/groups)%groups].Add(t)
	}
	s.total.Add(t)
	s.count++
	if t.Sum != 0 {
		s.hits++
		s.negative = s.negative || t.Sum < 0
		s.fractional = s.fractional || t.Sum != t.Weight
	}
}

func (s *sample) value() float64 {
	if s.total.Weight == 0 {
		return 0
	}
	return s.total.Sum / s.total.Weight
}

// oldShare is the share of the figure that the start may have affected.
func (s *sample) oldShare() float64 {
	if s.total.Sum <= 0 {
		return 0
	}
	return max(s.total.Old, 0) / s.total.Sum
}

// errors returns what each group adds to the error of the value, in rising order.
func (s *sample) errors() []float64 {
	value, list := s.value(), make([]float64, len(s.groups))
	for i, g := range s.groups {
		list[i] = (g.Sum - value*g.Weight) / s.total.Weight
	}
	slices.Sort(list)
	return list
}

// interval returns Student's interval, stretched on the side of a long tail.
//
// A sample from a skewed law tends to lack its extremes, and then has both a low
// mean and a low variance. So that side is computed as if one more group had been
// as lopsided as the worst, with the term for skewness of Cornish and Fisher (1938).
// For a symmetric sample this changes little, and for a count of rare events it comes
// close to the exact Poisson limit.
func (s *sample) interval(confidence float64, signed bool) series.Estimate {
	value, n := s.value(), float64(len(s.groups))
	if n < 2 || s.total.Weight == 0 {
		return series.NormalEstimate(value, math.Inf(1))
	}
	list := s.errors()
	unit := max(-list[0], list[len(list)-1]) // keeps the powers of tiny probabilities in range
	if unit == 0 {
		return series.Estimate{Value: value, Lo: value, Hi: value}
	}
	var second, third float64
	for _, e := range list {
		e /= unit
		second += e * e * n / (n - 1)
		third += e * e * e
	}
	tail := (1 - confidence) / 2
	t, z := -numeric.StudentQuantile(tail, n-1), numeric.NormalTailInverse(tail)
	reach := func(side float64) float64 {
		extra := max(0, side*(list[0]+list[len(list)-1])/unit)
		sd := math.Sqrt(second + extra*extra)
		skewness := max(0, (side*third+extra*extra*extra)/(sd*sd*sd))
		return unit * (extra + sd*(t+skewness*max(z*z-1, 0)/6))
	}
	below := reach(-1)
	e := series.Estimate{Value: value, Lo: value - below, Hi: value + reach(1), StdErr: unit * math.Sqrt(second)}
	// Near zero the normal limit would be negative, and a gamma law's takes over.
	errors := z * value / below // standard ones, between the value and zero
	shape := errors * errors
	if !signed && value > 0 && shape > 1e-3 && shape < 30 {
		e.Lo = min(value, value*numeric.GammaPInverse(shape, tail)/shape)
	}
	return e
}

// dominance is the share of the variance that the most extreme group causes.
func (s *sample) dominance() float64 {
	list := s.errors()
	worst, squares := max(-list[0], list[len(list)-1]), 0.0
	if !(worst > 0) {
		return 0
	}
	for _, e := range list {
		squares += (e / worst) * (e / worst)
	}
	return 1 / squares
}

// tailIndex is Hill's (1975) estimate from the groups furthest from the median, or +Inf
// for a sample that is too small. Below 2 the variance is infinite.
func (s *sample) tailIndex() float64 {
	const extremes = 24
	if len(s.groups) < 10*extremes || s.hits < 10*extremes {
		return math.Inf(1)
	}
	list := s.errors()
	median := list[len(list)/2]
	for i := range list {
		list[i] = -math.Abs(list[i] - median)
	}
	slices.Sort(list)
	logs := 0.0
	for _, e := range list[:extremes] {
		logs += math.Log(e / list[extremes])
	}
	if !(logs > 0) || math.IsInf(logs, 1) {
		return math.Inf(1)
	}
	return extremes / logs
}
