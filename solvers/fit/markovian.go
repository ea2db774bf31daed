package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/series"
	"github.com/tscript/tscript/solvers/traffic"
)

// MarkovianOptions tune [Markovian]. The zero value gives the defaults.
type MarkovianOptions struct {
	// States is at most 32, and 2 if zero.
	States int
}

const maxMarkovianStates = 32

// Markovian returns the Markovian arrival process under which the gaps between the
// events are most likely, among those in which each gap is an Erlang branch and a
// Markov chain chooses the next branch (Okamura and Dohi 2009). It has the rate of
// the events, and ignores their sizes. It warns if it misses the law of the gaps, or
// the variance of the counts over some time by more than a factor of two.
func Markovian(ctx context.Context, e series.Events, o MarkovianOptions) (traffic.MAP, error) {
	states := cmp.Or(o.States, 2)
	if err := check.Closed("states", float64(states), 2, maxMarkovianStates); err != nil {
		return traffic.MAP{}, err
	}
	gaps, t, err := checkedGaps(ctx, e, 10*states)
	if err != nil {
		return traffic.MAP{}, err
	}
	mixtures, err := growMixtures(ctx, t, states)
	if err != nil {
		return traffic.MAP{}, err
	}
	if states <= maxBranches {
		// Rates that differ little show only in the order of the gaps, so no mixture finds them.
		mixtures = append(mixtures, exponentials(states, t.mean()/2, 2*t.mean()))
	}
	d := newDurations(t.thinned())
	best, err := likeliestChain(ctx, gaps, d.shortest, mixtures)
	if err != nil {
		return traffic.MAP{}, err
	}
	model, err := best.arrivals(1 / t.mean())
	if err != nil {
		return model, err
	}
	if d.holdsZeros(best.logMeans()) {
		job.Warn(ctx, "%.0f of the %.0f gaps are 0; the model spaces such events by about %.3g, which is arbitrary", t.counts[0], t.n,
			d.shortest)
	}
	return model, reviewArrivals(ctx, e, t, model)
}

// checkedGaps returns the gaps between the events, of which there must be least.
func checkedGaps(ctx context.Context, e series.Events, least int) ([]float64, tally, error) {
	if err := check.First(e.Validate(), job.Reserve(ctx, 2*float64(len(e.Times)))); err != nil {
		return nil, tally{}, err
	}
	gaps := e.Gaps()
	if len(gaps) < least {
		return nil, tally{}, fmt.Errorf("there are %d events; at least %d are needed", len(e.Times), least+1)
	}
	t, err := checkedTally(ctx, gaps)
	switch {
	case err != nil:
		return nil, t, err
	case t.greatest() == 0:
		return nil, t, errors.New("all events have the same time")
	}
	return gaps, t, check.AtLeast("the shortest gap above 0", t.leastPositive(), 1e-100)
}

// likeliestChain sets out from each mixture on a part of the gaps, and goes on with
// the best few on all of them.
func likeliestChain(ctx context.Context, gaps []float64, shortest float64, mixtures []erlangMixture) (branchChain, error) {
	chains := make([]branchChain, len(mixtures))
	for i, m := range mixtures {
		chains[i] = newBranchChain(m)
	}
	heats := []struct {
		gaps             []float64
		entrants, rounds int
	}{
		{stretchesOf(gaps, 1<<14), len(chains), 6},
		{stretchesOf(gaps, 1<<17), 3, 6},
		{gaps, 1, 50},
	}
	for number, heat := range heats {
		chains = chains[:min(len(chains), heat.entrants)]
		data := gapSequence{gaps: heat.gaps, logs: logsOf(heat.gaps), shortest: shortest}
		err := job.Each(ctx, len(chains), func(_, i int) (err error) {
			chains[i], err = chains[i].climb(ctx, data, heat.rounds)
			return err
		})
		if err != nil {
			return branchChain{}, err
		}
		slices.SortStableFunc(chains, func(a, b branchChain) int { return cmp.Compare(b.log, a.log) })
		job.Progress(ctx, "fitting the chain", float64(number+1)/float64(len(heats)))
	}
	return chains[0], nil
}

// stretchesOf returns at most n of the gaps, in a few stretches that are spread evenly over them.
func stretchesOf(gaps []float64, n int) []float64 {
	const stretches = 16
	if len(gaps) <= n {
		return gaps
	}
	var kept []float64
	for i := range stretches {
		from := len(gaps) / stretches * i
		kept = append(kept, gaps[from:from+n/stretches]...)
	}
	return kept
}

// arrivals returns the chain as a process of the given rate, which EM misses only
// by the effect of the first and last gaps.
func (c branchChain) arrivals(rate float64) (traffic.MAP, error) {
	rates := make([]float64, len(c.stages))
	for j, logMean := range c.logMeans() {
		rates[j] = float64(c.stages[j]) * math.Exp(-logMean)
	}
	model, err := c.withRates(rates)
	if err != nil {
		return model, err
	}
	floats.Scale(rate/model.Rate(), rates)
	return c.withRates(rates)
}

// withRates builds the process in which an arrival leads from the last stage of one branch to the first of the next.
func (c branchChain) withRates(rates []float64) (traffic.MAP, error) {
	d0 := stageGenerator(c.stages, rates)
	d1 := make([][]float64, len(d0))
	for i := range d1 {
		d1[i] = make([]float64, len(d0))
	}
	last := -1
	for i, row := range transitions(len(c.stages), c.x) {
		last += c.stages[i]
		first := 0
		for j, p := range row {
			d1[last][first] = rates[i] * p
			first += c.stages[j]
		}
	}
	return traffic.NewMAP(d0, d1)
}

// reviewArrivals warns of what a model misses. Likelihood attends to neighbouring
// gaps, and a queue feels the counts over far longer times.
func reviewArrivals(ctx context.Context, e series.Events, gaps tally, model traffic.MAP) error {
	law, err := gapLaw(model)
	if err != nil {
		return err
	}
	ks, err := gaps.distance(ctx, law)
	if err != nil {
		return err
	}
	if ks > max(0.05, 1.2*ksLimit(gaps.n)) {
		job.Warn(ctx, "the cdf of the model's gaps is off by up to %.2g; more states follow them more closely", ks)
	}
	counts, err := e.Counts().Bin(ctx, gaps.mean(), e.Times[0])
	if err != nil {
		return err
	}
	plot, err := newVariancePlot(ctx, counts, Scales{})
	if err == nil { // too few events leave nothing to review
		plot.review(ctx, model)
	}
	return ctx.Err()
}
