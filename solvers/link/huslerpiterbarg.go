package link

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

const huslerPiterbarg = "husler_piterbarg"

// huslerPiterbargMethod is the asymptote of Hüsler and Piterbarg (1999),
// P(Q > x) ~ C x^((2H²-3H+1)/H) exp(-z).
//
// With a = 1/(2H) that is K z^(a-1) exp(-z), where K is Pickands' constant of
// index 2H over 2√(H(1-H)). Pickands' constant is known at H = 1/2 and H = 1 only;
// it is estimated by 1/Γ(a), which passes through both values.
func huslerPiterbargMethod() method {
	return method{
		name:    huslerPiterbarg,
		takes:   takesFBM,
		assumes: "Gaussian, self-similar traffic and a large buffer; its constant is given or estimated",
		whole:   true,
		bind: func(_ context.Context, s traffic.Source, o question) model {
			q, ok := asFBM(s)
			if ok {
				return asymptoteModel{q, o.Constant}
			}
			return nil
		},
	}
}

type asymptoteModel struct {
	fbmQueue
	constant float64
}

func (m asymptoteModel) tail(_ context.Context, rate, x float64) (float64, error) {
	a := 1 / (2 * m.hurst)
	logK := -numeric.LogGamma(a) - math.Log(4*m.hurst*(1-m.hurst))/2
	if m.constant > 0 {
		logK = math.Log(m.constant) - (a-1)*m.logAlpha(rate)
	}
	logZ := m.logZ(rate, x)
	if a == 1 {
		return math.Exp(logK - math.Exp(logZ)), nil
	}
	if a > 1 && logZ < math.Log(a-1) {
		// Up to here the asymptote rises with the buffer, as no tail can.
		return 1, nil
	}
	return math.Exp(logK + (a-1)*logZ - math.Exp(logZ)), nil
}

func (m asymptoteModel) review(ctx context.Context, l answer) error {
	// The asymptote's first neglected term is of relative size |a-1|/z.
	if math.Exp(m.logZ(l.Usable(), l.Buffer)) < 3*math.Abs(1/(2*m.hurst)-1) {
		job.Warn(ctx, "buffer is %.6g, too small for the Hüsler-Piterbarg asymptote; use method \"generalized_gamma\"", l.Buffer)
	}
	if m.constant == 0 && m.hurst < 0.4 {
		job.Warn(ctx, "the estimate of the Hüsler-Piterbarg constant is too low at hurst %.6g; give constant", m.hurst)
	}
	return m.fbmQueue.review(ctx, l)
}
