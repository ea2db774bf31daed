package fit

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/numeric"
)

// fitStable maximises the likelihood of the counts in 24 classes, since each value
// of a stable density takes a quadrature. The index alpha is at least 0.3.
func fitStable(ctx context.Context, t tally) (dist.Dist, error) {
	quartile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, t.values, t.counts) }
	middle, spread := quartile(0.5), (quartile(0.75)-quartile(0.25))/2
	classes := t.cells(24)
	if spread == 0 || len(classes.values) < 6 {
		return nil, errors.New("too many of the values are equal for the family stable")
	}
	var borders []float64
	var below, wanted float64
	i := 0
	for _, count := range classes.counts[:len(classes.counts)-1] {
		wanted += count
		for ; below < wanted; i++ {
			below += t.counts[i]
		}
		borders = append(borders, (t.values[i-1]+t.values[i])/2)
	}
	// The search moves the centre of the law, which unlike its location stays put as alpha passes 1.
	at := func(x []float64) (dist.Stable, error) {
		alpha := 1.15 + 0.85*math.Sin(x[0])
		beta := math.Sin(x[1])
		scale := spread * math.Exp(x[2])
		if math.Abs(alpha-1) < 0.005 {
			alpha = 1 + math.Copysign(0.005, alpha-1)
		}
		return dist.NewStable(alpha, beta, scale, middle+spread*x[3]-beta*scale*math.Tan(math.Pi*alpha/2))
	}
	best, err := numeric.Optimize(ctx, func(x []float64) float64 {
		d, err := at(x)
		if err != nil {
			return math.Inf(1)
		}
		loss, from := 0.0, 0.0
		for k, count := range classes.counts {
			to := 1.0
			if k < len(borders) {
				to = d.CDF(borders[k])
			}
			loss -= count / t.n * math.Log(max(to-from, 1e-300))
			from = to
		}
		return loss
	}, []float64{0.4, 0, 0, 0}, numeric.Search{Tolerance: 1e-8, Evaluations: 400})
	if err != nil {
		return nil, err
	}
	return at(best.X)
}
