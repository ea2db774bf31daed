// Package stieltjes integrates one function against another that has corners.
package stieltjes

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/heap"
	"github.com/tscript/tscript/solvers/job"
)

// maxPieces is the budget of one integral.
const maxPieces = 1000

// Integral is ∫ F dG.
type Integral struct {
	F, G func(x float64) (float64, error)
	// Figure names the result in warnings and progress.
	Figure string
	// The integral is wanted to about Goal times its size plus Floor.
	Goal, Floor float64
}

// Over integrates from the first edge to the last. It is adaptive extrapolation
// (Romberg 1955) of the sums Σ (F(a) + F(b))/2 × (G(b) - G(a)), which need no
// derivative of G. If its budget runs out far from the goal, it warns.
func (in Integral) Over(ctx context.Context, edges []float64) (float64, error) {
	s := state{Integral: in, ctx: ctx}
	a := s.at(edges[0])
	for _, x := range edges[1:] {
		b := s.at(x)
		s.add(a, s.at((a.x+x)/2), b)
		a = b
	}
	for s.err == nil && s.made < maxPieces && !s.settled() {
		job.Progress(ctx, "computing the "+in.Figure, float64(s.made)/maxPieces)
		worst := s.pieces.Pop().Value
		value, misfit := worst.romberg()
		s.sum -= value
		s.misfit -= misfit
		s.add(worst[0], worst[1], worst[2])
		s.add(worst[2], worst[3], worst[4])
	}
	share := s.misfit / math.Abs(s.sum+in.Floor)
	if s.err == nil && share > 1e-3 {
		job.Warn(ctx, "the %s may be off by %.1g%%: its integral did not settle", in.Figure, 100*share)
	}
	return s.sum, s.err
}

type state struct {
	Integral
	ctx         context.Context
	pieces      heap.Min[piece] // the worst first
	made        int
	sum, misfit float64
	err         error
}

// settled eases the goal as the budget is spent, since corners and noise in G would take any budget.
func (s *state) settled() bool {
	easing := math.Pow(max(1, float64(s.made)/200), 7)
	return !(s.misfit > s.Goal*math.Abs(s.sum+s.Floor)*easing)
}

func (s *state) at(x float64) node {
	if s.err != nil {
		return node{}
	}
	f, fErr := s.F(x)
	g, gErr := s.G(x)
	s.err = check.First(s.ctx.Err(), fErr, gErr)
	return node{x, f, g}
}

func (s *state) add(a, mid, b node) {
	p := piece{a, s.at((a.x + mid.x) / 2), mid, s.at((mid.x + b.x) / 2), b}
	value, misfit := p.romberg()
	s.pieces.Push(-misfit, p)
	s.made++
	s.sum += value
	s.misfit += misfit
}

type node struct{ x, f, g float64 }

// A piece is five evenly spaced nodes.
type piece [5]node

// romberg returns the integral over p, and a bound on its error.
func (p piece) romberg() (value, misfit float64) {
	var sums [3]float64
	for level, step := range [...]int{4, 2, 1} {
		for i := 0; i < 4; i += step {
			sums[level] += (p[i].f + p[i+step].f) / 2 * (p[i+step].g - p[i].g)
		}
	}
	coarse, fine := (4*sums[1]-sums[0])/3, (4*sums[2]-sums[1])/3
	return fine + (fine-coarse)/15, math.Abs(fine-coarse) / 4
}
