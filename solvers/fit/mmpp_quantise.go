package fit

import (
	"context"
	"fmt"
	"slices"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
)

// quantisedStates makes a state of each band of rates, and counts the moves
// between bands, as in Jagerman, Melamed and Willinger, "Stochastic Modeling of
// Traffic Processes". The last slot leads back to the first, so that the chain
// spends in each state exactly the measured share of time.
func quantisedStates(ctx context.Context, s series.Series, o MMPPOptions) (modulation, error) {
	m := modulation{size: o.Size}
	if o.Size == 0 && !o.Fluid && looksLikeCounts(s) {
		m.size = 1
	}
	if o.Window > 0 {
		width, err := s.Slots("window", o.Window)
		if err != nil {
			return m, err
		}
		if s, err = series.Aggregate(ctx, s, width); err != nil {
			return m, err
		}
	}
	tops, err := bandTops(ctx, s.Values, o.States)
	if err != nil {
		return m, err
	}
	n := len(tops)
	if n < 2 {
		return m, fmt.Errorf("window is %g, over which the rate never changes; it must be shorter", o.Window)
	}
	if n < o.States {
		job.Warn(ctx, "the rates fall into only %d bands, so the model has %d states instead of %d", n, n, o.States)
	}
	m.rates, m.generator = make([]float64, n), make([][]float64, n)
	for i := range m.generator {
		m.generator[i] = make([]float64, n)
	}
	stay := make([]float64, n)
	from, _ := slices.BinarySearch(tops, s.Values[len(s.Values)-1])
	for _, v := range s.Values {
		to, _ := slices.BinarySearch(tops, v)
		stay[to]++
		m.rates[to] += v
		if to != from {
			m.generator[from][to]++
			m.generator[from][from]--
		}
		from = to
	}
	for i, row := range m.generator {
		m.rates[i] /= stay[i] * s.Dt
		for j := range row {
			row[j] /= stay[i] * s.Dt
		}
	}
	return m, ctx.Err()
}

// bandTops returns the greatest value in each of at most n bands, none of them
// empty, that leave little variance within. It halves the band where that gains
// most, and after each cut moves the borders by Lloyd's rule.
func bandTops(ctx context.Context, values []float64, n int) ([]float64, error) {
	x, err := sample.Sorted(ctx, values)
	if err != nil {
		return nil, err
	}
	if err := job.Reserve(ctx, float64(len(x))); err != nil {
		return nil, err
	}
	sums := make([]float64, len(x)+1)
	for i, v := range x {
		sums[i+1] = sums[i] + (v - x[0])
	}
	mean := func(lo, hi int) float64 { return (sums[hi] - sums[lo]) / float64(hi-lo) }
	borders := []int{0, len(x)}
	for len(borders) <= n && ctx.Err() == nil {
		cut, most := 0, 0.0
		for b, hi := range borders[1:] {
			for lo, i := borders[b], borders[b]+1; i < hi; i++ {
				if x[i] == x[i-1] {
					continue
				}
				apart := mean(i, hi) - mean(lo, i)
				if gain := apart * apart * float64(i-lo) * float64(hi-i) / float64(hi-lo); gain > most {
					cut, most = i, gain
				}
			}
		}
		if cut == 0 {
			break
		}
		borders = append(borders, cut)
		slices.Sort(borders)
		for range 100 {
			for b := 1; b < len(borders)-1; b++ {
				lo, hi := borders[b-1], borders[b+1]
				if i, _ := slices.BinarySearch(x, x[0]+(mean(lo, borders[b])+mean(borders[b], hi))/2); lo < i && i < hi {
					borders[b] = i
				}
			}
		}
	}
	var tops []float64
	for _, hi := range borders[1:] {
		tops = append(tops, x[hi-1])
	}
	return tops, ctx.Err()
}
