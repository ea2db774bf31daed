package lattice

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
)

// Counts describes N, the number of Poisson events during a random time X.
type Counts struct {
	// AtLeast[k] is P(N ≥ k), with relative accuracy however small it is.
	AtLeast []float64
	// The sum of P(N ≥ k) over the k beyond AtLeast is Rest plus the rate times
	// E[(X - Reach)+].
	Rest, Reach float64
}

// Counts returns P(N ≥ k) for k = 0, ..., n, with n ≥ 1. That is the integral of
// the tail against a gamma density, and one quadrature rule serves every k.
func (t Tail) Counts(ctx context.Context, rate float64, n int) (Counts, error) {
	if err := job.Reserve(ctx, float64(n)+1); err != nil {
		return Counts{}, err
	}
	if t.values != nil {
		return t.discreteCounts(ctx, rate, n)
	}
	t.law = dist.WithContext(ctx, t.law)
	// In y = √(rate·x) every gamma density has a deviation of about 1/2.
	top := math.Sqrt(float64(n)) + 10
	c := Counts{AtLeast: make([]float64, n+1), Reach: top * top / rate}
	r := newRule(func(y float64) float64 { return t.ccdf(y * y / rate) }, func(y, weight float64) {
		spread(c.AtLeast[1:], y*y, 2*y*weight)
		c.Rest += 2 * y * weight * numeric.GammaP(float64(n), y*y)
	})
	edges := panelEdges(r.f, math.Sqrt(rate*t.lo), math.Sqrt(rate*t.hi), top)
	for i := len(edges) - 1; i > 0; i-- {
		if err := ctx.Err(); err != nil {
			return Counts{}, err
		}
		a, b := edges[i-1], edges[i]
		r.panel(ctx, a, b, r.f(a), r.f(b), 1)
	}
	if err := ctx.Err(); err != nil {
		return Counts{}, err
	}
	if r.splits > 10*r.free {
		job.Warn(ctx, "the law has too many steps to follow each one, so expect about six correct digits")
	}
	c.AtLeast[0] = 1
	return c, nil
}

func (t Tail) discreteCounts(ctx context.Context, rate float64, n int) (Counts, error) {
	c := Counts{AtLeast: make([]float64, n+1), Reach: t.hi}
	var sum float64 // P(N > n)
	k := float64(n)
	for i, v := range slices.Backward(t.values) {
		if err := ctx.Err(); err != nil {
			return Counts{}, err
		}
		x, p := rate*v, t.chances[i]
		over := numeric.GammaP(k+1, x)
		sum += p * over
		c.Rest += p * max(x*numeric.GammaP(k, x)-k*over, 0)
		spread(c.AtLeast, x, p)
	}
	for k := n; k >= 0; k-- {
		sum += c.AtLeast[k]
		c.AtLeast[k] = sum
	}
	return c, nil
}

// spread adds weight times the Poisson probabilities of the given mean to sums.
// Called with falling means, it can stop where its terms no longer count beside
// those already there.
func spread(sums []float64, mean, weight float64) {
	const negligible = 1e-19
	mode := int(min(mean, float64(len(sums)-1)))
	peak := weight * math.Exp(numeric.LogPoisson(float64(mode), mean))
	for k, term := mode, peak; k >= 0 && term > negligible*peak && term > tiny; k-- {
		sums[k] += term
		term *= float64(k) / mean
	}
	for k, term := mode+1, peak; k < len(sums); k++ {
		term *= mean / float64(k)
		sums[k] += term
		if term < negligible*sums[k] || term < tiny {
			break
		}
	}
}

// panelEdges divides [0, min(hi, top)] into panels of width at most 1. They
// shrink towards 0 until the tail f is near its start, and towards hi, against
// which the densities of large counts press.
func panelEdges(f func(float64) float64, lo, hi, top float64) []float64 {
	end := min(hi, top)
	edges := []float64{0, lo, end}
	for y := 1.0; y < end; y++ {
		edges = append(edges, y)
	}
	for y, start := 0.5, f(0); y > 1e-150 && f(32*y) < start/2; y /= 2 {
		edges = append(edges, y)
	}
	for gap := hi / 2; hi <= top && gap > 1e-6*hi; gap /= 2 {
		edges = append(edges, hi-gap)
	}
	slices.Sort(edges)
	return slices.Compact(slices.DeleteFunc(edges, func(y float64) bool { return y > end }))
}

const ruleSize = 16

// rule is an adaptive Gauss rule for the falling function f times any smooth
// one. It hands its nodes to use from right to left, with f in their weights.
type rule struct {
	patience
	f   func(y float64) float64
	use func(y, weight float64)
	// On [0, 1]: the nodes, their weights, and the weights that extrapolate to 0.
	nodes, weights, toEdge [ruleSize]float64
}

func newRule(f func(float64) float64, use func(y, weight float64)) *rule {
	r := &rule{patience: patience{free: 3000}, f: f, use: use}
	quad.Legendre{}.FixedLocations(r.nodes[:], r.weights[:], 0, 1)
	if r.nodes[0] > r.nodes[1] {
		slices.Reverse(r.nodes[:]) // the weights are symmetric
	}
	for i, x := range r.nodes {
		r.toEdge[i] = 1
		for j, other := range r.nodes {
			if j != i {
				r.toEdge[i] *= other / (other - x)
			}
		}
	}
	return r
}

// panel covers [a, b], which is the given share of its first panel. It halves it
// until the polynomial through the nodes predicts f at both ends, a test that no
// jump can slip past.
func (r *rule) panel(ctx context.Context, a, b, fa, fb, share float64) {
	if !(fa > tiny) || ctx.Err() != nil {
		return
	}
	var values [ruleSize]float64
	left, right := -fa, -fb
	for i, x := range r.nodes {
		values[i] = r.f(a + x*(b-a))
		left += r.toEdge[i] * values[i]
		right += r.toEdge[ruleSize-1-i] * values[i]
	}
	if r.worthSplitting((math.Abs(left)+math.Abs(right))*share, 1e-12*fa) {
		mid := (a + b) / 2
		fmid := r.f(mid)
		r.panel(ctx, mid, b, fmid, fb, share/2)
		r.panel(ctx, a, mid, fa, fmid, share/2)
		return
	}
	for i, x := range slices.Backward(r.nodes[:]) {
		r.use(a+x*(b-a), r.weights[i]*(b-a)*values[i])
	}
}
