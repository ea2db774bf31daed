package link

import (
	"context"

	"github.com/tscript/tscript/solvers/traffic"
)

// norrosMethod is the Weibull tail P(Q > x) = exp(-z) of Norros (1994): a gamma law of shape 1.
func norrosMethod() method {
	return method{
		name:    "norros",
		takes:   takesFBM,
		assumes: "Gaussian, self-similar traffic; right in the exponent only: too high above hurst 0.5, too low below",
		whole:   true,
		bind: func(_ context.Context, s traffic.Source, _ question) model {
			q, ok := asFBM(s)
			if ok {
				return gammaModel{q, 1}
			}
			return nil
		},
	}
}
