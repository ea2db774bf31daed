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
// between bands, as in Jagerman, Melamed and Willinger (1997). The last slot leads
// back to the first, so that the chain spends in each state exactly the measured
// share of time.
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
		s, err = series.Aggregate(ctx, s, width)
		if err != nil {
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
// most, and after each cut moves the borders by the rule of Lloyd (1982).
func bandTops(ctx context.Context, values []float64, n int) ([]float64, error) {
	x, err := sample.Sorted(ctx, values)
	if err != nil {
		return nil, err
	}
	if err := job.Reserve(ctx, float64(len(x))); err != nil {
		return nil, err
	}
	p := partition{sorted: x, sums: make([]float64, len(x)+1), borders: []int{0, len(x)}}
	for i, v := range x {
		p.sums[i+1] = p.sums[i] + (v - x[0])
	}
	for len(p.borders) <= n && ctx.Err() == nil {
		cut := p.bestCut()
		if cut == 0 {
			break
		}
		p.borders = append(p.borders, cut)
		slices.Sort(p.borders)
		for range 100 {
			p.centreBorders()
		}
	}
	var tops []float64
	for _, hi := range p.borders[1:] {
		tops = append(tops, x[hi-1])
	}
	return tops, ctx.Err()
}

// A partition cuts sorted values into bands, each from one border up to the next.
type partition struct {
	sorted  []float64
	sums    []float64 // running, of the values less the least
	borders []int
}

// mean is that of sorted[lo:hi], less the least value.
func (p partition) mean(lo, hi int) float64 { return (p.sums[hi] - p.sums[lo]) / float64(hi-lo) }

// bestCut returns the new border that removes most variance, or 0 if none removes any.
func (p partition) bestCut() int {
	cut, most := 0, 0.0
	for b, hi := range p.borders[1:] {
		lo := p.borders[b]
		for i := lo + 1; i < hi; i++ {
			if p.sorted[i] == p.sorted[i-1] {
				continue
			}
			apart := p.mean(i, hi) - p.mean(lo, i)
			gain := apart * apart * float64(i-lo) * float64(hi-i) / float64(hi-lo)
			if gain > most {
				cut, most = i, gain
			}
		}
	}
	return cut
}

// centreBorders moves each border to halfway between the means of its two bands.
func (p partition) centreBorders() {
	for b := 1; b < len(p.borders)-1; b++ {
		lo, border, hi := p.borders[b-1], p.borders[b], p.borders[b+1]
		halfway := p.sorted[0] + (p.mean(lo, border)+p.mean(border, hi))/2
		i, _ := slices.BinarySearch(p.sorted, halfway)
		if lo < i && i < hi {
			p.borders[b] = i
		}
	}
}
