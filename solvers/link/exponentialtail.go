package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// exponentialTailMethod is the approximation P(Q > x) = c exp(-sx) of Addie,
// Zukerman and Neame (1995), with s = 2(C-m)/v for the asymptotic variance rate v.
func exponentialTailMethod() method {
	return method{
		name:    "exponential_tail",
		takes:   "traffic with a finite, positive asymptotic variance rate",
		assumes: "slotted Gaussian traffic, a high load, and a buffer that fills more slowly than correlations fade",
		bind: func(ctx context.Context, s traffic.Source, _ question) model {
			q, ok := asGaussianQueue(ctx, s)
			if ok {
				v := varianceRate(ctx, s)
				if v > 0 {
					return exponentialModel{q, v}
				}
			}
			return nil
		},
	}
}

// varianceRate returns the limit of V(t)/t, or 0 if that is unknown or infinite.
func varianceRate(ctx context.Context, s traffic.Source) float64 {
	v, err := traffic.Spectrum(ctx, s, 0)
	if err != nil || math.IsInf(v, 1) {
		return 0
	}
	return v
}

type exponentialModel struct {
	gaussianQueue
	varianceRate float64
}

func (m exponentialModel) tail(_ context.Context, rate, x float64) (float64, error) {
	return m.exponential(rate, x, 2*(rate-m.mean)/m.varianceRate)
}

// exponential returns c exp(-sx), with c = sψ/erf(sσ/(2√2)). Here σ is the
// deviation of one slot's net input and ψ the mean of its positive part. In
// continuous time a slot is the unit of time.
func (q gaussianQueue) exponential(rate, x, s float64) (float64, error) {
	slot := traffic.DefaultDt(q.source)
	v, err := q.variance(slot)
	if err != nil || v == 0 || math.IsInf(s, 1) {
		return 0, err
	}
	w := max(s*math.Sqrt(v), 1e-100)
	excess := numeric.NormalExcess((rate - q.mean) * slot / math.Sqrt(v))
	if excess == 0 {
		return 0, nil
	}
	return w / math.Erf(w/(2*math.Sqrt2)) * excess * math.Exp(-s*x), nil
}

func (m exponentialModel) review(ctx context.Context, l answer) error {
	t := max(m.shortest(), l.Buffer/(l.Usable()-m.mean))
	v, err := m.variance(min(t, 1e100))
	if err != nil {
		return err
	}
	ratio := v / min(t, 1e100) / m.varianceRate
	if ratio < 0.5 || ratio > 2 {
		job.Warn(ctx, "buffer is %.6g, which fills before the correlations fade, so the exponential tail does not yet dominate; "+
			"use method \"maximum_variance\"", l.Buffer)
	}
	p, err := m.tail(ctx, l.Usable(), l.Buffer)
	if err != nil {
		return err
	}
	return m.reviewTail(ctx, l, p)
}
