package hurst

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/series"
)

// RS fits a line of slope H to the mean rescaled range of blocks against their
// length, by default from 16 slots to a quarter of the series (Mandelbrot and
// Wallis 1969).
//
// In short blocks the range of independent values grows faster than √m, which
// makes plain R/S read about 0.55 for them. Each point is therefore multiplied
// by √(πm/2) over its exact mean for independent normal values. That removes the
// bias at H = 1/2, and leaves estimates of other H drawn towards 1/2.
func RS(ctx context.Context, s series.Series, o Options) (Result, error) {
	return run(ctx, s, o, rescaledRange)
}

func rescaledRange(ctx context.Context, d *data) (Result, error) {
	n := len(d.Values)
	r := Result{Method: "rs", XLabel: "time", YLabel: "corrected rescaled range"}
	err := d.eachScale(ctx, &r, d.blockSizes(min(16, n/16), n/4, 3, n), func(m int) float64 {
		return meanRange(d.Values, m) * math.Sqrt(math.Pi*float64(m)/2) / independentRange(m)
	})
	if err != nil {
		return Result{}, err
	}
	slope, _, err := d.fitLine(&r, nil)
	r.Estimate = withoutInterval(slope)
	return r, err
}

// meanRange returns the mean R/S of the blocks of m values that are not constant.
func meanRange(x []float64, m int) float64 {
	var sum, blocks float64
	for ; len(x) >= m; x = x[m:] {
		mean := sample.Mean(x[:m])
		var path, lo, hi, squares float64
		for _, v := range x[:m] {
			v -= mean
			path += v
			squares += v * v
			if path < lo {
				lo = path
			} else if path > hi {
				hi = path
			}
		}
		if squares > 0 {
			sum += (hi - lo) / math.Sqrt(squares/float64(m))
			blocks++
		}
	}
	return sum / max(blocks, 1)
}

// independentRange is Anis and Lloyd's (1976) mean R/S of m independent normal values:
// Γ((m-1)/2)/(√π Γ(m/2)) Σ √((m-i)/i) over 0 < i < m.
func independentRange(m int) float64 {
	sum := 0.0
	for i := 1; i < m; i++ {
		sum += math.Sqrt(float64(m-i) / float64(i))
	}
	return sum * math.Exp(-numeric.LogGammaRatio(float64(m-1)/2, 0.5)) / math.SqrtPi
}
