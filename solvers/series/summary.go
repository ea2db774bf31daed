package series

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/sample"
)

// Summary describes the values of a series, whatever their order.
type Summary struct {
	N int
	// Variance divides by N-1.
	Sum, Mean, Variance, SD float64
	// CV is SD/|Mean|, and 0 for a constant series.
	CV float64
	// Skewness and Kurtosis, the excess one, are 0 for a constant series.
	Skewness, Kurtosis float64
	// Quantiles are those of [Quantiles].
	Min, Median, P95, P99, Max float64
}

// Summarize returns the moments and quantiles of the values.
func Summarize(ctx context.Context, s Series) (Summary, error) {
	x, err := sorted(ctx, s)
	if err != nil {
		return Summary{}, err
	}
	r := Summary{
		N: len(x), Sum: floats.SumCompensated(x), Mean: sample.Mean(x), Variance: sample.Variance(x),
		Min: x[0], Median: quantile(x, 0.5), P95: quantile(x, 0.95), P99: quantile(x, 0.99), Max: x[len(x)-1],
	}
	r.SD = math.Sqrt(r.Variance)
	if s.constant() {
		return r, nil
	}
	var m2, m3, m4 float64
	for _, v := range x {
		z := (v - r.Mean) / r.SD
		m2 += z * z
		m3 += z * z * z
		m4 += z * z * z * z
	}
	n := float64(r.N)
	r.CV = r.SD / math.Abs(r.Mean)
	r.Skewness = m3 / n / math.Pow(m2/n, 1.5)
	r.Kurtosis = m4*n/(m2*m2) - 3
	return r, nil
}

func sorted(ctx context.Context, s Series) ([]float64, error) {
	if err := s.measurable(1); err != nil {
		return nil, err
	}
	return sample.Sorted(ctx, s.Values)
}
