package workload

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/laplace"
	"github.com/tscript/tscript/solvers/traffic"
)

// largestBatch bounds the batches whose law is listed.
const largestBatch = 1e6

// work is the law of the work W in a batch: the sum of B sizes.
type work struct {
	batch       dist.Dist // nil for 1
	size        laplace.Law
	count, mean float64 // of B and of W
	// raw holds E[W^k].
	raw [5]float64
	// beyond[j] is E[(B-j-1)⁺]. For a geometric batch it holds the first only, and
	// the others fall by ratio.
	beyond []float64
	ratio  float64
}

// Solvable reports whether the batches are small enough to be listed.
func Solvable(m traffic.Marks) bool {
	return m.Batch == nil || geometric(m.Batch) || m.Batch.UpperQuantile(laplace.Negligible) <= largestBatch
}

// geometric reports whether d is a law of counts whose tail falls by one ratio from
// 0 on, which [work.pairs] sums in closed form.
func geometric(d dist.Dist) bool {
	if d == nil || !dist.IsDiscrete(d) || !(d.CDF(1) > d.CDF(0)) {
		return false
	}
	first := d.CCDF(0)
	end := d.PDF(1) / first
	near := func(got, want float64) bool { return math.Abs(got-want) <= 1e-10*want }
	for _, k := range []float64{1, 2, 3, math.Ceil(1 / end), math.Ceil(20 / end)} {
		if !near(d.CCDF(k), first*math.Exp(k*math.Log1p(-end))) || d.CCDF(k+0.5) != d.CCDF(k) {
			return false
		}
	}
	return near(d.Mean(), first/end)
}

func newWork(ctx context.Context, m traffic.Marks) work {
	if m.Size != nil {
		m.Size = dist.WithContext(ctx, m.Size)
	}
	if m.Batch == nil && geometric(m.Size) {
		m = traffic.Marks{Batch: m.Size}
	}
	if m.Size == nil {
		m.Size, _ = dist.NewDeterministic(1) // 1 is a valid value
	}
	w := work{batch: m.Batch, size: laplace.Of(m.Size), count: 1}
	switch {
	case w.batch == nil:
	case geometric(w.batch):
		w.count = w.batch.Mean()
		w.beyond = []float64{dist.Excess(w.batch, 1)}
		w.ratio = w.batch.CCDF(1) / w.batch.CCDF(0)
	default:
		w.count, w.beyond = w.batch.Mean(), make([]float64, int(w.batch.UpperQuantile(laplace.Negligible))+1)
		for j := len(w.beyond) - 2; j >= 0; j-- {
			w.beyond[j] = w.beyond[j+1] + w.batch.CCDF(float64(j+1))
		}
	}
	w.mean = w.count * w.size.Mean()
	w.raw = w.moments()
	w.size.Dist = dist.WithContext(context.Background(), w.size.Dist) // it outlives ctx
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

// chi returns χ(s) of a batch's work, from that of one size.
func (w work) chi(s, sizeChi complex128) complex128 {
	if w.batch == nil {
		return sizeChi
	}
	psi := complex(w.size.Mean(), 0) - s*sizeChi
	return complex(w.count, 0)*sizeChi + psi*psi*w.pairs(s*psi)
}

// excess returns E[(W-x)⁺], where that is known.
func (w work) excess(ctx context.Context, x float64) (v float64, known bool) {
	switch {
	case w.batch == nil:
		return dist.Excess(dist.WithContext(ctx, w.size.Dist), x), true
	case len(w.size.Values) == 1:
		return w.size.Values[0] * dist.Excess(w.batch, x/w.size.Values[0]), true
	}
	return 0, false
}

// moments returns E[W^k] for k up to 4, from the factorial moments of B.
func (w work) moments() [5]float64 {
	m, b := [5]float64{1}, [5]float64{1, 1, 1, 1, 1}
	for k := 1; k < len(m); k++ {
		m[k] = w.size.Moment(float64(k))
		if w.batch != nil {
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
