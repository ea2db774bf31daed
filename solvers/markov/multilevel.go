package markov

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/kernel"
	"github.com/tscript/tscript/solvers/job"
)

// Multilevel aggregation (Horton and Leutenegger 1994) lumps states that feed each
// other, solves the smaller chain of the lumps in the same way, and scales each
// lump by the result. Sweeps of Gauss and Seidel settle the shares within a lump.
// Nothing is subtracted, and slow exchanges between groups of states are solved
// exactly at some level, so stiffness does no harm.

const (
	// Weights are kept from falling below weightFloor times the largest, and those
	// below significant times it need not settle.
	weightFloor = 1e-280
	significant = 1e-255
	// fewLumps is the size of chain that is solved by elimination.
	fewLumps = 48
	// settledChange is the relative change in a cycle at which the iteration ends.
	settledChange = 1e-9
	mostCycles    = 1000
)

// A gait sets how far a cycle goes.
type gait struct {
	// damping is the share of a state's old weight that a sweep keeps.
	damping float64
	// excess is the share by which a lump's correction is overdone. Lumps that move
	// as blocks exchange more slowly than their states would (De Sterck, Miller,
	// Treister and Yavneh 2011).
	excess float64
	// hasty visits the coarser chain twice only from every other tier. That takes a fifth
	// more cycles, but less time once the chain outgrows the caches.
	hasty bool
}

var (
	// bold suits grids. It can circle for ever where flows run in tight loops.
	bold     = gait{excess: 0.4, hasty: true}
	cautious = gait{damping: 0.3}
)

// aggregate returns the stationary law of an irreducible chain.
func (c *Chain) aggregate(ctx context.Context) ([]float64, error) {
	n := c.Len()
	if err := job.Reserve(ctx, 2*float64(c.Moves())+(8+andersonDepth)*float64(n)); err != nil {
		return nil, err
	}
	top := &tier{Chain: c, weights: slices.Repeat([]float64{1}, n)}
	for range 3 {
		top.sweep(forwards, 0)
		top.sweep(backwards, 0)
	}
	logs, change := make([]float64, n), make([]float64, n)
	kernel.Log(logs, top.weights)
	g, mixer := bold, newAnderson(n)
	// drift bounds the change in the weights since the lumps were chosen.
	var drift float64
	best, bestCycle := math.Inf(1), 0
	for cycle := range mostCycles {
		if err := top.cycle(ctx, g); err != nil {
			return nil, err
		}
		largest := top.measure(logs, change)
		// Lumps chosen from poor weights can hide a slow exchange, so only lumps that
		// fit the answer may confirm it.
		if largest < settledChange && drift < 0.5 {
			return top.weights, c.checkConnected(top.weights)
		}
		job.Progress(ctx, "solving the chain", min(max(math.Log(largest)/math.Log(settledChange), 0), 1))
		drift += largest
		if largest < best*0.8 {
			best, bestCycle = largest, cycle
		}
		stalled := cycle > bestCycle+12
		if stalled {
			g, best = cautious, math.Inf(1)
		}
		if stalled || largest < settledChange || drift > 3 && cycle%6 == 0 {
			top.coarser, drift = nil, 0
		}
		if top.coarser == nil || largest > 1 { // the cycle has changed, or is far from linear
			mixer.forget()
		}
		mixer.step(logs, change)
		kernel.Exp(top.weights, logs)
	}
	return nil, fmt.Errorf("the stationary law of the chain's %d states does not settle", n)
}

// measure normalizes the weights, sets change to their logarithms less logs, and
// returns the largest change. Insignificant weights go straight into logs.
func (t *tier) measure(logs, change []float64) (largest float64) {
	floats.Scale(1/floats.Sum(t.weights), t.weights)
	kernel.Log(change, t.weights)
	for i, w := range t.weights {
		change[i] -= logs[i]
		if w < significant {
			logs[i] += change[i]
			change[i] = 0
		}
		largest = max(largest, math.Abs(change[i]))
	}
	return largest
}

// checkConnected fails if likely states reach each other only through states whose
// weights rest on the floor, since their shares are then arbitrary.
func (c *Chain) checkConnected(pi []float64) error {
	if floats.Min(pi) >= significant {
		return nil
	}
	var reached float64
	for _, i := range c.into.spread(floats.MaxIdx(pi), func(i int32) bool { return pi[i] >= significant }) {
		reached += pi[i]
	}
	if reached < 1-1e-9 {
		return errors.New("parts of the chain reach each other only through states with a probability below 1e-255")
	}
	return nil
}

// tier is one chain of the hierarchy, with its present weights. Below the top, its
// rates are the flows between the lumps above, so weights of 1 change nothing.
type tier struct {
	*Chain
	weights []float64
	coarser *tier
	// lump holds each state's state in the coarser chain.
	lump []int32
	// slot holds each move's place in flows, which is spareSlots and then the rates of the
	// coarser chain.
	slot  []int32
	flows []float64
	// depth counts the finer tiers.
	depth int
}

// spareSlots take the flows within lumps, which saves a branch. There are many, so that
// one sum need not wait for another.
const spareSlots = 64

type direction bool

const (
	forwards  direction = true
	backwards direction = false
)

// sweep balances each state's flows in turn.
func (t *tier) sweep(d direction, damping float64) {
	weights, start, sources, rates := t.weights, t.into.start, t.into.other, t.into.rate
	rates, leave := rates[:len(sources)], t.leave[:len(weights)]
	j, step := 0, 1
	if d == backwards {
		j, step = len(weights)-1, -1
	}
	for range weights {
		var inflow float64
		for k, end := int(start[j]), int(start[j+1]); k < end; k++ {
			inflow += weights[sources[k]] * rates[k]
		}
		weights[j] = clamp(damping*weights[j] + inflow*((1-damping)/leave[j])) // the division need not wait for the sum
		j += step
	}
}

func clamp(weight float64) float64 {
	if weight < weightFloor {
		return weightFloor
	}
	if weight > 1e100 {
		return 1e100
	}
	return weight
}

// cycle improves the weights. Two visits to the coarser chain make it a W-cycle.
func (t *tier) cycle(ctx context.Context, g gait) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if t.Len() <= fewLumps {
		var err error
		t.weights, err = Stationary(ctx, "the lumped chain", t.matrix())
		return err
	}
	t.sweep(forwards, g.damping)
	if t.coarser == nil {
		t.chooseLumps()
	}
	coarser := t.coarser
	t.sumFlows()
	visits := 2
	if coarser.Len() <= fewLumps || g.hasty && t.depth%2 == 0 {
		visits = 1
	}
	for range visits {
		if err := coarser.cycle(ctx, g); err != nil {
			return err
		}
	}
	factors := coarser.weights
	floats.Scale(1/factors[t.lump[floats.MaxIdx(t.weights)]], factors)
	for i, f := range factors {
		factors[i] = f * (1 + 2*g.excess*(f-1)/(f+1)) // f^(1+excess) near 1, and bounded
	}
	for i, lump := range t.lump {
		t.weights[i] = clamp(t.weights[i] * factors[lump])
	}
	t.sweep(backwards, g.damping)
	return nil
}

// sumFlows sets the rates of the coarser chain, and its weights to 1.
func (t *tier) sumFlows() {
	flows, weights, sources, rates := t.flows, t.weights, t.into.other[:len(t.slot)], t.into.rate[:len(t.slot)]
	for k := range flows {
		flows[k] = 1e-300 // underflow must not cut the chain in two
	}
	for k, slot := range t.slot {
		flows[slot] += weights[sources[k]] * rates[k]
	}
	t.coarser.sumLeaving()
	for i := range t.coarser.weights {
		t.coarser.weights[i] = 1
	}
}

// chooseLumps pairs the states, and then the pairs (Notay 2010).
func (t *tier) chooseLumps() {
	t.lumpBy(t.pairs(nil))
	t.sumFlows()
	if t.coarser.Len() <= fewLumps {
		return
	}
	// A pair that mostly circulates within itself must not be put with another: no
	// sweep of this chain would correct their shares.
	least := make([]float64, t.coarser.Len())
	for i, pair := range t.lump {
		least[pair] += t.weights[i] * t.leave[i] / 8
	}
	outer, count := t.coarser.pairs(least)
	for i, pair := range t.lump {
		t.lump[i] = outer[pair]
	}
	t.lumpBy(t.lump, count)
}

// pairs puts each state with the free state that feeds it most. If none of its
// main sources is free, it joins the lump of the largest. A state whose inflow is
// below its entry in least stays alone.
func (t *tier) pairs(least []float64) (lump []int32, count int) {
	lump = slices.Repeat([]int32{-1}, t.Len())
	for j := range lump {
		if lump[j] >= 0 {
			continue
		}
		var main, free int32
		var inflow float64
		mainFlow, freeFlow := -1.0, -1.0
		sources, rates := t.into.of(j)
		for k, i := range sources {
			flow := t.weights[i] * rates[k]
			inflow += flow
			if flow > mainFlow {
				main, mainFlow = i, flow
			}
			if flow > freeFlow && lump[i] < 0 {
				free, freeFlow = i, flow
			}
		}
		if least != nil && inflow < least[j] {
			free = int32(j)
		} else if freeFlow < mainFlow/4 {
			lump[j] = lump[main]
			continue
		}
		lump[j] = int32(count)
		lump[free] = int32(count)
		count++
	}
	return lump, count
}

// lumpBy lays out the coarser chain, without its rates.
func (t *tier) lumpBy(lump []int32, count int) {
	members := slices.Repeat([]int32{-1}, count) // the first of each, then linked by next
	next := make([]int32, len(lump))
	for i, l := range slices.Backward(lump) {
		next[i] = members[l]
		members[l] = int32(i)
	}
	t.lump = lump
	if t.slot == nil {
		t.slot = make([]int32, t.Moves())
	}
	into := links{start: make([]int32, 1, count+1), other: make([]int32, 0, t.Moves()/2)}
	latest := slices.Repeat([]int32{-1}, count) // the latest link out of each lump
	for target, member := range members {
		for j := member; j >= 0; j = next[j] {
			for k := t.into.start[j]; k < t.into.start[j+1]; k++ {
				source := lump[t.into.other[k]]
				if int(source) == target {
					t.slot[k] = k % spareSlots
					continue
				}
				if latest[source] < into.start[target] {
					latest[source] = int32(len(into.other))
					into.other = append(into.other, source)
				}
				t.slot[k] = spareSlots + latest[source]
			}
		}
		into.start = append(into.start, int32(len(into.other)))
	}
	t.flows = make([]float64, spareSlots+len(into.other))
	into.rate = t.flows[spareSlots:]
	coarse := &Chain{into: into, leave: make([]float64, count)}
	t.coarser = &tier{Chain: coarse, weights: make([]float64, count), depth: t.depth + 1}
}
