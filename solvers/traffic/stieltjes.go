package traffic

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
)

// stieltjes returns ∫ f dg from the first edge to the last, to about goal times its
// size plus floor. It is adaptive Romberg extrapolation of the sums
// Σ (f(a) + f(b))/2 × (g(b) - g(a)), which need no derivative of g and tolerate
// its corners. If its budget runs out far from that, it warns about the figure.
func stieltjes(ctx context.Context, figure string, f, g func(float64) (float64, error), edges []float64, floor, goal float64) (float64, error) {
	var err error
	at := func(x float64) (p stieltjesNode) {
		if err != nil {
			return p
		}
		var fErr, gErr error
		p.x = x
		p.f, fErr = f(x)
		p.g, gErr = g(x)
		err = check.First(fErr, gErr, ctx.Err())
		return p
	}
	var (
		pieces      [][5]stieltjesNode
		worst       calendar // by the negative of the error
		sum, misfit float64
	)
	add := func(a, mid, b stieltjesNode) {
		piece := [5]stieltjesNode{a, at((a.x + mid.x) / 2), mid, at((mid.x + b.x) / 2), b}
		v, e := romberg(piece)
		worst.push(entry{-e, len(pieces)})
		pieces, sum, misfit = append(pieces, piece), sum+v, misfit+e
	}
	a := at(edges[0])
	for _, x := range edges[1:] {
		b := at(x)
		add(a, at((a.x+x)/2), b)
		a = b
	}
	// Corners and noise in g would take any budget, so the goal eases as it is spent.
	for err == nil && len(pieces) < 1000 && misfit > goal*math.Abs(sum+floor)*math.Pow(max(1, float64(len(pieces))/200), 7) {
		job.Progress(ctx, "computing the "+figure, float64(len(pieces))/1000)
		piece := pieces[worst[0].tag]
		worst.pop()
		v, e := romberg(piece)
		sum, misfit = sum-v, misfit-e
		add(piece[0], piece[1], piece[2])
		add(piece[2], piece[3], piece[4])
	}
	if share := misfit / math.Abs(sum+floor); err == nil && share > 1e-3 {
		job.Warn(ctx, "the %s may be off by %.1g%%: its integral did not settle", figure, 100*share)
	}
	return sum, err
}

type stieltjesNode struct{ x, f, g float64 }

// romberg returns the integral over five even nodes, and a bound on its error.
func romberg(p [5]stieltjesNode) (value, misfit float64) {
	var sums [3]float64
	for level, step := range [...]int{4, 2, 1} {
		for i := 0; i < 4; i += step {
			sums[level] += (p[i].f + p[i+step].f) / 2 * (p[i+step].g - p[i].g)
		}
	}
	coarse, fine := (4*sums[1]-sums[0])/3, (4*sums[2]-sums[1])/3
	return fine + (fine-coarse)/15, math.Abs(fine-coarse) / 4
}
