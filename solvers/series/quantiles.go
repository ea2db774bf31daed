package series

import (
	"context"
	"errors"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/sample"
)

// Quantiles returns the values below which the given shares of x lie. It
// interpolates at position p(n-1) of the sorted values, as numpy and R do by
// default (definition 7 of Hyndman and Fan 1996); gonum offers only other definitions.
func Quantiles(ctx context.Context, x, shares []float64) ([]float64, error) {
	if len(x) == 0 {
		return nil, errors.New("there are no values")
	}
	sorted, err := sample.Sorted(ctx, x)
	if err != nil {
		return nil, err
	}
	q := make([]float64, len(shares))
	for i, p := range shares {
		if err := check.Probability("p", p); err != nil {
			return nil, err
		}
		q[i] = quantile(sorted, p)
	}
	return q, nil
}

func quantile(sorted []float64, p float64) float64 {
	at := p * float64(len(sorted)-1)
	below := int(at)
	w := at - float64(below)
	if w > 0 && sorted[below+1] != sorted[below] {
		return (1-w)*sorted[below] + w*sorted[below+1]
	}
	return sorted[below]
}
