package link

import (
	"context"

	"github.com/tscript/tscript/solvers/traffic"
)

// movingExponentialMethod is the exponential tail with a slope of its own for
// each buffer (Addie, Zukerman and Neame, 1995): sx = y²/2, where y is the number of
// deviations that the likeliest interval needs to fill the buffer.
func movingExponentialMethod() method {
	return method{
		name:  "moving_exponential",
		takes: takesVariance,
		assumes: "slotted Gaussian traffic with any variance-time curve, " +
			"and spare capacity of at most about one deviation of a slot's work",
		bind: func(ctx context.Context, s traffic.Source, _ question) model {
			q, ok := asGaussianQueue(ctx, s)
			if ok {
				return movingModel{q}
			}
			return nil
		},
	}
}

type movingModel struct{ gaussianQueue }

func (m movingModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	// The slope at a buffer of 0 is a limit. Within a slot the variance grows
	// linearly, so there it is that of uncorrelated slots.
	x = max(x, 1e-15*(rate-m.mean)*traffic.DefaultDt(m.source))
	_, y, err := m.likeliest(ctx, rate, x, instant)
	if err != nil {
		return 0, err
	}
	return m.exponential(rate, x, y*y/(2*x))
}

func (m movingModel) review(ctx context.Context, l answer) error {
	p, err := m.tail(ctx, l.Usable(), l.Buffer)
	if err != nil {
		return err
	}
	return m.reviewTail(ctx, l, p)
}
