package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/numeric"
)

// An erlangMixture is a hyper-Erlang law: a choice among branches, each a run of
// exponential stages of one rate. Such laws come as close as one likes to any law
// of positive values, and their EM step has a closed form (Thümmler, Buchholz and
// Telek 2006).
type erlangMixture struct {
	stages               []int
	logWeights, logMeans []float64
	// log is the mean log-likelihood of a value, at the end of the latest climb.
	log float64
}

// durations are values that are not negative, ready for the densities of branches.
type durations struct {
	tally
	logs []float64
	// shortest bounds the mean of a branch, which zeros would drive to 0.
	shortest float64
}

func newDurations(t tally) durations {
	return durations{tally: t, logs: logsOf(t.values), shortest: min(t.leastPositive()/10, t.mean()/100)}
}

// logsOf gives 0 a finite logarithm, which vanishes from the density of a single
// stage and rules out a branch of several.
func logsOf(values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, x := range values {
		logs[i] = max(math.Log(x), -1e100)
	}
	return logs
}

// An erlangTerm is a weighted Erlang density, whose logarithm is height + power·log x - rate·x.
type erlangTerm struct{ height, power, rate float64 }

func newErlangTerm(logWeight float64, stages int, logMean float64) erlangTerm {
	k := float64(stages)
	return erlangTerm{height: logWeight + k*(math.Log(k)-logMean) - numeric.LogGamma(k), power: k - 1, rate: k * math.Exp(-logMean)}
}

// densities writes those of the terms at x to dst, over the greatest, and returns the logarithm of that.
func densities(dst []float64, terms []erlangTerm, x, logX float64) float64 {
	top := math.Inf(-1)
	for j, term := range terms {
		dst[j] = term.height + term.power*logX - term.rate*x
		if dst[j] > top {
			top = dst[j]
		}
	}
	for j := range terms {
		dst[j] = math.Exp(dst[j] - top)
	}
	return top
}

// climb returns m with the weights and means that EM reaches in at most so many rounds.
func (m erlangMixture) climb(ctx context.Context, d durations, rounds int) (erlangMixture, error) {
	step := emStep(func(x []float64) ([]float64, float64) { return d.mixtureStep(m.stages, x) })
	x, log, err := step.climb(ctx, slices.Concat(m.logWeights, m.logMeans), rounds, 1e-6/d.n)
	if err != nil {
		return m, err
	}
	k := len(m.stages)
	return erlangMixture{stages: m.stages, logWeights: x[:k], logMeans: x[k:], log: log}, nil
}

// mixtureStep shares each value among the branches by how likely they make it, and
// fits each branch to its share. x holds the logarithms of the weights, and then of the means.
func (d durations) mixtureStep(stages []int, x []float64) (next []float64, log float64) {
	k := len(stages)
	total := floats.LogSumExp(x[:k])
	terms := make([]erlangTerm, k)
	for j := range terms {
		terms[j] = newErlangTerm(x[j]-total, stages[j], x[k+j])
	}
	heights := make([]float64, k)
	shares, sums := make([]float64, k), make([]float64, k)
	for i, value := range d.values {
		top := densities(heights, terms, value, d.logs[i])
		density := 0.0
		for _, height := range heights {
			density += height
		}
		weight := d.counts[i] / d.n
		log += weight * (top + math.Log(density))
		weight /= density
		for j, height := range heights {
			shares[j] += weight * height
			sums[j] += weight * value * height
		}
	}
	next = make([]float64, 2*k)
	for j, share := range shares {
		share = max(share, 1e-300)
		next[j] = math.Log(share)
		next[k+j] = math.Log(max(sums[j]/share, d.shortest))
	}
	return next, log
}

// sorted returns a copy of m with the shortest branch first.
func (m erlangMixture) sorted() erlangMixture {
	sorted := erlangMixture{logMeans: slices.Clone(m.logMeans), log: m.log}
	order := make([]int, len(m.stages))
	floats.Argsort(sorted.logMeans, order)
	for _, from := range order {
		sorted.stages = append(sorted.stages, m.stages[from])
		sorted.logWeights = append(sorted.logWeights, m.logWeights[from])
	}
	return sorted
}

// exponentials returns equally likely branches of one stage, whose means rise by a
// constant factor from shortest to longest.
func exponentials(branches int, shortest, longest float64) erlangMixture {
	return erlangMixture{
		stages:     slices.Repeat([]int{1}, branches),
		logWeights: slices.Repeat([]float64{-math.Log(float64(branches))}, branches),
		logMeans:   floats.Span(make([]float64, branches), math.Log(shortest), math.Log(longest)),
	}
}

// holdsZeros reports whether a branch has shrunk onto the zeros among the values.
func (d durations) holdsZeros(logMeans []float64) bool {
	return d.least() == 0 && math.Exp(floats.Min(logMeans)) < 1.01*d.shortest
}
