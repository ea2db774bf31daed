package workload

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic"
)

const (
	// negligible is the tail at which a law is cut off. Its inverse must leave room
	// to multiply by.
	negligible = 1e-250
	// largestBatch bounds the batches whose law is listed.
	largestBatch = 1e6
)

// work is the law of the work W in a batch: the sum of B sizes.
type work struct {
	batch, size dist.Dist // batch is nil for 1
	count, mean float64   // of B and of W
	// values and chances list a discrete size law.
	values, chances []float64
	// beyond[j] is E[(B-j-1)⁺]. For a geometric batch it holds the first only, and
	// the others fall by ratio.
	beyond []float64
	ratio  float64
}

// Solvable reports whether the batches are small enough to be listed.
func Solvable(m traffic.Marks) bool {
	return m.Batch == nil || geometric(m.Batch) || m.Batch.UpperQuantile(negligible) <= largestBatch
}

func geometric(d dist.Dist) bool {
	g, ok := d.(dist.Geometric)
	return ok && g.CDF(1) > 0
}

func newWork(m traffic.Marks) work {
	if m.Batch == nil && geometric(m.Size) {
		m = traffic.Marks{Batch: m.Size}
	}
	w := work{batch: m.Batch, size: m.Size, count: 1}
	if w.size == nil {
		w.size, _ = dist.NewDeterministic(1) // 1 is a valid value
	}
	if values, chances, ok := dist.Atoms(w.size); ok {
		w.values, w.chances = values, chances
	}
	switch {
	case w.batch == nil:
	case geometric(w.batch):
		w.count, w.beyond, w.ratio = w.batch.Mean(), []float64{dist.Excess(w.batch, 1)}, w.batch.CCDF(1)/w.batch.CCDF(0)
	default:
		w.count, w.beyond = w.batch.Mean(), make([]float64, int(w.batch.UpperQuantile(negligible))+1)
		for j := len(w.beyond) - 2; j >= 0; j-- {
			w.beyond[j] = w.beyond[j+1] + w.batch.CCDF(float64(j+1))
		}
	}
	w.mean = w.count * w.size.Mean()
	return w
}

// pairs returns H(z) = Σ z^j E[(B-j-1)⁺] at z = 1-u. With it,
// E[z^B] = 1 - E[B] u + H u², which does not cancel for small u.
func (w work) pairs(u complex128) (h complex128) {
	for j := len(w.beyond) - 1; j >= 0; j-- {
		h = h - h*u + complex(w.beyond[j], 0)
	}
	return h / (complex(1-w.ratio, 0) + complex(w.ratio, 0)*u)
}

// transform returns χ along a line, for the tail at x.
func (w work) transform(ctx context.Context, l line, x float64) (chi []complex128, err error) {
	if w.values != nil {
		chi, err = atomTransform(ctx, w.values, w.chances, l)
	} else {
		chi, err = tailTransform(ctx, w.size, l, x)
	}
	for k := 0; k < len(chi) && w.batch != nil && err == nil; k++ {
		s := l.at(k)
		psi := complex(w.size.Mean(), 0) - s*chi[k]
		chi[k], err = complex(w.count, 0)*chi[k]+psi*psi*w.pairs(s*psi), ctx.Err()
	}
	return chi, err
}

// cost is about the number of complex products for each of n points of a line.
func (w work) cost(n int) int {
	if w.values == nil {
		return len(w.beyond) + 20*n
	}
	return len(w.beyond) + 2*len(w.values)
}

// excess returns E[(W-x)⁺], where that is known.
func (w work) excess(x float64) (v float64, known bool) {
	switch {
	case w.batch == nil:
		return dist.Excess(w.size, x), true
	case len(w.values) == 1:
		return w.values[0] * dist.Excess(w.batch, x/w.values[0]), true
	}
	return 0, false
}

// moments returns E[W^k] for k up to 4, from the factorial moments of B.
func (w work) moments() [5]float64 {
	m, b := [5]float64{1}, [5]float64{1, 1, 1, 1, 1}
	for k := 1; k < len(m); k++ {
		if m[k] = w.size.Moment(float64(k)); w.batch != nil {
			b[k] = w.batch.Moment(float64(k))
		}
	}
	two, three, four := b[2]-b[1], b[3]-3*b[2]+2*b[1], b[4]-6*b[3]+11*b[2]-6*b[1]
	raw := [5]float64{1, w.mean, b[1]*m[2] + two*m[1]*m[1],
		b[1]*m[3] + 3*two*m[1]*m[2] + three*m[1]*m[1]*m[1],
		b[1]*m[4] + two*(4*m[1]*m[3]+3*m[2]*m[2]) + 6*three*m[1]*m[1]*m[2] + four*math.Pow(m[1], 4)}
	for k, v := range m {
		if math.IsInf(v, 1) {
			raw[k] = v
		}
	}
	return raw
}
