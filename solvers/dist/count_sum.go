package dist

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// expectCount sums f·PDF over every count whose tail a float64 holds, in time
// that grows only with the logarithm of their number.
func expectCount(ctx context.Context, d Dist, f func(float64) float64, breaks []float64) (float64, error) {
	lo, hi := d.Quantile(1e-305), d.UpperQuantile(1e-305)
	points := []float64{lo, hi + 1}
	for _, x := range append([]float64{d.Mean()}, breaks...) {
		if x > lo && x < hi {
			points = append(points, math.Floor(x))
		}
	}
	slices.Sort(points)
	s := countSum{ctx: ctx, term: func(k float64) float64 {
		p := d.PDF(k)
		if p > 0 {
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
	ctx       context.Context
	term      func(k float64) float64
	sum, mass float64
	blocks    int
}

// A block is sampled at blockNodes+1 counts, which serve blockStrides strides.
const (
	blockNodes   = 32
	blockStrides = 6
)

// add sums the terms from first on, whose number is a power of 2. A block whose
// extrapolation is in doubt is halved.
func (s *countSum) add(first, length float64) {
	s.blocks++
	if s.blocks > maxBlocks || !(s.mass < inf) || s.ctx.Err() != nil {
		return
	}
	if length <= 2*blockNodes {
		for k := first; k < first+length; k++ {
			term := s.term(k)
			s.sum += term
			s.mass += math.Abs(term)
		}
		return
	}
	var terms [blockNodes + 1]float64
	for i := range terms {
		terms[i] = s.term(first + float64(i)*length/blockNodes)
	}
	trapezoid, doubt := extrapolate(&terms, length/blockNodes)
	if !(doubt <= 1e-14*(s.mass+math.Abs(trapezoid))+1e-315) {
		s.add(first, length/2)
		s.add(first+length/2, length/2)
		return
	}
	s.sum += trapezoid + (terms[0]-terms[blockNodes])/2
	s.mass += math.Abs(trapezoid)
}

// extrapolate returns the trapezoid rule of stride 1, from terms that are spacing
// apart. By the Euler-Maclaurin formula the rule is a polynomial in the square of
// its stride, so a few coarse strides give it, as in Romberg's method (1955).
func extrapolate(terms *[blockNodes + 1]float64, spacing float64) (trapezoid, doubt float64) {
	var rule, stride [blockStrides]float64
	for level := range rule {
		stride[level] = math.Ldexp(spacing, level)
		rule[level] = (terms[0] + terms[blockNodes]) / 2
		for i := 1 << level; i < blockNodes; i += 1 << level {
			rule[level] += terms[i]
		}
		rule[level] *= stride[level]
	}
	for order := 1; order < blockStrides; order++ {
		before := rule[0]
		for i := range blockStrides - order {
			fine, coarse := stride[i]*stride[i], stride[i+order]*stride[i+order]
			rule[i] += (rule[i] - rule[i+1]) * ((fine - 1) / (coarse - fine))
		}
		doubt = math.Abs(rule[0] - before)
	}
	return rule[0], doubt
}
