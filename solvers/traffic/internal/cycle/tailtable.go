package cycle

import (
	"context"
	"math"
	"slices"
	"sort"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/tscript/tscript/solvers/dist"
)

const (
	// order is the number of Legendre terms, and of Gauss nodes, in a panel.
	order = 20
	// tableReach is where a table ends, in units of the law's mean.
	tableReach = 1e40
	// maxPanels and maxBreaks bound the table of a law with very many atoms.
	maxPanels = 600
	maxBreaks = 2000
)

// tailTable is the tail P(X > x) of a law as a piecewise polynomial. Once built,
// it gives moments and transforms at complex points in microseconds, however
// fast they oscillate; quadrature would take milliseconds, or fail.
type tailTable []panel

type panel struct {
	a, b    float64
	coef    [order]float64 // of the Legendre polynomials over [a, b]
	mass    [order]float64 // the tail at each Gauss node, times its weight
	moments [order]float64 // ∫ (x/b)^k P(X > x) dx over [0, b]
	beyond  float64        // ∫ P(X > x) dx from b on
}

// gaussRule is the Gauss-Legendre rule on [-1, 1].
type gaussRule struct {
	x, w     [order]float64
	legendre [order][order]float64 // P_n at node i is legendre[i][n]
}

var gauss = sync.OnceValue(func() *gaussRule {
	g := new(gaussRule)
	quad.Legendre{}.FixedLocations(g.x[:], g.w[:], -1, 1)
	for i, x := range g.x {
		g.legendre[i] = legendre(x)
	}
	return g
})

func legendre(x float64) (p [order]float64) {
	p[0], p[1] = 1, x
	for n := 1; n < order-1; n++ {
		p[n+1] = (float64(2*n+1)*x*p[n] - float64(n)*p[n-1]) / float64(n+1)
	}
	return p
}

func newTailTable(ctx context.Context, d dist.Dist) (tailTable, error) {
	d = dist.WithContext(ctx, d)
	edges, mean := tableEdges(d), d.Mean()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var table, queue tailTable
	for i, b := range edges[1:] {
		queue = append(queue, fitPanel(d, edges[i], b))
	}
	// Breadth first, so that a budget that runs out is spread evenly.
	for budget := maxPanels; len(queue) > 0; queue = queue[1:] {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p := queue[0]
		switch {
		case p.resolved(mean):
		case budget > 0:
			budget--
			mid := p.a + (p.b-p.a)/2
			queue = append(queue, fitPanel(d, p.a, mid), fitPanel(d, mid, p.b))
			continue
		default:
			p.setMass(dist.Excess(d, p.a) - dist.Excess(d, p.b))
		}
		table = append(table, p)
	}
	sort.Slice(table, func(i, j int) bool { return table[i].a < table[j].a })
	table.accumulate(dist.Excess(d, edges[len(edges)-1]))
	return table, nil
}

// tableEdges doubles from the mean to the end of the tail, and adds the places
// where the tail jumps or bends. A narrow law falls between its outer quantiles.
func tableEdges(d dist.Dist) []float64 {
	lo, hi := d.Support()
	end := d.Mean()
	edges := []float64{0, lo, end, d.Quantile(1e-15), d.UpperQuantile(1e-15)}
	for end < min(hi, tableReach*d.Mean(), 1e300) && d.CCDF(end) > 0 {
		end = min(2*end, hi)
		edges = append(edges, end)
	}
	breaks := dist.Breaks(d)
	if len(breaks) <= maxBreaks {
		edges = append(edges, breaks...)
	}
	edges = slices.DeleteFunc(edges, func(x float64) bool { return !(x >= 0 && x <= end) })
	slices.Sort(edges)
	return slices.Compact(edges)
}

func fitPanel(d dist.Dist, a, b float64) panel {
	g := gauss()
	p := panel{a: a, b: b}
	half := (b - a) / 2
	for i, x := range g.x {
		v := g.w[i] * d.CCDF(a+half*(1+x))
		p.mass[i] = half * v
		for n, poly := range &g.legendre[i] {
			p.coef[n] += (float64(n) + 0.5) * v * poly
		}
	}
	return p
}

// resolved reports whether the polynomial fits, or its misfit cannot be felt in
// the first three moments.
func (p *panel) resolved(mean float64) bool {
	misfit := math.Abs(p.coef[order-1]) + math.Abs(p.coef[order-2])
	far, width := max(1, p.b/mean), (p.b-p.a)/mean
	return misfit <= 1e-12*p.coef[0] || misfit*width*far*far <= 1e-16 || width <= 1e-13*far
}

// setMass shifts the polynomial to have the given integral.
func (p *panel) setMass(mass float64) {
	shift := mass/(p.b-p.a) - p.coef[0]
	p.coef[0] += shift
	for i, w := range gauss().w {
		p.mass[i] += shift * w * (p.b - p.a) / 2
	}
}

func (p *panel) total() float64 { return p.coef[0] * (p.b - p.a) }

// accumulate sums the moments from the left, and the integrals from the right, given
// the one beyond the last panel.
func (t tailTable) accumulate(beyond float64) {
	for i := range t {
		p := &t[i]
		if i > 0 {
			scale := 1.0
			for k, m := range t[i-1].moments {
				p.moments[k] = m * scale
				scale *= p.a / p.b
			}
		}
		for j, x := range gauss().x {
			term, ratio := p.mass[j], (p.a+(p.b-p.a)*(1+x)/2)/p.b
			for k := range p.moments {
				p.moments[k] += term
				term *= ratio
			}
		}
	}
	for i := len(t) - 1; i >= 0; i-- {
		t[i].beyond = beyond
		beyond += t[i].total()
	}
}

// find returns the index of the first panel that ends after x, or len(t).
func (t tailTable) find(x float64) int {
	return sort.Search(len(t), func(i int) bool { return t[i].b > x })
}
