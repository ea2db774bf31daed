package dist

import (
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/job"
)

// expectCount sums f·PDF over every count whose tail a float64 holds, in time
// that grows only with the logarithm of their number.
func expectCount(d Dist, f func(float64) float64, breaks []float64) (float64, error) {
	lo, hi := d.Quantile(1e-305), d.UpperQuantile(1e-305)
	points := []float64{lo, hi + 1}
	for _, x := range append([]float64{d.Mean()}, breaks...) {
		if x > lo && x < hi {
			points = append(points, math.Floor(x))
		}
	}
	slices.Sort(points)
	s := countSum{term: func(k float64) float64 {
		if p := d.PDF(k); p > 0 {
			return p * f(k)
		}
		return 0
	}}
	for i, end := range points[1:] {
		for k := points[i]; k < end; {
			_, exponent := math.Frexp(end - k)
			length := math.Ldexp(1, exponent-1)
			s.add(k, length)
			k += length
		}
	}
	if s.blocks > maxBlocks {
		return 0, fmt.Errorf("the function is too rough to sum over %v", d)
	}
	return checkedSum(s.sum)
}

const maxBlocks = 100000

// countSum adds up terms that vary smoothly with the count, or mostly so.
type countSum struct {
	term      func(k float64) float64
	sum, mass float64
	blocks    int
}

// add sums the terms from first on, whose number is a power of 2. By the
// Euler-Maclaurin formula the trapezoid rule is a polynomial in the square of
// its stride, and the sum is its value at stride 1; so a few coarse strides
// give the sum by extrapolation. A block where they disagree is halved.
func (s *countSum) add(first, length float64) {
	const levels, nodes = 6, 32
	if s.blocks++; s.blocks > maxBlocks || !(s.mass < inf) {
		return
	}
	if job.Checkpoint(); length <= 2*nodes {
		for k := first; k < first+length; k++ {
			term := s.term(k)
			s.sum, s.mass = s.sum+term, s.mass+math.Abs(term)
		}
		return
	}
	var terms [nodes + 1]float64
	for i := range terms {
		terms[i] = s.term(first + float64(i)*length/nodes)
	}
	var rule, stride [levels]float64
	for level := range rule {
		rule[level], stride[level] = (terms[0]+terms[nodes])/2, math.Ldexp(length/nodes, level)
		for i := 1 << level; i < nodes; i += 1 << level {
			rule[level] += terms[i]
		}
		rule[level] *= stride[level]
	}
	var doubt float64
	for order := 1; order < levels; order++ {
		before := rule[0]
		for i := range levels - order {
			fine, coarse := stride[i]*stride[i], stride[i+order]*stride[i+order]
			rule[i] += (rule[i] - rule[i+1]) * ((fine - 1) / (coarse - fine))
		}
		doubt = math.Abs(rule[0] - before)
	}
	if !(doubt <= 1e-14*(s.mass+math.Abs(rule[0]))+1e-315) {
		s.add(first, length/2)
		s.add(first+length/2, length/2)
		return
	}
	s.sum += rule[0] + (terms[0]-terms[nodes])/2
	s.mass += math.Abs(rule[0])
}
