package hurst

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/series"
)

// DFA is detrended fluctuation analysis (Peng and others 1994). It cuts the cumulative
// work into blocks, takes a straight line out of each, and fits a line of slope H to the
// root mean square of the rest against the block length, by default from 8 slots
// to a tenth of the series.
//
// For independent values the mean square is (m²-4)/(15m) rather than m/15, so it
// is divided by 1-4/m².
func DFA(ctx context.Context, s series.Series, o Options) (Result, error) {
	return run(ctx, s, o, dfa)
}

func dfa(ctx context.Context, d *data) (Result, error) {
	n := len(d.Values)
	r := Result{Method: "dfa", XLabel: "time", YLabel: "fluctuation"}
	err := d.eachScale(ctx, &r, d.blockSizes(min(8, n/16), max(n/10, 16), 3, n), func(m int) float64 {
		return math.Sqrt(fluctuation(d.Values, m) / (1 - 4/(float64(m)*float64(m))))
	})
	if err != nil {
		return Result{}, err
	}
	slope, _, err := d.fitLine(&r, nil)
	r.Estimate = withoutInterval(slope)
	return r, err
}

// fluctuation returns the mean square about its line of the running sum in
// blocks of m values.
func fluctuation(x []float64, m int) float64 {
	size, blocks := float64(m), len(x)/m
	total := 0.0
	for ; len(x) >= m; x = x[m:] {
		// Taking out the block's mean only tilts the line, and keeps the sums small.
		mean := sample.Mean(x[:m])
		t := -(size - 1) / 2 // from the middle of the block
		var path, sum, moment, squares float64
		for _, v := range x[:m] {
			path += v - mean
			sum += path
			moment += t * path
			squares += path * path
			t++
		}
		rest := squares - sum*sum/size - 12*moment*moment/(size*(size*size-1))
		if rest > 1e-12*squares { // anything less is rounding
			total += rest
		}
	}
	return total / (float64(blocks) * size)
}
