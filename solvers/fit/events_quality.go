package fit

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/markov"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// JudgeEvents measures a renewal or Markovian arrival process against the gaps
// between events. The likelihood is that of the gaps in their order, from a typical
// arrival on. Dist and KS are for the law of a single gap.
//
// A Markovian process of n states counts n² parameters (Telek and Horváth 2007).
func JudgeEvents(ctx context.Context, e series.Events, model traffic.Source) (DistQuality, error) {
	gaps, t, err := checkedGaps(ctx, e, 2)
	if err != nil {
		return DistQuality{}, err
	}
	independent, renewal := traffic.AsRenewal(model)
	if renewal {
		return JudgeDist(ctx, gaps, independent)
	}
	arrivals, markovian := traffic.AsMAP(model)
	if !markovian {
		return DistQuality{}, fmt.Errorf("%v gives events no likelihood, as renewal and Markovian arrivals without sizes do; "+
			"bin the events to judge it on a series", model)
	}
	law, err := gapLaw(arrivals)
	if err != nil {
		return DistQuality{}, err
	}
	log, err := sequenceLikelihood(ctx, gaps, law, arrivals)
	if err != nil {
		return DistQuality{}, err
	}
	states := len(law.Initial())
	ks, err := t.distance(ctx, law)
	return DistQuality{Dist: law, Likelihood: newLikelihood(log, states*states, len(gaps)), KS: ks, KSLimit: ksLimit(t.n)}, err
}

// gapLaw returns the law of the gap after a typical arrival.
func gapLaw(m traffic.MAP) (dist.PhaseType, error) {
	after := dense.RowTimes(m.Stationary(), dense.FromRows(m.D1()))
	if len(after) > dist.MaxPhases {
		return dist.PhaseType{}, fmt.Errorf("the model has %d states; a likelihood takes at most %d", len(after), dist.MaxPhases)
	}
	dense.Divide(after, floats.Sum(after))
	return dist.NewPhaseType(after, m.D0())
}

// sequenceLikelihood returns the logarithm of α Π (exp(D0 gap) D1) 1, for the start α of law.
func sequenceLikelihood(ctx context.Context, gaps []float64, law dist.PhaseType, m traffic.MAP) (float64, error) {
	d1 := dense.FromRows(m.D1())
	silence, err := markov.NewTransient(dense.FromRows(m.D0()), dense.RowSums(d1))
	if err != nil {
		return 0, err
	}
	state, log := law.Initial(), 0.0
	for i, gap := range gaps {
		if i%4096 == 4095 {
			job.Progress(ctx, "likelihood", float64(i)/float64(len(gaps)))
		}
		before, logSilent, err := outlast(ctx, silence, state, gap)
		if err != nil {
			return 0, err
		}
		state = dense.RowTimes(before, d1)
		rate := floats.Sum(state)
		if !(rate > 0) {
			return math.Inf(-1), nil
		}
		dense.Divide(state, rate)
		log += logSilent + math.Log(rate)
	}
	return log, ctx.Err()
}

// outlast returns the law of the state after a time t without an arrival, and the
// logarithm of that chance. Where it would underflow, the time is taken in pieces.
// After a few of those the slowest decay alone is left, and is carried to the end.
func outlast(ctx context.Context, silence *markov.Transient, state []float64, t float64) (after []float64, log float64, err error) {
	const mostPieces = 32
	piece := t
	for done := 0; t > 0; {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		piece = min(piece, t)
		alive, _, err := silence.At(ctx, state, piece)
		if err != nil {
			return nil, 0, err
		}
		chance := floats.Sum(alive)
		if chance < 1e-200 {
			piece /= 2
			continue
		}
		dense.Divide(alive, chance)
		state = alive
		done++
		if done == mostPieces {
			return state, log + math.Log(chance)*t/piece, nil
		}
		log += math.Log(chance)
		t -= piece
	}
	return state, log, nil
}
