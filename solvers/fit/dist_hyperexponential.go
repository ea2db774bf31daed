package fit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

// branches is a mixture of exponentials, as the logarithms of its probabilities and
// then those of its means.
type branches []float64

// fitHyperexponential runs the EM algorithm (Dempster, Laird and Rubin 1977) from three
// spreads of the means, since the likelihood may have several peaks. The shortest
// branch comes first.
func fitHyperexponential(ctx context.Context, t tally, phases int) (dist.Dist, error) {
	t = t.thinned()
	mean := t.mean()
	var best branches
	most := math.Inf(-1)
	for _, ends := range [][2]float64{{mean / 2, 2 * mean}, {mean / 20, 2 * mean}, {mean / 2, max(t.greatest()/2, mean)}} {
		b := make(branches, 2*phases)
		for i := range phases {
			b[i] = -math.Log(float64(phases))
		}
		floats.Span(b[phases:], math.Log(ends[0]), math.Log(ends[1]))
		b, log, err := b.climb(ctx, t)
		if err != nil {
			return nil, err
		}
		if best == nil || log > most {
			best, most = b, log
		}
	}
	order := make([]int, phases)
	probabilities, means := make([]float64, phases), make([]float64, phases)
	floats.Argsort(best[phases:], order)
	for i, from := range order {
		probabilities[i], means[i] = math.Exp(best[from]), math.Exp(best[phases+i])
	}
	if t.n*(most+math.Log(mean)+1) < 1 {
		job.Warn(ctx, "one exponential fits as well, so the branches mean little")
	} else if t.least() == 0 && means[0] < 1.01*t.shortestMean() {
		job.Warn(ctx, "one branch holds just the zeros among the values, and its mean is arbitrary; leave them out")
	}
	return dist.NewHyperexponentialMeans(probabilities, means)
}

// shortestMean bounds the mean of a branch, which zeros would drive to 0.
func (t tally) shortestMean() float64 { return min(t.leastPositive()/10, t.mean()/100) }

// climb repeats EM steps until the log-likelihood of a value stalls. Plain EM
// crawls where branches overlap, so it extrapolates from each pair of steps, by
// the squared method of Varadhan and Roland (2008).
func (b branches) climb(ctx context.Context, t tally) (branches, float64, error) {
	log := math.Inf(-1)
	for range 300 {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		once, _ := b.step(t)
		twice, reached := once.step(t)
		stalled := t.n*(reached-log) < 1e-6
		log = reached
		if stalled {
			return twice, log, nil
		}
		first, bend := make([]float64, len(b)), make([]float64, len(b))
		for i := range b {
			first[i], bend[i] = once[i]-b[i], twice[i]-2*once[i]+b[i]
		}
		from := b
		b = twice
		for stride := min(floats.Norm(first, 2)/floats.Norm(bend, 2), 1e4); stride > 1.5; stride /= 4 {
			leap := slices.Clone(from)
			floats.AddScaled(leap, 2*stride, first)
			floats.AddScaled(leap, stride*stride, bend)
			settled, leapt := leap.step(t)
			if leapt > reached {
				b = settled
				break
			}
		}
	}
	return b, log, nil
}

// step shares each value among the branches by how likely they make it, and returns
// the branches that best fit their shares, and the mean log-likelihood before.
func (b branches) step(t tally) (next branches, log float64) {
	k := len(b) / 2
	heights, rates := make([]float64, k), make([]float64, k)
	terms := make([]float64, k)
	total := floats.LogSumExp(b[:k])
	for j := range k {
		heights[j], rates[j] = b[j]-total-b[k+j], math.Exp(-b[k+j])
	}
	shares, sums := make([]float64, k), make([]float64, k)
	for i, x := range t.values {
		floats.AddScaledTo(terms, heights, -x, rates)
		top, weight := floats.Max(terms), t.counts[i]/t.n
		density := 0.0
		for j := range terms {
			terms[j] = math.Exp(terms[j] - top)
			density += terms[j]
		}
		log += weight * (top + math.Log(density))
		floats.AddScaled(shares, weight/density, terms)
		floats.AddScaled(sums, weight/density*x, terms)
	}
	next = make(branches, 2*k)
	shortest := t.shortestMean()
	for j, share := range shares {
		share = max(share, 1e-300)
		next[j], next[k+j] = math.Log(share), math.Log(max(sums[j]/share, shortest))
	}
	return next, log
}
