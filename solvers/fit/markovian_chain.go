package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/job"
)

// A branchChain is a hidden Markov chain that chooses the Erlang branch of each gap.
type branchChain struct {
	stages []int
	// x holds the logarithms of the transition probabilities, row by row, and then of the branches' means.
	x []float64
	// log is the mean log-likelihood of a gap, at the end of the latest climb.
	log float64
}

// newBranchChain returns a chain whose gaps follow m, and that tends to keep its branch.
func newBranchChain(m erlangMixture) branchChain {
	const stay = 0.5
	c := branchChain{stages: m.stages}
	for i := range m.stages {
		for j, logWeight := range m.logWeights {
			p := (1 - stay) * max(math.Exp(logWeight), 1e-6)
			if i == j {
				p += stay
			}
			c.x = append(c.x, math.Log(p))
		}
	}
	c.x = append(c.x, m.logMeans...)
	return c
}

func (c branchChain) logMeans() []float64 { return c.x[len(c.x)-len(c.stages):] }

// transitions returns the probabilities with which each of k branches follows each other.
func transitions(k int, x []float64) [][]float64 {
	rows := make([][]float64, k)
	for i := range rows {
		logs := x[i*k : (i+1)*k]
		total := floats.LogSumExp(logs)
		for _, log := range logs {
			// Every branch stays within reach, so no gap is impossible and the chain has one stationary law.
			rows[i] = append(rows[i], max(math.Exp(log-total), 1e-12))
		}
		floats.Scale(1/floats.Sum(rows[i]), rows[i])
	}
	return rows
}

// A gapSequence is gaps in their order, with the logarithms and the bound of [durations].
type gapSequence struct {
	gaps, logs []float64
	shortest   float64
}

// climb returns the chain that EM reaches from c in at most so many rounds.
func (c branchChain) climb(ctx context.Context, data gapSequence, rounds int) (branchChain, error) {
	size := len(data.gaps) * len(c.stages)
	if err := job.Reserve(ctx, 2*float64(size)); err != nil {
		return c, err
	}
	pass := baumWelch{gapSequence: data, stages: c.stages, filtered: make([]float64, size), ratios: make([]float64, size)}
	step := emStep(func(x []float64) ([]float64, float64) {
		if ctx.Err() != nil {
			return x, math.Inf(-1)
		}
		return pass.step(x)
	})
	// The data cannot tell apart log-likelihoods that differ by far less than 1.
	tolerance := max(0.01/float64(len(data.gaps)), 1e-7)
	var err error
	c.x, c.log, err = step.climb(ctx, c.x, rounds, tolerance)
	return c, err
}

// baumWelch is the EM step of a hidden Markov chain (Baum, Petrie, Soules and Weiss 1970).
type baumWelch struct {
	gapSequence
	stages []int
	// For each gap and branch, filtered is the chance of the branch given the gaps up to
	// this one, and ratios is its density over that of the gap given those before.
	filtered, ratios []float64
}

func (b baumWelch) step(x []float64) (next []float64, log float64) {
	k := len(b.stages)
	moves := transitions(k, x)
	terms := make([]erlangTerm, k)
	for j := range terms {
		terms[j] = newErlangTerm(0, b.stages[j], x[k*k+j])
	}
	log = b.forward(moves, terms)
	counts, visits, times := b.backward(moves)
	for _, count := range counts {
		next = append(next, math.Log(max(count, 1e-9)))
	}
	for j := range k {
		next = append(next, math.Log(max(times[j]/max(visits[j], 1e-300), b.shortest)))
	}
	return next, log
}

// forward fills in filtered and ratios, and returns the mean log-likelihood of a gap.
func (b baumWelch) forward(moves [][]float64, terms []erlangTerm) float64 {
	k := len(terms)
	expected := slices.Repeat([]float64{1 / float64(k)}, k)
	log := 0.0
	for n, gap := range b.gaps {
		filtered, ratios := b.filtered[n*k:][:k], b.ratios[n*k:][:k]
		top := densities(ratios, terms, gap, b.logs[n])
		density := 0.0
		for j, p := range expected {
			density += p * ratios[j]
		}
		log += top + math.Log(density)
		scale := 1 / density
		for j, p := range expected {
			ratios[j] *= scale
			filtered[j] = p * ratios[j]
			expected[j] = 0
		}
		for i, p := range filtered {
			for j, move := range moves[i][:k] {
				expected[j] += p * move
			}
		}
	}
	return log / float64(len(b.gaps))
}

// backward returns what is expected given all the gaps: the number of each
// transition, row by row, and each branch's number of gaps and their sum.
func (b baumWelch) backward(moves [][]float64) (counts, visits, times []float64) {
	k := len(moves)
	counts = make([]float64, k*k)
	visits, times = make([]float64, k), make([]float64, k)
	// future is how much likelier a branch makes the later gaps, and ahead includes its own.
	future, ahead := slices.Repeat([]float64{1}, k), make([]float64, k)
	for n := len(b.gaps) - 1; n >= 0; n-- {
		filtered, ratios := b.filtered[n*k:][:k], b.ratios[n*k:][:k]
		for j, p := range filtered {
			visits[j] += p * future[j]
			times[j] += p * future[j] * b.gaps[n]
			ahead[j] = ratios[j] * future[j]
		}
		if n == 0 {
			break
		}
		for i, p := range b.filtered[(n-1)*k:][:k] {
			row, sum := counts[i*k:][:k], 0.0
			for j, move := range moves[i][:k] {
				onward := move * ahead[j]
				sum += onward
				row[j] += p * onward
			}
			future[i] = sum
		}
	}
	return counts, visits, times
}
