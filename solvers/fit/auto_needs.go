package fit

import (
	"context"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/link"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// mostTargets and the seven buffers keep the table of needs to 63 numbers.
const mostTargets = 7

// measureNeeds replays s at a grid of buffers and targets, as far as its length
// allows. The result has no buffers if nothing could be measured.
func measureNeeds(ctx context.Context, s series.Series) (traffic.Needs, error) {
	mean, work := s.Rate(), s.Rate()*s.Dt
	targets := targetsWithin(len(s.Values))
	if targets == nil || work < 1e-90 {
		return traffic.Needs{}, nil
	}
	data, err := link.Measured(s)
	if err != nil {
		return traffic.Needs{}, err
	}
	targets, err = chooseTargets(ctx, data, []float64{work, 20 * work}, targets)
	if err != nil {
		return traffic.Needs{}, err
	}
	needs := traffic.Needs{Overflows: targets}
	bufferSlots := []float64{0, 1, 3, 10, 20, 50, 100}
	for i, slots := range bufferSlots {
		if slots > float64(len(s.Values))/40 {
			break // a replay starts empty and ends, so it flatters a buffer that holds much of the series
		}
		buffer := rounded(slots*work, 5)
		row, err := replayNeeds(ctx, data, buffer, targets)
		if err != nil {
			return traffic.Needs{}, err
		}
		if row[0] <= mean*(1+1e-9) {
			break // this buffer suffices only because the series ends
		}
		needs.Buffers = append(needs.Buffers, buffer)
		needs.Capacities = append(needs.Capacities, row)
		job.Progress(ctx, "replaying", float64(i+1)/float64(len(bufferSlots)))
	}
	job.Progress(ctx, "replaying", 1)
	roundCapacities(needs.Capacities, mean)
	return needs, nil
}

// replayNeeds returns the capacity that data need for each target.
func replayNeeds(ctx context.Context, data traffic.Source, buffer float64, targets []float64) ([]float64, error) {
	ctx = job.Quiet(ctx)
	needs := make([]float64, len(targets))
	err := job.Each(ctx, len(targets), func(_, k int) (err error) {
		needs[k], err = link.Capacity(ctx, data, link.Link{Buffer: buffer}, targets[k], link.Options{})
		return err
	})
	return needs, err
}

// targetsWithin returns round targets from 1% down, as far as the first that n
// slots meet with ten overflows or fewer. A series of under 500 slots has none.
func targetsWithin(n int) []float64 {
	if n < 500 {
		return nil
	}
	targets := []float64{0.01, 0.007, 0.005, 0.003, 0.002, 0.0015, 0.001, 0.0007, 0.0005, 0.0003, 0.0002, 0.00015, 0.0001}
	last := slices.IndexFunc(targets, func(overflow float64) bool { return overflow*float64(n) <= 10 })
	if last < 0 {
		return targets
	}
	return targets[:last+1]
}

// chooseTargets keeps at most mostTargets of the candidates. A need can climb steeply
// between two, where one long burst comes to count. So after the ends and 0.001, it
// adds one at a time where interpolation is furthest off at some of the buffers.
func chooseTargets(ctx context.Context, data traffic.Source, buffers, candidates []float64) ([]float64, error) {
	if len(candidates) <= mostTargets {
		return candidates, nil
	}
	rows := make([][]float64, len(buffers))
	for i, buffer := range buffers {
		row, err := replayNeeds(ctx, data, buffer, candidates)
		if err != nil {
			return nil, err
		}
		rows[i] = row
	}
	chosen := []int{0, slices.Index(candidates, 0.001), len(candidates) - 1}
	for len(chosen) < mostTargets {
		worst, place := -1.0, 0
		for i, to := range chosen[1:] {
			for k := chosen[i] + 1; k < to; k++ {
				miss := interpolationError(rows, candidates, chosen[i], k, to)
				if miss > worst {
					worst, place = miss, k
				}
			}
		}
		chosen = append(chosen, place)
		slices.Sort(chosen)
	}
	targets := make([]float64, len(chosen))
	for i, k := range chosen {
		targets[i] = candidates[k]
	}
	return targets, nil
}

// interpolationError returns the largest relative error, over the rows of needs, of
// taking the need for targets[k] from those on either side. A shortfall counts double.
func interpolationError(rows [][]float64, targets []float64, from, k, to int) float64 {
	share := math.Log(targets[k]/targets[from]) / math.Log(targets[to]/targets[from])
	worst := 0.0
	for _, row := range rows {
		if row[k] > 0 {
			miss := (row[from]+share*(row[to]-row[from]))/row[k] - 1
			worst = max(worst, miss, -2*miss)
		}
	}
	return worst
}

// roundCapacities keeps at least three digits of what each capacity has above the
// mean, and the order of the table, which rounding errors in a replay could upset.
func roundCapacities(capacities [][]float64, mean float64) {
	for i, row := range slices.Backward(capacities) {
		for k, capacity := range row {
			row[k] = rounded(capacity, 5+int(math.Log10(capacity/(capacity-mean))))
			if k > 0 {
				row[k] = max(row[k], row[k-1])
			}
			if i+1 < len(capacities) {
				row[k] = max(row[k], capacities[i+1][k])
			}
		}
	}
}
