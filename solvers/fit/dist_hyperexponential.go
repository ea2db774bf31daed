package fit

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

const zerosInABranch = "one branch holds just the zeros among the values, and its mean is arbitrary; leave them out"

// fitHyperexponential runs the EM algorithm from three spreads of the means, since
// the likelihood may have several peaks. The shortest branch comes first.
func fitHyperexponential(ctx context.Context, t tally, phases int) (dist.Dist, error) {
	d := newDurations(t.thinned())
	mean := d.mean()
	var best erlangMixture
	for i, ends := range [][2]float64{{mean / 2, 2 * mean}, {mean / 20, 2 * mean}, {mean / 2, max(d.greatest()/2, mean)}} {
		m, err := exponentials(phases, ends[0], ends[1]).climb(ctx, d, 300)
		if err != nil {
			return nil, err
		}
		if i == 0 || m.log > best.log {
			best = m.sorted()
		}
	}
	probabilities, means := make([]float64, phases), make([]float64, phases)
	for i := range phases {
		probabilities[i] = math.Exp(best.logWeights[i])
		means[i] = math.Exp(best.logMeans[i])
	}
	if d.n*(best.log+math.Log(mean)+1) < 1 {
		job.Warn(ctx, "one exponential fits as well, so the branches mean little")
	} else if d.holdsZeros(best.logMeans) {
		job.Warn(ctx, zerosInABranch)
	}
	return dist.NewHyperexponentialMeans(probabilities, means)
}
