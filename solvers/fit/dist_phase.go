package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

const (
	usualPhases, maxPhases = 4, 64
	maxBranches            = 10
)

// fitPhaseType returns the likeliest hyper-Erlang law of at most so many phases.
func fitPhaseType(ctx context.Context, t tally, phases int) (dist.Dist, error) {
	candidates, err := growMixtures(ctx, t, phases)
	if err != nil {
		return nil, err
	}
	d := newDurations(t.thinned())
	finalists, err := climbAll(ctx, d, candidates[:min(len(candidates), 3)], 200)
	if err != nil {
		return nil, err
	}
	best := finalists[0]
	if d.holdsZeros(best.logMeans) {
		job.Warn(ctx, zerosInABranch)
	}
	var initial, rates []float64
	var stages []int
	for j, k := range best.stages {
		weight := math.Exp(best.logWeights[j])
		if weight*d.n < 1e-6 {
			continue // no value belongs to it, so its mean is arbitrary
		}
		initial = append(append(initial, weight), make([]float64, k-1)...)
		stages = append(stages, k)
		rates = append(rates, float64(k)*math.Exp(-best.logMeans[j]))
	}
	floats.Scale(1/floats.Sum(initial), initial)
	return dist.NewPhaseType(initial, stageGenerator(stages, rates))
}

// stageGenerator returns the rates between the phases of branches that lie end to end.
func stageGenerator(stages []int, rates []float64) [][]float64 {
	phases := 0
	for _, k := range stages {
		phases += k
	}
	var generator [][]float64
	for j, k := range stages {
		for stage := range k {
			row, phase := make([]float64, phases), len(generator)
			row[phase] = -rates[j]
			if stage < k-1 {
				row[phase+1] = rates[j]
			}
			generator = append(generator, row)
		}
	}
	return generator
}

// growMixtures returns good mixtures of so many phases, the likeliest first.
//
// The ways to share the phases among branches soon become too many to try, and each
// has several peaks. So it adds one phase at a time to the best few mixtures of each
// number of branches, and judges them on a few hundred cells of the sample.
func growMixtures(ctx context.Context, t tally, phases int) ([]erlangMixture, error) {
	d := newDurations(t.merged(func(first, next, from, to float64) bool { return next > 1.1*first || to-from > 1.0/100 }))
	kept := []erlangMixture{{stages: []int{1}, logWeights: []float64{0}, logMeans: []float64{math.Log(d.mean())}}}
	for size := 2; size <= phases; size++ {
		grown := d.evenMixtures(size)
		for _, m := range kept {
			grown = append(grown, m.successors()...)
		}
		screened, err := climbAll(ctx, d, grown, 3)
		if err != nil {
			return nil, err
		}
		// Among many phases, the place of one matters less.
		width := min(max(48/size, 1), 3)
		kept, err = climbAll(ctx, d, bestOfEachKind(screened, width), 20)
		if err != nil {
			return nil, err
		}
		job.Progress(ctx, "adding phases", float64(size)/float64(phases))
	}
	return kept, nil
}

// evenMixtures returns, for each number of branches, the mixture that shares both
// the values and the phases evenly among them. These start lines of growth afresh.
func (d durations) evenMixtures(phases int) []erlangMixture {
	var mixtures []erlangMixture
	for branches := 2; branches <= min(phases, maxBranches); branches++ {
		m := erlangMixture{logWeights: make([]float64, branches)}
		for j := range branches {
			middle := stat.Quantile((float64(j)+0.5)/float64(branches), stat.Empirical, d.values, d.counts)
			m.logMeans = append(m.logMeans, math.Log(max(middle, d.shortest)))
			m.stages = append(m.stages, (phases+branches-1-j)/branches)
		}
		mixtures = append(mixtures, m)
	}
	return mixtures
}

// successors returns the mixtures with one more phase: as a further stage of a
// branch, or in a new branch on either side of one, which may take half its stages along.
func (m erlangMixture) successors() []erlangMixture {
	var next []erlangMixture
	for j, stages := range m.stages {
		longer := m
		longer.stages = slices.Clone(m.stages)
		longer.stages[j]++
		next = append(next, longer)
		if len(m.stages) == maxBranches {
			continue
		}
		for _, taken := range slices.Compact([]int{0, stages / 2}) {
			next = append(next, m.split(j, taken, -1), m.split(j, taken, 1))
		}
	}
	return next
}

// split gives a new branch one new stage, some stages of branch j and a third of its
// weight. The logarithm of its mean lies a shift away.
func (m erlangMixture) split(j, taken int, shift float64) erlangMixture {
	split := erlangMixture{
		stages:     append(slices.Clone(m.stages), taken+1),
		logWeights: append(slices.Clone(m.logWeights), m.logWeights[j]-math.Log(3)),
		logMeans:   append(slices.Clone(m.logMeans), m.logMeans[j]+shift),
	}
	split.stages[j] -= taken
	split.logWeights[j] += math.Log(2.0 / 3)
	return split
}

// climbAll climbs from each start, and returns the ends with the likeliest first.
func climbAll(ctx context.Context, d durations, starts []erlangMixture, rounds int) ([]erlangMixture, error) {
	ends := make([]erlangMixture, len(starts))
	err := job.Each(ctx, len(starts), func(_, i int) error {
		end, err := starts[i].climb(ctx, d, rounds)
		ends[i] = end.sorted()
		return err
	})
	slices.SortStableFunc(ends, func(a, b erlangMixture) int { return cmp.Compare(b.log, a.log) })
	return ends, err
}

// bestOfEachKind keeps, for each number of branches, the first few mixtures that differ in their stages.
func bestOfEachKind(ranked []erlangMixture, width int) []erlangMixture {
	var kept []erlangMixture
	counts := make(map[int]int)
	for _, m := range ranked {
		known := slices.ContainsFunc(kept, func(k erlangMixture) bool { return slices.Equal(k.stages, m.stages) })
		if !known && counts[len(m.stages)] < width {
			kept = append(kept, m)
			counts[len(m.stages)]++
		}
	}
	return kept
}
